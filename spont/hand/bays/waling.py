"""The waling across an open bay at the ultimate state (Kullingsjö & Tornborg 2020, §4.5.2.1).

The bay pushes on it, and each neighbour gives all that it can over as much length as is needed.
Those lengths follow from equilibrium, with no shear or moment where they end.
"""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Neighbour:
    """What the wall on one side of a bay can give to the waling."""

    spare: float  # kN/m
    gap: float = 0.0  # m beside the bay that gives nothing


@dataclass(frozen=True)
class Bridging:
    """The lengths in m that hold a bay, and the largest moment in the waling in kNm."""

    lengths: tuple[float, float]  # mobilised in each neighbour
    moment: float


def bridge(help_needed: float, width: float, first: Neighbour, second: Neighbour) -> Bridging:
    """Carry a bay of `width` m, which needs `help_needed` kN/m, to its two neighbours.

    Each reaction R acts (width + R / spare) / 2 + gap from the middle, and the two must balance.
    """
    total = help_needed * width
    a = (1 / first.spare - 1 / second.spare) / 2
    b = width + first.gap + second.gap + total / second.spare
    c = total * (width / 2 + second.gap + total / (2 * second.spare))
    reaction = 2 * c / (b + math.sqrt(b**2 + 4 * a * c))
    lengths = reaction / first.spare, (total - reaction) / second.spare
    return Bridging(lengths, reaction * (first.gap + lengths[0] / 2 + reaction / (2 * help_needed)))
