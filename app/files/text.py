"""Text files in whatever encoding they were saved."""

import codecs
import io
import re
from collections.abc import Generator
from pathlib import Path

from ..errors import InputError

LARGEST_FILE_BYTES = 200 * 2**20
_CHUNK_CHARACTERS = 2**20
_ZIP = b"PK\x03\x04"
_AS_WESTERN = "loomwave-as-western"


def read_text(path: Path, most_bytes: int = LARGEST_FILE_BYTES) -> str:
    """The file's text with `\\n` line ends."""
    try:
        return "".join(text_chunks(path, most_bytes))
    except InputError as error:
        raise InputError(f"Cannot read {path}: {error}.") from error


def text_chunks(path: Path, most_bytes: int = LARGEST_FILE_BYTES) -> Generator[str, None, None]:
    """Piece by piece, so that a reader can stop early. A workbook comes as rows with tabs between the cells."""
    too_large = InputError(f"it is larger than {most_bytes // 2**20} MB, the most that Loomwave reads")
    with path.open("rb") as file:
        if path.stat().st_size > most_bytes:
            raise too_large
        start = file.peek(8)[:8]
        if start.startswith(_ZIP):
            from .workbook import workbook_chunks  # slow to import

            yield from workbook_chunks(file, most_bytes)
            return
        with io.TextIOWrapper(file, _encoding(start), _AS_WESTERN) as reader:
            while chunk := reader.read(_CHUNK_CHARACTERS):
                if (most_bytes := most_bytes - len(chunk)) < 0:  # a pipe states no size
                    raise too_large
                if re.search(r"[\x00-\x08]", chunk):
                    raise InputError(f"it is not a text file{_advice_on_binary(start)}")
                yield chunk.replace("\ufeff", "").replace("\x1a", "")


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return "utf-16-le" if start[1::2] == bytes(4) else "utf-16-be" if start[::2] == bytes(4) else "utf-8"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Code pages agree on digits and keywords."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


def _advice_on_binary(start: bytes) -> str:
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return ". It looks like an old or a locked workbook: save it as .xlsx with no password, or as CSV"
    if re.match(rb"\x80[\x02-\x05]", start):
        return ". It looks like a Python pickle, which is never loaded because it can run code"
    return ""


codecs.register_error(_AS_WESTERN, _as_western)
