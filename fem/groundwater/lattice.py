"""An element as small linear triangles between its own nodes.

Water flows on these, since higher orders make a steep front overshoot.
"""

from functools import cache

import numpy as np

from materials.arrays import Floats, Ints
from meshing.lagrange import triangle_nodes


@cache
def _nodes_by_place(order: int) -> Ints:
    places = np.rint(order * triangle_nodes(order)).astype(int)
    table = np.zeros((order + 1, order + 1), np.int64)
    table[places[:, 0], places[:, 1]] = np.arange(len(places))
    return table


@cache
def small_triangles(order: int) -> Ints:
    """Give the local nodes of the small triangles, (order², 3), anticlockwise."""
    node = _nodes_by_place(order)
    places = [(i, j) for i in range(order) for j in range(order - i)]
    upright = [(node[i, j], node[i + 1, j], node[i, j + 1]) for i, j in places]
    hanging = [(node[i + 1, j + 1], node[i, j + 1], node[i + 1, j]) for i, j in places]
    return np.array(
        upright + [t for t, p in zip(hanging, places, strict=True) if sum(p) < order - 1]
    )


def linear_basis(order: int, points: Floats) -> Floats:
    """Give the shape functions (…, nodes) at reference points (…, 2). None is negative inside."""
    scaled = order * points.reshape(-1, 2)
    i = np.clip(np.floor(scaled[:, 0]), 0, order - 1).astype(int)
    j = np.clip(np.floor(scaled[:, 1]), 0, order - 1 - i).astype(int)
    a, b = scaled[:, 0] - i, scaled[:, 1] - j
    hanging = ((a + b > 1) & (i + j < order - 1)).astype(int)
    node, rows = _nodes_by_place(order), np.arange(len(i))
    basis = np.zeros((len(i), (order + 1) * (order + 2) // 2))
    basis[rows, node[i + hanging, j + hanging]] = np.where(hanging, a + b - 1, 1 - a - b)
    basis[rows, node[i + 1, j]] = np.where(hanging, 1 - b, a)
    basis[rows, node[i, j + 1]] = np.where(hanging, 1 - a, b)
    return basis.reshape(*points.shape[:-1], basis.shape[1])
