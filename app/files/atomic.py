"""Writes that happen whole or not at all."""

import contextlib
import errno
import os
import secrets
import time
from collections.abc import Callable
from pathlib import Path

# Windows's "access denied", "sharing violation" and "lock violation".
_HELD_BY_ANOTHER_PROGRAM = (5, 32, 33)
_PAUSES_SECONDS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 1, 2)


def write_atomically(path: Path, content: bytes | str) -> None:
    """After a crash or a power cut, `path` holds its old content or the new, never a part."""
    temporary = _temporary_beside(path)
    try:
        with temporary.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        _once_released(lambda: temporary.replace(path))
    except OSError as error:
        # The message should name the user's file, not the temporary one.
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        _discard(temporary)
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
    _discard(probe)


def _once_released(change: Callable[[], object]) -> None:
    """Windows cannot rename or delete a file while a virus scanner or a sync client has it open."""
    for pause in _PAUSES_SECONDS:
        try:
            change()
            return
        except OSError as error:
            if getattr(error, "winerror", None) not in _HELD_BY_ANOTHER_PROGRAM:
                raise
        time.sleep(pause)
    change()


def _discard(temporary: Path) -> None:
    with contextlib.suppress(OSError):
        _once_released(temporary.unlink)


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
