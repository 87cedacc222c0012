"""SCPI's syntax, errors and status, and the commands that the families spell alike."""
