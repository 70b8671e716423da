"""Corner points and triangles, as they come from Gmsh or from a file."""

from dataclasses import dataclass, field
from functools import cached_property
from heapq import heappop, heappush
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


class MeshError(Exception):
    """The geometry cannot be meshed, or the mesh cannot be used."""


def place(point: Floats) -> str:
    """Write a point for a message, with the digits that site coordinates need."""
    return f"({round(point[0], 4):z.12g}, {round(point[1], 4):z.12g})"


def cross(a: Floats, b: Floats) -> Floats:
    """Give the z component of the cross product of vectors (..., 2)."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def nearest_on_segment(points: Floats, start: Floats, end: Floats) -> Floats:
    """Find the point of each segment that is nearest to each point. The arguments broadcast."""
    span = end - start
    along = ((points - start) * span).sum(-1) / np.maximum((span**2).sum(-1), 1e-300)
    return start + np.clip(along, 0, 1)[..., None] * span


def distance_to_segment(points: Floats, start: Floats, end: Floats) -> Floats:
    """Measure the distance from each point to each segment. The arguments broadcast."""
    return np.linalg.norm(points - nearest_on_segment(points, start, end), axis=-1)


@dataclass(frozen=True)
class Triangulation:
    """A mesh of 3-node triangles, with the edges of the lines that were drawn. Lengths are in m."""

    vertices: Floats  # (vertices, 2)
    triangles: Ints  # (triangles, 3), anticlockwise
    wires: Ints  # (wires, 2): edges of lines, which may lie outside every triangle
    tolerance: float  # how far a drawn line may lie from the edges that stand for it
    curved: Floats | None = None  # (triangles, nodes, 2) where edges are not straight
    surfaces: dict[str, Ints] = field(default_factory=dict)  # triangles by physical name
    curves: dict[str, Ints] = field(default_factory=dict)  # (edges, 2) by physical name

    @cached_property
    def sides(self) -> Ints:
        """The vertices (3 × triangles, 2) of each side: row 3 t + i starts at corner i of t."""
        return self.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)

    @cached_property
    def edges(self) -> Ints:
        """The vertices (edges, 2) of every edge once, with the lower number first, sorted."""
        pairs = np.sort(np.vstack([self.sides, self.wires]), axis=1)
        count = len(self.vertices)
        return np.column_stack(np.divmod(np.unique(pairs[:, 0] * count + pairs[:, 1]), count))

    @cached_property
    def centroids(self) -> Floats:
        """The centre of each triangle: (triangles, 2)."""
        return self.vertices[self.triangles].mean(axis=1)

    @cached_property
    def areas(self) -> Floats:
        """The area of each triangle, in m², as if its sides were straight."""
        a, b, c = self.vertices[self.triangles].transpose(1, 0, 2)
        return cross(b - a, c - a) / 2

    @cached_property
    def quality(self) -> Floats:
        """The shape of each triangle: 1 if it is equilateral, and 0 if it is flat."""
        spans = np.diff(self.vertices[self.sides], axis=1).reshape(-1, 6)
        return 4 * np.sqrt(3) * self.areas / (spans**2).sum(axis=1)

    def vertex_at(self, point: Floats) -> int:
        """Find the number of the vertex at a point, or raise `MeshError`."""
        distance = np.linalg.norm(self.vertices - point, axis=1)
        if distance.min() > 2 * self.tolerance:
            raise MeshError(f"the mesh has no corner node at {place(point)}")
        return int(distance.argmin())

    def chain_along(self, polyline: Floats) -> Ints:
        """Find the vertices, in order, of the edges that follow a polyline (points, 2)."""
        chain = [self.vertex_at(polyline[0])]
        for start, end in pairwise(polyline):
            offset = distance_to_segment(self.vertices, start, end)
            a, b = self.edges[(offset[self.edges] <= 2 * self.tolerance).all(axis=1)].T
            # The offset settles it where another line runs within the tolerance of this one.
            cost = np.linalg.norm(self.vertices[a] - self.vertices[b], axis=1)
            cost += offset[a] + offset[b]
            last = self.vertex_at(end)
            towards_end = _cheapest_ways(a.tolist(), b.tolist(), cost.tolist(), last)
            if chain[-1] not in towards_end:
                raise MeshError(f"the mesh has no edges from {place(start)} to {place(end)}")
            while chain[-1] != last:
                chain.append(towards_end[chain[-1]])
        return np.array(chain)


def _cheapest_ways(a: list[int], b: list[int], costs: list[float], goal: int) -> dict[int, int]:
    """Give the next vertex toward a goal, by Dijkstra's method. SciPy's is slow to import."""
    neighbours: dict[int, list[tuple[int, float]]] = {}
    for one, other, cost in zip(a + b, b + a, costs + costs, strict=True):
        neighbours.setdefault(one, []).append((other, cost))
    towards: dict[int, int] = {}
    waiting = [(0.0, goal, goal)]
    while waiting:
        so_far, vertex, following = heappop(waiting)
        if vertex not in towards:
            towards[vertex] = following
            for other, cost in neighbours.get(vertex, []):
                heappush(waiting, (so_far + cost, other, vertex))
    return towards


def anticlockwise(vertices: Floats, triangles: Ints) -> Bools:
    """Tell which triangles (triangles, 3) have their corners in anticlockwise order."""
    a, b, c = vertices[triangles].transpose(1, 0, 2)
    return cross(b - a, c - a) > 0
