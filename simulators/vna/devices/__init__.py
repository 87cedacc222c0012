"""What can be connected to the ports."""
