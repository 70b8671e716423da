"""The calls that the page makes in its worker processes, and their answers."""
