"""Calibrating the bench, and verifying it."""
