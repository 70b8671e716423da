"""Sections side by side, coupled through the waling. A plain model is one strip."""
