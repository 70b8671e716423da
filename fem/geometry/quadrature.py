"""Integration rules on the reference triangle and on the line from 0 to 1."""

from functools import cache
from itertools import permutations

import numpy as np

from materials.arrays import Floats
from meshing.lagrange import line_basis, monomials

# Weight and two area coordinates of each family of points (Dunavant 1985, degrees 2 and 6).
_TRIANGLE_RULES = {
    2: [(1 / 3, 1 / 6, 1 / 6)],
    4: [
        (0.116786275726379, 0.249286745170910, 0.249286745170910),
        (0.050844906370207, 0.063089014491502, 0.063089014491502),
        (0.082851075618374, 0.053145049844817, 0.310352451033784),
    ],
}


@cache
def triangle_rule(order: int) -> tuple[Floats, Floats]:
    """Give 3 or 12 points (points, 2), and weights that sum to the reference area, ½."""
    rows = [
        (x, y, weight / 2)
        for weight, a, b in _TRIANGLE_RULES[order]
        for x, y in sorted(set(permutations((a, b, 1 - a - b), 2)))
    ]
    table = np.array(rows)
    return table[:, :2], table[:, 2]


def extrapolation(order: int, degree: int, targets: Floats) -> Floats:
    """Give the matrix (targets, points) that fits a polynomial to values at the points."""
    return monomials(degree, targets) @ np.linalg.pinv(monomials(degree, triangle_rule(order)[0]))


@cache
def gauss(count: int) -> tuple[Floats, Floats]:
    """Give the points and weights of the Gauss–Legendre rule."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


@cache
def lobatto4() -> tuple[Floats, Floats]:
    """Give the four-point Gauss–Lobatto rule, which has a point at each end."""
    inner = np.sqrt(0.05)
    return np.array([0, 0.5 - inner, 0.5 + inner, 1]), np.array([1, 5, 5, 1]) / 12


@cache
def newton_cotes(order: int) -> tuple[Floats, Floats]:
    """Give the rule whose points are a line element's own nodes."""
    nodes = np.linspace(0, 1, order + 1)
    points, weights = gauss(order)
    return nodes, weights @ line_basis(nodes, points)
