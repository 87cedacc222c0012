"""Results and traces as tables, plots and JSON, for every front to draw in its own way."""
