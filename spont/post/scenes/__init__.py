"""Scenes in 3D, by PyVista."""
