"""The Agilent/Keysight ENA family."""
