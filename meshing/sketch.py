"""Join loose lines into a planar graph, and snap together those that nearly meet."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from meshing.triangulation import (
    Floats,
    Ints,
    MeshError,
    distance_to_segment,
    nearest_on_segment,
    place,
)

_ROUND_OFF = 1e-7  # m
_MOST_CROSSINGS = 20_000


@dataclass(frozen=True)
class Snap:
    """A point of the line `label` that was moved onto something drawn before it."""

    label: str
    point: Floats
    distance: float


@dataclass(frozen=True)
class PlanarGraph:
    """Vertices (vertices, 2), and edges (edges, 2) between them that meet only at their ends."""

    vertices: Floats
    edges: Ints


class Sketch:
    """A drawing of lines that are snapped together within a tolerance, in m.

    Lines drawn first keep their place, and later ones move. `snaps` lists the moves.
    """

    def __init__(self, tolerance: float) -> None:
        self.tolerance = tolerance
        self.snaps: list[Snap] = []
        self._vertices: Floats = np.empty((0, 2))
        self._edges: Ints = np.empty((0, 2), np.int64)
        self._labels: list[str] = []  # of the edges
        self._spans: Floats = np.empty((0, 2))  # of the edges in x, as they were drawn

    def draw(self, label: str, polyline: Floats) -> None:
        """Add a polyline (points, 2), or a single point (1, 2). `label` names it in `snaps`."""
        corners = [self._vertex(point, label) for point in polyline]
        edges = np.array([(a, b) for a, b in pairwise(corners) if a != b], np.int64).reshape(-1, 2)
        self._edges = np.vstack([self._edges, edges])
        self._labels += [label] * len(edges)
        self._spans = np.vstack([self._spans, np.sort(self._vertices[edges, 0])])

    def graph(self) -> PlanarGraph:
        """Split the lines wherever they meet or cross, and return them as a planar graph."""
        # Routing an edge through a nearby vertex can make it cross another, so go round again.
        if not len(self._edges):
            raise MeshError(f"no line is longer than {self.tolerance:g} m")
        for _ in range(20):
            self._route_through_vertices()
            crossings = self._crossings()
            if not len(crossings):
                return PlanarGraph(self._vertices, self._edges)
            if len(crossings) > _MOST_CROSSINGS:
                raise MeshError(f"the lines cross each other in over {_MOST_CROSSINGS:,} places")
            for point in crossings:
                self._vertex(point)
        raise MeshError(f"too many lines pass within {self.tolerance:g} m of {place(crossings[0])}")

    def _vertex(self, point: Floats, label: str | None = None) -> int:
        spot = point
        if label is not None and self._near(point) is None:
            spot = self._onto_edge(point)
        if (index := self._near(spot)) is None:
            index, self._vertices = len(self._vertices), np.vstack([self._vertices, spot])
        moved = float(np.linalg.norm(self._vertices[index] - point))
        if label is not None and moved > _ROUND_OFF:
            self.snaps.append(Snap(label, point, moved))
        return index

    def _near(self, point: Floats) -> int | None:
        among = np.flatnonzero(np.abs(self._vertices[:, 0] - point[0]) <= self.tolerance)
        distance = np.linalg.norm(self._vertices[among] - point, axis=1)
        close = distance.min(initial=np.inf) <= self.tolerance
        return int(among[distance.argmin()]) if close else None

    def _onto_edge(self, point: Floats) -> Floats:
        (left, right), x, near = self._spans.T, point[0], self.tolerance
        edges = self._edges[(left <= x + near) & (x - near <= right)]
        if not len(edges):
            return point
        nearest = nearest_on_segment(point, *self._vertices[edges].transpose(1, 0, 2))
        distance = np.linalg.norm(nearest - point, axis=1)
        return nearest[distance.argmin()] if distance.min() <= self.tolerance else point

    def _route_through_vertices(self) -> None:
        lines = shapely.linestrings(self._vertices[self._edges])
        tree = shapely.STRtree(shapely.points(self._vertices))
        routed: dict[tuple[int, int], str] = {}
        for (a, b), label, line in zip(self._edges.tolist(), self._labels, lines, strict=True):
            nearby = np.sort(tree.query(line, "dwithin", 2 * self.tolerance))
            chain = [a, *self._between(a, b, nearby, label), b] if len(nearby) > 2 else [a, b]
            for pair in pairwise(chain):
                routed.setdefault((min(pair), max(pair)), label)
        self._edges = np.array(sorted(routed))
        self._labels = [routed[edge] for edge in sorted(routed)]

    def _between(self, a: int, b: int, nearby: Ints, label: str) -> list[int]:
        """The vertices that an edge bends to pass through, in order."""
        start, end, points = self._vertices[a], self._vertices[b], self._vertices[nearby]
        offset = distance_to_segment(points, start, end)
        along = (points - start) @ (end - start) / ((end - start) @ (end - start))
        on = (offset <= self.tolerance) & (along > 0) & (along < 1) & (nearby != a) & (nearby != b)
        for i in np.flatnonzero(on & (offset > _ROUND_OFF)):
            self.snaps.append(Snap(label, start + along[i] * (end - start), offset[i]))
        return nearby[on][np.argsort(along[on])].tolist()

    def _crossings(self) -> Floats:
        lines = shapely.linestrings(self._vertices[self._edges])
        first, second = shapely.STRtree(lines).query(lines, predicate="crosses")
        once = first < second
        return shapely.get_coordinates(shapely.intersection(lines[first], lines[second])[once])
