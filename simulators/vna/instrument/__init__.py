"""The state that every family has: channels, sweeps and calibrations."""
