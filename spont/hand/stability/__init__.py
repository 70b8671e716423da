"""Factors of safety of the ground: base heave, uplift, piping and slip circles."""
