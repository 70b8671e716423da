"""Degrees of freedom: where each is stored, which are tied or fixed, and their equations."""
