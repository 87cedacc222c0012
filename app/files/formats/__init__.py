"""A parser for each format of trace file, and what they share."""
