"""Result extraction: read results and warnings from the engine's states."""
