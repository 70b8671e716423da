"""Adaptive refinement: element sizes for the next mesh, from fields on the present one."""

import numpy as np

from meshing.sizing import SizeMap
from meshing.triangulation import Bools, Floats, Triangulation

_SHARE = 0.85
_MOST_MARKED = 0.4  # of the triangles, for a field that is not concentrated at all
_GROWTH = 0.4


def refined_sizes(triangulation: Triangulation, densities: list[Floats]) -> SizeMap:
    """Halve the element size where a field is concentrated, and grade the sizes around it.

    Each of `densities` has one value per triangle. The densest triangles, which together hold most
    of its integral, are the ones halved.
    """
    vertices, triangles = triangulation.vertices, triangulation.triangles
    sides = np.linalg.norm(np.diff(vertices[triangulation.sides], axis=1), axis=2).reshape(-1, 3)
    present = np.median(sides, axis=1)
    marked = np.any([_densest(density, triangulation.areas) for density in densities], axis=0)

    sizes, counts = np.zeros(len(vertices)), np.bincount(triangles.ravel(), minlength=len(vertices))
    np.add.at(sizes, triangles, (present[:, None] / counts[triangles]))
    sizes[counts == 0] = np.inf
    sizes[triangles[marked]] = np.maximum(sizes[triangles[marked]] / 2, 2 * triangulation.tolerance)

    a, b = triangulation.edges.T
    allowance = _GROWTH * np.linalg.norm(vertices[a] - vertices[b], axis=1)
    for _ in range(10):
        np.minimum.at(sizes, a, sizes[b] + allowance)
        np.minimum.at(sizes, b, sizes[a] + allowance)
    return SizeMap(vertices[triangles], sizes[triangles])


def _densest(density: Floats, areas: Floats) -> Bools:
    order = np.argsort(-density)
    held = np.cumsum((density * areas)[order])
    last = min(np.searchsorted(held, _SHARE * held[-1]), int(_MOST_MARKED * len(order)))
    return density > max(density[order[last]], 0)
