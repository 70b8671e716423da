"""All that acts on one plate, as rows of x, y, Fx, Fy and an anticlockwise couple."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from numpy.typing import NDArray

from spont import PhaseResult
from verification.equivalence.scenes import Scene
from verification.random_excavations import Table

NUDGE = 1e-6  # m, to step off a line
_PIECE = 0.01  # m, of a plate under free water
_BOOLE = np.array([7, 32, 12, 32, 7]) / 90  # for the five nodes on an element's side


def loads_on_plate(scene: Scene, phase: PhaseResult, name: str) -> NDArray:
    """Gather the loads. Of the results it takes the earth pressure, and forces at cuts."""
    parts = _weight_and_water, _earth_pressure, _supports, _cuts
    return np.vstack([rows for part in parts for rows in part(scene, phase, name)])


def support_force(support: Table, force: float) -> NDArray:
    """Give Fx and Fy on the plate where a support starts, in kN/m. One with `to` runs in +x."""
    angle, sign = math.radians(support.get("angle", 0)), -1 if support.get("side") == "left" else 1
    return force / support["spacing"] * np.array([sign * math.cos(angle), -math.sin(angle)])


def toes(scene: Scene, phase: PhaseResult, name: str) -> list[int]:
    """Say which of a plate's ends, 0 and −1, lie within the soil."""
    plate = phase.plates[name]
    around = {end: shapely.Point(plate.x[end], plate.y[end]).buffer(1e-3) for end in (0, -1)}
    return [end for end, disc in around.items() if scene.soil.contains(disc)]


def _rows(points: NDArray, forces: NDArray, couple: float = 0.0) -> NDArray:
    points, forces = np.atleast_2d(points, forces)
    return np.column_stack([points, forces, np.full(len(points), couple)])


def _to_the_right(vectors: NDArray) -> NDArray:
    return vectors[..., ::-1] * [1, -1]


def _weight_and_water(scene: Scene, phase: PhaseResult, name: str) -> Iterator[NDArray]:
    plate = scene.model["plates"][name]
    points = shapely.get_coordinates(shapely.LineString(plate["points"]).segmentize(_PIECE))
    middles, pieces = (points[1:] + points[:-1]) / 2, np.diff(points, axis=0)
    lengths = np.hypot(*pieces.T)[:, None]
    yield _rows(middles, lengths * [0, -plate["w"]])
    for outward in _to_the_right(pieces), -_to_the_right(pieces):
        pressure = scene.free_pressure(middles + NUDGE * outward / lengths)
        yield _rows(middles, -pressure[:, None] * outward)


def _earth_pressure(scene: Scene, phase: PhaseResult, name: str) -> Iterator[NDArray]:
    for side, face in phase.earth_pressure[name].items():
        points = np.column_stack([face.x, face.y])
        # A point stands twice between materials.
        starts = np.flatnonzero(np.hypot(*np.diff(points, axis=0).T) > NUDGE)[::4]
        for nodes in starts[:, None] + np.arange(5):
            chord = points[nodes[-1]] - points[nodes[0]]
            inward = _to_the_right(chord) * (1 if side == "left" else -1)
            traction = np.outer(face.pressure[nodes], inward) + np.outer(face.shear[nodes], chord)
            yield _rows(points[nodes], _BOOLE[:, None] * traction)


def _supports(scene: Scene, phase: PhaseResult, name: str) -> Iterator[NDArray]:
    x = scene.model["plates"][name]["points"][0][0]
    for own, support in (scene.acting("anchors") | scene.acting("struts")).items():
        force = support_force(support, phase.supports[own].force)
        if support["plate"] == name:
            yield _rows(np.array([x, support["level"]]), force)
        elif support.get("to", {}).get("plate") == name:
            yield _rows(np.array([x, support["level"]]), -force)


def _cuts(scene: Scene, phase: PhaseResult, name: str) -> Iterator[NDArray]:
    """At toes, joints and planes of symmetry. A free end carries nothing, whatever is reported."""
    lines = {own: shapely.LineString(p["points"]) for own, p in scene.acting("plates").items()}
    for own in lines:
        for end in 0, -1:
            row = _on_end(phase, own, end)
            point = shapely.Point(row[0, :2])
            met = {other for other in lines.keys() - {own} if lines[other].dwithin(point, NUDGE)}
            on_side = np.isclose(point.x, scene.sides).any()
            if own == name and (met or on_side):
                yield row
            elif own == name and end in toes(scene, phase, name):
                yield row * [1, 1, 0, 1, 0]  # every toe here is vertical, and bears only that way
            elif name in met:
                yield row * [1, 1, -1, -1, -1]


def _on_end(phase: PhaseResult, name: str, end: int) -> NDArray:
    """What acts on a plate's end, by the sign rules of docs/results.md."""
    plate, sign = phase.plates[name], 1 if end else -1
    points = np.column_stack([plate.x, plate.y])
    tangent = points[-1] - points[-2] if end else points[1] - points[0]
    tangent /= np.hypot(*tangent)
    force = plate.N[end] * tangent + plate.Q[end] * _to_the_right(tangent)
    return _rows(points[end], sign * force, sign * plate.M[end])
