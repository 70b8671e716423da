"""Steady pore pressure: as it is prescribed, or from seepage."""
