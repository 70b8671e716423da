"""Checks of the input that need the geometry or the mesh: errors and warnings."""
