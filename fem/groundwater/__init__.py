"""Pore pressure: as it is given, from steady flow, and as it drains with time."""
