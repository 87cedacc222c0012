"""Models that stand in for hardware: fields in `em`, a network analyzer in `vna`."""
