"""Checks of the input that the model's own tables cannot make: errors and warnings."""
