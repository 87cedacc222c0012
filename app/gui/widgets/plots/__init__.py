"""Plots on the screen, with their cursor, limits and export."""
