"""The ways to reach the simulator over TCP."""
