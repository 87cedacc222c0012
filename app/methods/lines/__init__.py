"""Materials from lines of different lengths."""
