"""Text files in whatever encoding they were saved."""

import codecs
import re
from pathlib import Path

from ..errors import InputError

LARGEST_FILE_BYTES = 200 * 2**20


def read_text(path: Path) -> str:
    """The file's text with `\\n` line ends."""
    with path.open("rb") as file:
        data = file.read(LARGEST_FILE_BYTES + 1) if path.stat().st_size <= LARGEST_FILE_BYTES else None
    if data is None or len(data) > LARGEST_FILE_BYTES:
        raise InputError(f"{path} is larger than {LARGEST_FILE_BYTES // 2**20} MB, the most that Loomwave reads.")
    text = _decode(data).lstrip("\ufeff").rstrip("\x1a")
    if re.search(r"[\x00-\x08]", text):
        raise InputError(f"{path} is not a text file.")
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
