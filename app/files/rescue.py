"""Saving a sweep somewhere else when its proper place has failed."""

import secrets
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from platformdirs import user_data_path
from skrf import Network

from .traces import write_trace


def rescue(network: Network, comments: Sequence[str], folder: Path | None = None) -> Path | None:
    """Into `folder`; without one, Loomwave's data folder or else the temporary one. None if that fails too."""
    name = f"rescued-{datetime.now():%Y%m%dT%H%M%S}-{secrets.token_hex(2)}.s{network.nports}p"
    for place in [folder] if folder else _usual_places():
        with suppress(OSError):
            place.mkdir(parents=True, exist_ok=True)
            write_trace(place / name, network, comments)
            return place / name
    return None


def _usual_places() -> Iterator[Path]:
    yield user_data_path("loomwave", appauthor=False)
    # Finding the temporary folder writes a file there, which fails on a full disk.
    with suppress(OSError):
        yield Path(tempfile.gettempdir())
