"""Reading and writing the files that users bring and take away."""

from .traces import is_simulated, is_uncorrected, read_trace, write_trace

__all__ = ["is_simulated", "is_uncorrected", "read_trace", "write_trace"]
