"""Checks between the tables of a model. They need no geometry and no mesh."""
