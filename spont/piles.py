"""Slender steel pipe piles: the shaft's capacity in clay, driving, and load tests.

results = spont.piles.calculate(spont.piles.load("pile.toml"))
print(results.shaft.capacity, results.shaft.working)
"""

from spont.calculators.piles.buckling import PileCapacity, pile_capacity, plastic_limit_factor
from spont.calculators.piles.model import PileModel
from spont.calculators.piles.running import PileResults, calculate, draw_chart, load

__all__ = [
    "PileCapacity",
    "PileModel",
    "PileResults",
    "calculate",
    "draw_chart",
    "load",
    "pile_capacity",
    "plastic_limit_factor",
]
