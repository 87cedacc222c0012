"""Reading and writing the files that users bring and take away. See docs/formats.md."""

from .marks import is_simulated, is_uncorrected
from .traces import read_trace, write_trace

__all__ = ["is_simulated", "is_uncorrected", "read_trace", "write_trace"]
