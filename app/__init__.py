"""What a person touches: procedures, the project on disk, the command line and the window."""
