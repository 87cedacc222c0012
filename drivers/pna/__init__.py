"""The Agilent/Keysight PNA family."""
