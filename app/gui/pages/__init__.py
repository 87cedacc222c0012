"""The window's pages, each named after the state that it shows."""
