"""Where points lie in a mesh of straight-sided triangles, and the shape functions there."""

import numpy as np
import shapely
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_REACH = 1e-6  # a point that is this share of an element outside it is still on its edge
_LEFT_AND_BELOW = np.array([-1e-5, -1e-7])


def local_coordinates(corners: Floats, points: Floats) -> Floats:
    """Of points (n, 2) in triangles (n, 3, 2): how far toward the second and the third corner."""
    sides = (corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)
    return np.linalg.solve(sides, (points - corners[:, 0])[..., None])[..., 0].astype(float)


def node_places(nodes: Floats) -> Floats:
    """The local coordinates of one element's nodes (6 or 15, 2), of which three corners lead."""
    order = _order(len(nodes))
    corners = np.broadcast_to(nodes[:3], (len(nodes), 3, 2))
    return np.round(order * local_coordinates(corners, nodes)) / order


def locate(corners: Floats, points: Floats) -> tuple[Ints, Ints]:
    """The points that lie in a triangle, and that triangle: the left or lower one on a border."""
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


def shape_functions(places: Floats, local: Floats) -> Floats:
    """(points, nodes), for an element whose nodes have the local coordinates `places`."""
    order = _order(len(places))
    i, j = np.array([(i, j) for i in range(order + 1) for j in range(order + 1 - i)]).T

    def monomials(at: Floats) -> Floats:
        return at[:, :1] ** i * at[:, 1:] ** j

    return monomials(local) @ np.linalg.inv(monomials(places))


def _order(nodes: int) -> int:
    return round((np.sqrt(8 * nodes + 1) - 3) / 2)
