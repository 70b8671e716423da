"""Warnings about water conditions that are allowed, but are more often a mistake than a choice."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from fem.ground.overburden import overburden
from fem.ground.properties import Ground
from fem.ground.uplift import sealed_roofs
from fem.problem import Problem, Stage
from spont.diagnostics import Diagnostic

_SAFE_UPLIFT = 1.2


def water_warnings(
    problem: Problem, initial: Stage, before: Stage, stage: Stage, key: str
) -> Iterator[Diagnostic]:
    """Check the water in the phase at `key`, which goes from `before` to `stage`."""
    mesh = problem.mesh
    x, y = mesh.triangulation.centroids[before.active & ~stage.active].T
    original = np.interp(x, *mesh.surface(initial.active).T)
    if ((stage.water.level(x) > y) & (initial.water.level(x) <= original + 1e-6)).any():
        yield Diagnostic.at(
            "pit-flooded",
            key,
            "the pit goes below the water line, so it is full of water; "
            "to pump it dry, give the phase a `water` line that passes under its floor",
        )
    yield from _water_against_plates(problem, stage, key)
    if stage.seepage:
        yield from _open_centre_line(problem, stage, key)
        yield from _overflow(problem, stage, key)
    elif not initial.seepage:
        yield from _uplift(problem, initial, stage, key)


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


def _uplift(problem: Problem, initial: Stage, stage: Stage, key: str) -> Iterator[Diagnostic]:
    """Lowering the one water line also relieves an aquifer that pumping in the pit would not."""
    elements, points = sealed_roofs(problem, stage)
    uplift, now = (Ground(problem, s).water_pressure(elements, points) for s in (initial, stage))
    relieved = uplift > now + 1e-6
    for zone in stage.zones:
        relieved[zone.elements[elements]] = False
    if relieved.any():
        ratios = overburden(problem, stage, points[relieved]) / uplift[relieved]
        if ratios.min() < _SAFE_UPLIFT:
            yield Diagnostic.at(
                "uplift-hidden",
                key,
                f"the water line also lowers the pressure under the tight soil at level "
                f"{points[relieved][ratios.argmin(), 1]:.4g}. Unless that layer is really "
                f"relieved, the weight above it is only {ratios.min():.2f} of the uplift; give it "
                "a `pore_pressure` of its own",
            )
