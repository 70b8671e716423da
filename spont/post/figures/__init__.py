"""Flat pictures, by matplotlib: `diagrams` has the public ones, and `layout` their parts."""
