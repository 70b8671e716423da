"""Lagrange shape functions on the reference triangle and on the line from 0 to 1.

The reference triangle has the corners (0, 0), (1, 0) and (0, 1).
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

# spont.results uses this module too, so it imports nothing but NumPy.
Floats = NDArray[np.float64]
ORDER_OF_NODE_COUNT = {3: 1, 6: 2, 10: 3, 15: 4}


@cache
def triangle_nodes(order: int) -> Floats:
    """Give the reference coordinates (nodes, 2) of a triangle's nodes.

    They are in the order of Gmsh and VTK: the corners, each side in turn, and then the interior.
    """
    if order == 0:
        return np.array([[1 / 3, 1 / 3]])
    corners = np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])
    steps = np.arange(1, order)[:, None] / order
    rows = [corners] + [corners[i] + steps * (corners[(i + 1) % 3] - corners[i]) for i in range(3)]
    if order >= 3:
        rows.append((1 + (order - 3) * triangle_nodes(order - 3)) / order)
    return np.vstack(rows)


@cache
def side_nodes(order: int) -> NDArray[np.int64]:
    """Give the local node numbers (3, order + 1) along each side, anticlockwise."""
    inner = 3 + np.arange(3 * (order - 1)).reshape(3, order - 1)
    return np.column_stack([[0, 1, 2], inner, [1, 2, 0]])


def monomials(degree: int, points: Floats, dx: int = 0, dy: int = 0) -> Floats:
    """Evaluate every xⁱyʲ up to a degree, or its first derivative in x or y: (points, terms)."""
    i, j = np.array([(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]).T
    x, y = points[:, :1], points[:, 1:]
    return i**dx * j**dy * x ** np.maximum(i - dx, 0) * y ** np.maximum(j - dy, 0)


def triangle_basis(order: int, points: Floats, dx: int = 0, dy: int = 0) -> Floats:
    """Evaluate the shape functions, or their first derivative in x or y: (points, nodes)."""
    coefficients = np.linalg.inv(monomials(order, triangle_nodes(order)))
    return monomials(order, points, dx, dy) @ coefficients


def line_basis(nodes: Floats, points: Floats, derivative: bool = False) -> Floats:
    """Evaluate the shape functions of a line's nodes, or their derivative: (points, nodes)."""
    powers = np.arange(len(nodes))
    coefficients = np.linalg.inv(nodes[:, None] ** powers)
    if derivative:
        return powers * points[:, None] ** np.maximum(powers - 1, 0) @ coefficients
    return points[:, None] ** powers @ coefficients
