"""Whether the traces are of the lines that were described."""
