"""Warnings about water conditions that are allowed, but are more often a mistake than a choice."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from fem.dofs.connectivity import Connectivity
from fem.ground.properties import Ground
from fem.groundwater.given import free_water_level, free_water_pressure
from fem.problem import Problem, Stage
from spont.analysis.checks.hidden_uplift import hidden_uplift
from spont.diagnostics import Diagnostic
from spont.model.base.values import point_text

_SAFE_UPLIFT = 1.2


def water_warnings(
    problem: Problem, initial: Stage, before: Stage, stage: Stage, key: str
) -> Iterator[Diagnostic]:
    """Check the water in the phase at `key`, which goes from `before` to `stage`."""
    mesh = problem.mesh
    dug = np.flatnonzero(before.active & ~stage.active)
    x, y = (points := mesh.triangulation.centroids[dug]).T
    original = np.interp(x, *mesh.surface(initial.active).T)
    flooded = free_water_level(stage, dug, points[:, None])[:, 0] > y
    for zone in stage.zones:  # a region that is given its own head is filled on purpose
        flooded &= ~(zone.elements[dug] & (zone.voids is not None))
    if (flooded & (initial.water.level(x) <= original + 1e-6)).any():
        yield Diagnostic.at(
            "pit-flooded",
            key,
            "the pit goes below the water line, so it is full of water; "
            "to pump it dry, give the phase a `water` line that passes under its floor, or make "
            'it a region with pore_pressure = "dry"',
        )
    yield from _water_against_plates(problem, stage, key)
    yield from _bonded_under_water(problem, stage, key)
    if stage.seepage:
        yield from _open_centre_line(problem, stage, key)
        yield from _overflow(problem, stage, key)
    elif stage.zones:
        yield from _pressure_on_open_faces(problem, stage, key)
    yield from _unsupported_water(problem, stage, key)
    yield from hidden_uplift(problem, initial, stage, key)


def _bonded_under_water(problem: Problem, stage: Stage, key: str) -> Iterator[Diagnostic]:
    """Warn of a wall that holds back free water on clay, and has no interface to open a gap."""
    clay = np.array([soil.drainage != "drained" and not soil.solid for soil in problem.materials])
    for name, plate in stage.acting(problem.plates).items():
        ends = problem.mesh.nodes[plate.path.nodes[:, [0, -1]]]
        middles, upright = ends.mean(axis=1), np.abs(np.diff(ends[..., 0]))[:, 0] < 1e-6
        left, right = (
            stage.water.pressure(middles, shift) * ~side.within(stage.active)
            for side, shift in zip(plate.path.both_sides, (-1e-6, 1e-6), strict=True)
        )
        in_clay = plate.path.left.within(stage.active & clay[stage.material]).any()
        if not plate.interfaces and in_clay and (np.abs(left - right)[upright] > 1).any():
            yield Diagnostic.at(
                "gap-cannot-open",
                key,
                f"'{name}' holds back free water but has no interfaces, so no gap can open in the "
                "clay and fill with it; that is on the unsafe side",
            )


def _overflow(problem: Problem, stage: Stage, key: str) -> Iterator[Diagnostic]:
    mesh, line = problem.mesh, stage.water.line
    plates = [plate.path.nodes for plate in stage.acting(problem.plates).values() if plate.tight]
    ground = mesh.surface(stage.active)
    solid = np.vstack([ground, *(mesh.nodes[nodes.ravel()] for nodes in plates)])
    for (x, one), (after, other) in pairwise([] if line is None else line):
        crest = solid[np.abs(solid[:, 0] - x) < 1e-6, 1].max(initial=np.interp(x, *ground.T))
        if x == after and one != other and max(one, other) > crest + mesh.triangulation.tolerance:
            cause = (
                f"the water line steps at x = {x:.10g}, where nothing holds the higher water back"
            )
            yield Diagnostic.at("water-step-unsupported", key, cause)


def _open_centre_line(problem: Problem, stage: Stage, key: str) -> Iterator[Diagnostic]:
    edges, dug = problem.mesh.every_edge, stage.dug
    cut = problem.sides & ~problem.closed & (edges.left.within(dug) | edges.right.within(dug))
    for x in np.unique(problem.mesh.nodes[edges.nodes[cut, 0], 0]):
        side = "left" if x < problem.mesh.bounds[:, 0].mean() else "right"
        yield Diagnostic.at(
            "open-centre-line",
            key,
            f"the pit reaches the {side} side, which drains to the pit's level at all depths; "
            f'if that is its centre line, add "{side}" to ground.closed',
        )


def _water_against_plates(problem: Problem, stage: Stage, key: str) -> Iterator[Diagnostic]:
    """A water line that slopes down just inside a wall leaves the full head on its pit face."""
    for name, plate in stage.acting(problem.plates).items():
        ends = problem.mesh.nodes[plate.path.nodes[:, [0, -1]]]
        middles, upright = ends.mean(axis=1), np.abs(np.diff(ends[..., 0]))[:, 0] < 1e-6
        for edge_side, side in zip(plate.path.both_sides, (-1, 1), strict=True):
            bare = middles[upright & ~edge_side.within(stage.active)]
            near, far = (stage.water.pressure(bare, side * shift) for shift in (1e-6, 1.0))
            if (near - far > stage.water.gamma / 2).any():
                yield Diagnostic.at(
                    "water-wedge",
                    key,
                    f"a thin wedge of free water presses on '{name}' with its full head; "
                    "make the water line step at the wall itself",
                )


def _pressure_on_open_faces(problem: Problem, stage: Stage, key: str) -> Iterator[Diagnostic]:
    """Warn where drained soil keeps its pore pressure right up to a face with no water on it."""
    edges, ground = problem.mesh.every_edge, Ground(problem, stage)
    bare = Connectivity(problem, stage).bare_edges
    for soil, void in edges.both_sides, edges.both_sides[::-1]:
        faces = bare & soil.within(stage.active & ground.porous & ~ground.undrained)
        middles = problem.mesh.nodes[edges.nodes[faces]].mean(axis=1, keepdims=True)
        excess = ground.steady_pressure(soil.elements[faces], middles)
        excess -= free_water_pressure(stage, void.elements[faces], middles)
        if excess.max(initial=0) > stage.water.gamma / 2:
            cause = (
                f"the soil at {point_text(*middles[excess.argmax(), 0])} has {excess.max():.0f} kPa"
            )
            yield Diagnostic.at(
                "pressure-on-open-face",
                key,
                f"{cause} more pore pressure than the open space beside it, which bursts it; "
                "use `seepage`, or lower its head",
            )


def _unsupported_water(problem: Problem, stage: Stage, key: str) -> Iterator[Diagnostic]:
    """Warn where an empty region has another water level than the open space beside it."""
    edges = problem.mesh.every_edge
    empty = ~(edges.left.within(stage.active) | edges.right.within(stage.active))
    empty &= ~(problem.base | problem.sides)
    for plate in stage.acting(problem.plates).values():
        empty[plate.path.edges] = False
    middles = problem.mesh.nodes[edges.nodes[empty]].mean(axis=1, keepdims=True)
    left, right = (
        free_water_pressure(stage, own.elements[empty], middles) for own in edges.both_sides
    )
    if (step := np.abs(left - right)).max(initial=0) > stage.water.gamma / 10:
        place = point_text(*middles[step.argmax(), 0])
        cause = f"free water ends at {place}, where nothing holds it back from an empty region"
        yield Diagnostic.at("water-step-unsupported", key, cause)
