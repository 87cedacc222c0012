"""An antenna's efficiency by Wheeler cap, and a patch's materials."""
