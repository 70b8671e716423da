"""Read lines and polygons from DXF drawings. Start at `drawing`."""
