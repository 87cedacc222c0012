"""An .xlsx workbook as text, so that it is read by the rules of any other table."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import IO

import openpyxl

from ..errors import InputError

_ROWS_AT_ONCE = 5000


def workbook_chunks(file: IO[bytes], most_bytes: int) -> Iterator[str]:
    """Sheet after sheet. A formula gives the value that was saved with it, and is never worked out."""
    rows = _rows(file, most_bytes)
    while True:
        try:
            with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which we do not use
                chunk = "".join(islice(rows, _ROWS_AT_ONCE))
        except InputError:
            raise
        except Exception as error:  # the library lets through whatever its parsers raise
            raise InputError(f"it is a workbook or an archive that does not open ({error}). Save it again") from error
        if not chunk:
            return
        yield chunk


def _rows(file: IO[bytes], most_bytes: int) -> Iterator[str]:
    with zipfile.ZipFile(file) as archive:
        if not any(re.fullmatch(r"xl/workbook.*\.xml", name) for name in archive.namelist()):
            raise InputError("it is an archive, or a workbook that is not .xlsx. Unpack it, or save it as .xlsx or CSV")
        if sum(member.file_size for member in archive.infolist()) > most_bytes:
            raise InputError(f"unpacked, it is larger than {most_bytes // 2**20} MB, the most that Loomwave reads")
    for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False).worksheets:
        sheet.reset_dimensions()  # some programs state them wrongly
        if re.fullmatch(r"(?i)s[1-9][1-9]", sheet.title.strip()):
            yield f"Parameter\t{sheet.title}\n"
        for row in sheet.iter_rows(values_only=True):
            yield "\t".join("" if cell is None else re.sub(r"[\t\r\n]", " ", str(cell)) for cell in row) + "\n"
