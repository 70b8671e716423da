"""Soil models, one to a file. `base` has what they share."""
