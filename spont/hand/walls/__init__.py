"""Walls with their supports and loads, and their forces by limit equilibrium."""
