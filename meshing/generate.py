"""Triangulate a planar graph with Gmsh."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from meshing.gmsh_session import with_gmsh
from meshing.sizing import Sizing
from meshing.sketch import PlanarGraph
from meshing.triangulation import Floats, MeshError, Triangulation, anticlockwise

_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,  # only one thread gives repeatable meshes
    "Mesh.Algorithm": 6,
    "Mesh.ElementOrder": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.LcIntegrationPrecision": 1e-3,
    "Mesh.Smoothing": 3,
}
_LINE, _TRIANGLE = 1, 2  # Gmsh's element types


@dataclass(frozen=True)
class _Frame:
    """Coordinates in which a model looks the same wherever it lies and whichever way it faces."""

    origin: Floats
    axes: Floats

    @classmethod
    def around(cls, vertices: Floats) -> "_Frame":
        """Centre a frame on the vertices, and mirror it so that they always lean the same way."""
        origin = (vertices.min(axis=0) + vertices.max(axis=0)) / 2
        x, y = (vertices - origin).T
        lean = float((x * (1 + np.abs(y) + y / 3)).sum())
        return cls(origin, np.array([-1.0 if lean < -1e-6 else 1.0, 1.0]))

    def local(self, points: Floats) -> Floats:
        """Map points into the frame, rounded so that round-off cannot change the mesh."""
        return np.round((points - self.origin) * self.axes, 8) + 0.0

    def original(self, points: Floats) -> Floats:
        """Map points from the frame back to the model's coordinates."""
        return points * self.axes + self.origin


def triangulate(
    graph: PlanarGraph, domain: shapely.Geometry, sizing: Sizing, tolerance: float
) -> Triangulation:
    """Fill the graph's faces that lie in the domain; every edge of the graph becomes mesh edges."""
    return with_gmsh(_triangulate, graph, domain, sizing, tolerance)


def _triangulate(
    gmsh: Any, graph: PlanarGraph, domain: shapely.Geometry, sizing: Sizing, tolerance: float
) -> Triangulation:
    frame = _Frame.around(graph.vertices)
    for name, value in _OPTIONS.items():
        gmsh.option.setNumber(name, value)
    try:
        _draw(gmsh, graph, domain, frame)
        _set_sizes(gmsh, sizing, frame)
        gmsh.model.mesh.generate(2)
    except Exception as error:  # Gmsh raises nothing more specific
        raise MeshError(f"Gmsh could not mesh the geometry: {error}") from error
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    triangles = gmsh.model.mesh.getElementsByType(_TRIANGLE)[1].astype(np.int64)
    wires = gmsh.model.mesh.getElementsByType(_LINE)[1].astype(np.int64)
    by_tag = np.empty((int(tags.max()) + 1, 2))
    by_tag[tags] = coordinates.reshape(-1, 3)[:, :2]
    used, numbers = np.unique(np.concatenate([triangles, wires]), return_inverse=True)
    vertices = frame.original(by_tag[used])
    corners = numbers[: len(triangles)].reshape(-1, 3)
    corners = np.where(anticlockwise(vertices, corners)[:, None], corners, corners[:, [0, 2, 1]])
    result = Triangulation(vertices, corners, numbers[len(triangles) :].reshape(-1, 2), tolerance)
    if abs(result.areas.sum() - domain.area) > tolerance * domain.length:
        raise MeshError("Gmsh left part of the ground without elements")
    return result


def _draw(gmsh: Any, graph: PlanarGraph, domain: shapely.Geometry, frame: _Frame) -> None:
    """Enter everything in sorted order, so that the mesh depends on the geometry alone."""
    geo = gmsh.model.geo
    local = [(x, y) for x, y in frame.local(graph.vertices).tolist()]
    points = {place: geo.addPoint(*place, 0) for place in sorted(local)}
    segments = sorted((min(local[a], local[b]), max(local[a], local[b])) for a, b in graph.edges)
    lines = {(a, b): geo.addLine(points[a], points[b]) for a, b in segments}
    loose_lines = dict(lines)
    loose_points = set(points) - {end for segment in segments for end in segment}

    def loop(ring: shapely.LinearRing) -> int:
        tags = []
        for a, b in pairwise(ring.coords):
            loose_lines.pop((min(a, b), max(a, b)), None)
            tags.append(lines[a, b] if a < b else -lines[b, a])
        return int(geo.addCurveLoop(tags))

    faces = []
    for face in shapely.get_parts(shapely.polygonize(shapely.linestrings(segments))):
        inside = frame.original(shapely.get_coordinates(face.point_on_surface())[0])
        if shapely.contains_xy(domain, *inside):
            rings = [loop(ring) for ring in [face.exterior, *face.interiors]]
            faces.append((face, geo.addPlaneSurface(rings)))
    geo.synchronize()
    for face, tag in faces:
        within = [t for (a, b), t in loose_lines.items() if face.contains(_middle(a, b))]
        gmsh.model.mesh.embed(1, within, 2, tag)
        dots = [points[p] for p in sorted(loose_points) if shapely.contains_xy(face, *p)]
        gmsh.model.mesh.embed(0, dots, 2, tag)


def _middle(a: tuple[float, float], b: tuple[float, float]) -> shapely.Point:
    return shapely.Point((a[0] + b[0]) / 2, (a[1] + b[1]) / 2)


def _steady(size: float) -> float:
    """Round off the digits that depend on where the model lies, as they could change the mesh."""
    return float(f"{size:.7g}")


def _set_sizes(gmsh: Any, sizing: Sizing, frame: _Frame) -> None:
    fields, largest = gmsh.model.mesh.field, _steady(sizing.largest)
    gmsh.option.setNumber("Mesh.MeshSizeMax", largest)
    samples: dict[float, set[tuple[float, float]]] = defaultdict(set)
    for focus in sizing.foci:
        size, corners = float(f"{_steady(focus.size):.2g}"), frame.local(focus.points)
        dots = [corners]
        for start, end in pairwise(corners):
            count = 2 + int(np.linalg.norm(end - start) / size + 1e-6)
            dots.append(np.linspace(start, end, count))
        samples[size] |= {(x, y) for x, y in np.round(np.vstack(dots), 6).tolist()}
    tags = {
        size: [gmsh.model.geo.addPoint(x, y, 0) for x, y in sorted(places)]
        for size, places in sorted(samples.items())
        if size < largest
    }
    gmsh.model.geo.synchronize()
    limits = []
    for size, points in tags.items():
        distance, limit = fields.add("Distance"), fields.add("Threshold")
        fields.setNumbers(distance, "PointsList", points)
        reach = (largest - size) / _steady(sizing.growth)
        ramp = {"SizeMin": size, "SizeMax": largest, "DistMin": 0, "DistMax": reach}
        for name, value in {"InField": distance, **ramp}.items():
            fields.setNumber(limit, name, value)
        limits.append(limit)
    if sizing.ceiling is not None:
        x, y = frame.local(sizing.ceiling.corners).transpose(2, 0, 1)
        rows = np.hstack([x, y, np.zeros_like(x), sizing.ceiling.sizes])
        view = gmsh.view.add("sizes")
        gmsh.view.addListData(view, "ST", len(rows), rows.ravel())
        limits.append(fields.add("PostView"))
        fields.setNumber(limits[-1], "ViewTag", view)
    if limits:
        smallest = fields.add("Min")
        fields.setNumbers(smallest, "FieldsList", limits)
        fields.setAsBackgroundMesh(smallest)
