"""Find points in a mesh of straight-sided triangles, and the shape functions there."""

import numpy as np
import shapely
from numpy.typing import NDArray

from meshing.lagrange import ORDER_OF_NODE_COUNT, triangle_basis, triangle_nodes

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_REACH = 1e-6  # a point that is this share of an element outside it is still on its edge
_LEFT_AND_BELOW = np.array([-1e-5, -1e-7])


def local_coordinates(corners: Floats, points: Floats) -> Floats:
    """Map points (n, 2) in their triangles (n, 3, 2) to coordinates on the reference triangle."""
    sides = (corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)
    return np.linalg.solve(sides, (points - corners[:, 0])[..., None])[..., 0].astype(float)


def node_places(nodes: Floats) -> Floats:
    """Give the local coordinates (nodes, 2) of one element's nodes, which are in VTK's order."""
    return triangle_nodes(ORDER_OF_NODE_COUNT[len(nodes)])


def locate(corners: Floats, points: Floats) -> tuple[Ints, Ints]:
    """Find which points (n, 2) lie in the triangles (cells, 3, 2), and the triangle of each.

    A point on a border gets the triangle to its left, or else the one below it.
    """
    low, high = corners.min(axis=1), corners.max(axis=1)
    slack = _REACH * (high - low)
    boxes = shapely.box(*(low - slack).T, *(high + slack).T)
    found, cells = shapely.STRtree(boxes).query(shapely.points(points))

    def depth(at: Floats) -> Floats:
        local = local_coordinates(corners[cells], at)
        return np.minimum(local.min(axis=1), 1 - local.sum(axis=1))

    best_first = np.argsort(-depth(points[found] + _LEFT_AND_BELOW))
    best_first = best_first[depth(points[found])[best_first] >= -_REACH]
    found, first = np.unique(found[best_first], return_index=True)
    return found, cells[best_first][first]


def shape_functions(node_count: int, local: Floats) -> Floats:
    """Evaluate an element's shape functions at local coordinates (points, 2): (points, nodes)."""
    return triangle_basis(ORDER_OF_NODE_COUNT[node_count], local)
