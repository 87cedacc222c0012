"""Reading and writing the files that users bring and take away."""

from .traces import read_trace, write_trace

__all__ = ["read_trace", "write_trace"]
