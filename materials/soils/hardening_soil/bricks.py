"""Small-strain stiffness by Simpson's bricks, after Cudny & Truty (2020).

The strain pulls ten bricks behind it on strings of different lengths, and each brick that is
dragged takes a tenth off G0 − Gur. On first loading that gives the tangent

    G = G0 / (1 + 0.385 γ / γ0.7)²,    γ = √(1.5 e:e).

After a reversal the strings go slack, so the curve is twice as long. A small loop moves only the
nearest bricks, so the soil goes on as before once the loop has closed.
"""

import math

import numpy as np

from materials.arrays import Floats, kernel
from materials.simd import load, sqrt, store, total

BRICKS = 10
COLUMNS = 3 * BRICKS  # three components of each string, from its brick to the deviatoric strain

Deviator = tuple[float, float, float]


def string_lengths(stiffness_ratio: float, gamma07: float) -> Floats:
    """Give the length of each string, for G0 / Gur and the strain at which the secant is 0.7 G0."""
    lost = (np.arange(BRICKS) + 0.5) * (1 - 1 / stiffness_ratio) / BRICKS
    return gamma07 / 0.385 * ((1 - lost) ** -0.5 - 1)


def taut_share(strings: Floats, lengths: Floats) -> Floats:
    """Give the share of the strings that are taut, from their columns of the state variables."""
    reach = np.linalg.norm(strings.reshape(*strings.shape[:-1], 3, BRICKS), axis=-2)
    return (reach > 0.99 * lengths).mean(axis=-1)


@kernel
def deviator(xx: float, yy: float, zz: float, xy: float) -> Deviator:
    """Give the deviatoric part of a strain, as a vector whose length is γ."""
    return math.sqrt(0.75) * (xx - yy), zz - (xx + yy) / 2, math.sqrt(0.75) * xy


@kernel
def drag(variables: Floats, at: int, lengths: Floats, step: Deviator) -> float:
    """Move the strings that begin at a flat index, and give the mean share that is dragged.

    A brick counts for the part of the step in which it moves, so the stress has no jumps.
    """
    (a, b, c), length = step, load(lengths, 0, BRICKS)
    x, y = load(variables, at, BRICKS), load(variables, at + BRICKS, BRICKS)
    z = load(variables, at + 2 * BRICKS, BRICKS)
    along, slack = x * a + y * b + z * c, max(length * length - x * x - y * y - z * z, 0.0)
    squared = a * a + b * b + c * c + 1e-200
    before_taut = total(min(sqrt(along * along + squared * slack) - along, squared))
    x, y, z = x + a, y + b, z + c
    kept = length / max(sqrt(x * x + y * y + z * z), length)
    store(variables, at, kept * x)
    store(variables, at + BRICKS, kept * y)
    store(variables, at + 2 * BRICKS, kept * z)
    return 1 - before_taut / (BRICKS * squared)
