"""Writes that happen whole or not at all."""

import contextlib
import errno
import os
import secrets
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..errors import InputError


def write_atomically(path: Path, content: bytes | str) -> None:
    """After a crash or a power cut, `path` holds its old content or the new, never a part."""
    temporary = _temporary_beside(path)
    try:
        with temporary.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        # The message should name the user's file, not the temporary one.
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()
    _sync_folder(path.parent)


def require_writable(path: Path) -> None:
    """Fail before the work rather than after it."""
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "This is a folder, not a file", str(path))
    probe = _temporary_beside(path)
    try:
        probe.touch(exist_ok=False)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    probe.unlink()


def require_not_an_input(outputs: Iterable[Path | None], inputs: Sequence[Path]) -> None:
    for output in outputs:
        if output and output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
            raise InputError(f"{output} is one of the input files, and would be overwritten. Choose another name.")


def _temporary_beside(path: Path) -> Path:
    """In the same folder, since only a rename within one file system is atomic."""
    return path.with_name(f".{secrets.token_hex(6)}.part")


def _sync_folder(folder: Path) -> None:
    # Windows cannot open a folder, and some network file systems cannot sync one.
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
