"""The outlines, edges and small triangles that the soil of one section is drawn from."""

import math
from functools import cached_property

import numpy as np
import shapely

from meshing.lagrange import side_nodes, triangle_nodes
from spont.results.fields import Fields
from spont.results.interpolation import Floats, Ints

NEAR = 1e-4  # m


class SoilShape:
    """The shape of the active soil of one section, in m.

    `points` is (nodes, 2), `cells` is (elements, 6 or 15), and `corners` is (elements, 3, 2).
    """

    def __init__(self, fields: Fields) -> None:
        self.points, self.cells = fields.points[:, :2], fields.cells
        self.corners = self.points[self.cells[:, :3]]
        self._material = fields.cell_data["material"]
        self._order = (math.isqrt(8 * self.cells.shape[1] + 1) - 3) // 2

    @cached_property
    def areas(self) -> dict[int, shapely.Geometry]:
        """The area that each material covers, by the material's number."""
        triangles = shapely.polygons(self.corners)
        return {
            int(index): shapely.simplify(
                shapely.coverage_union_all(triangles[self._material == index]), NEAR / 100
            )
            for index in np.unique(self._material)
        }

    @cached_property
    def outline(self) -> shapely.Geometry:
        """The area that all the soil covers."""
        whole = shapely.coverage_union_all(shapely.polygons(self.corners))
        whole = shapely.simplify(whole, NEAR / 100)
        shapely.prepare(whole)
        return whole

    @cached_property
    def sides(self) -> Ints:
        """The nodes along each side of each element, anticlockwise: (3 × elements, order + 1)."""
        return self.cells[:, side_nodes(self._order)].reshape(-1, self._order + 1)

    @cached_property
    def edges(self) -> Ints:
        """The `sides`, with each one that two elements share given only once."""
        ends = np.sort(self.sides[:, [0, -1]])
        _, first = np.unique(ends[:, 0] * len(self.points) + ends[:, 1], return_index=True)
        return self.sides[first]

    def small_triangles(self, cells: Ints) -> Ints:
        """Split elements into three-node triangles between all their nodes: (triangles, 3)."""
        lattice = np.rint(self._order * triangle_nodes(self._order)).astype(int)
        at = {(i, j): node for node, (i, j) in enumerate(lattice.tolist())}
        local = [[at[i, j], at[i + 1, j], at[i, j + 1]] for i, j in at if (i + 1, j) in at]
        local += [
            [at[i + 1, j], at[i + 1, j + 1], at[i, j + 1]] for i, j in at if (i + 1, j + 1) in at
        ]
        return cells[:, local].reshape(-1, 3)

    @cached_property
    def surface(self) -> Ints:
        """The `sides` on the ground surface, each from left to right, and in that order."""
        ends = self.points[self.sides[:, [0, -1]]]
        rims = shapely.multilinestrings(shapely.get_exterior_ring(shapely.get_parts(self.outline)))
        shapely.prepare(rims)
        upward = np.flatnonzero(ends[:, 0, 0] - ends[:, 1, 0] > NEAR)
        upward = upward[shapely.dwithin(rims, shapely.points(ends[upward].mean(axis=1)), NEAR)]
        return self.sides[upward[np.argsort(ends[upward, 1, 0])], ::-1]

    def levels_beside(self, wall: Floats) -> tuple[float, float]:
        """Give the ground level on a wall's left and on its right, or its toe where none is."""
        line = shapely.LineString(wall)
        ends = self.points[self.sides[:, [0, -1]]]
        reach = np.array([wall.min(axis=0) - NEAR, wall.max(axis=0) + NEAR])
        ends = ends[((reach[0] <= ends) & (ends <= reach[1])).all(axis=(1, 2))]
        ends = ends[shapely.dwithin(line, shapely.points(ends.mean(axis=1)), NEAR)]
        rising, tops = ends[:, 1, 1] > ends[:, 0, 1], ends[..., 1].max(axis=1)
        toe = wall[:, 1].min()
        return float(tops[rising].max(initial=toe)), float(tops[~rising].max(initial=toe))


def lines_of(geometry: shapely.Geometry) -> list[Floats]:
    """Give a geometry's lines and the rings of its areas, the outer ones anticlockwise."""
    found: list[Floats] = []
    for part in shapely.get_parts(shapely.orient_polygons(geometry)):
        found += map(shapely.get_coordinates, shapely.get_rings(part) if part.area else [part])
    return [line for line in found if len(line) > 1]


def is_wall(line: Floats) -> bool:
    """Tell whether a plate is steep and rises all the way, so that a level names a place on it."""
    dx, dy = line[-1] - line[0]
    return bool(dy >= abs(dx) and dy > 0 and (np.diff(line[:, 1]) >= 0).all())
