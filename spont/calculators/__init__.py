"""Calculators for slender piles and pipe thrust, which print their formulas and numbers.

They use neither the model of an excavation nor the FE engine. `spont.piles` and `spont.pipes` put
their parts together.
"""
