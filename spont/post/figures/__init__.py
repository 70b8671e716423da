"""Drawings and diagrams, by matplotlib."""
