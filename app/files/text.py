"""Text files in whatever encoding they were saved."""

import codecs
import re
from pathlib import Path

from ..errors import InputError

LARGEST_FILE_BYTES = 200 * 2**20


def read_text(path: Path, most_bytes: int = LARGEST_FILE_BYTES) -> str:
    """The file's text with `\\n` line ends."""
    with path.open("rb") as file:
        data = file.read(most_bytes + 1) if path.stat().st_size <= most_bytes else None
    if data is None or len(data) > most_bytes:
        raise InputError(f"{path} is larger than {most_bytes // 2**20} MB, the most that Loomwave reads.")
    text = _decode(data).lstrip("\ufeff").rstrip("\x1a")
    if re.search(r"[\x00-\x08]", text):
        raise InputError(f"{path} is not a text file.{_advice_on_binary(data)}")
    return re.sub(r"\r+\n|\r", "\n", text)


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif data[1:8:2] == bytes(4):
        encoding = "utf-16-le"
    elif data[0:8:2] == bytes(4):
        encoding = "utf-16-be"
    else:
        encoding = "utf-8"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        # Code pages agree on digits and keywords.
        return data.decode("cp1252", errors="replace")


def _advice_on_binary(data: bytes) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return " It looks like a workbook or an archive: save the sheet as CSV, or unpack it."
    if re.match(rb"\x80[\x02-\x05]", data):
        return " It looks like a Python pickle, which is never loaded because it can run code."
    return ""
