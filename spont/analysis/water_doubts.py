"""Water conditions that are legal, but are more often a slip than a choice."""

from collections.abc import Iterator

import numpy as np

from fem.at_rest import overburden
from fem.ground import Ground
from fem.problem import Problem, Stage

_SAFE_UPLIFT = 1.2


def water_doubts(problem: Problem, initial: Stage, before: Stage, stage: Stage) -> Iterator[str]:
    dug = problem.mesh.triangulation.centroids[before.active & ~stage.active]
    if (stage.water.level(dug[:, 0]) > dug[:, 1]).any():
        yield (
            "the pit goes below the water line, so it is full of water; "
            "to pump it dry, give the phase a `water` line that passes under its floor"
        )
    yield from _water_against_plates(problem, stage)
    yield from _uplift(problem, initial, stage)


def _water_against_plates(problem: Problem, stage: Stage) -> Iterator[str]:
    """A water line that slopes down just inside a wall leaves the full head on its pit face."""
    for name, plate in stage.acting(problem.plates).items():
        ends = problem.mesh.nodes[plate.path.nodes[:, [0, -1]]]
        middles, upright = ends.mean(axis=1), np.abs(np.diff(ends[..., 0]))[:, 0] < 1e-6
        for bank, side in zip(plate.path.banks, (-1, 1), strict=True):
            bare = middles[upright & ~bank.within(stage.active)]
            near, far = (stage.water.pressure(bare, side * shift) for shift in (1e-6, 1.0))
            if (near - far > stage.water.gamma / 2).any():
                yield (
                    f"a thin wedge of free water presses on '{name}' with its full head; "
                    "make the water line step at the wall itself"
                )


def _uplift(problem: Problem, initial: Stage, stage: Stage) -> Iterator[str]:
    """Lowering the one water line also relieves an aquifer that pumping in the pit would not."""
    ground, edges = Ground(problem, stage), problem.mesh.every_edge
    drains = stage.active & ground.porous & ~ground.undrained
    seals = stage.active & ~drains
    # Edges run from left to right or the other way, with their left-hand element above or below.
    ends = problem.mesh.nodes[edges.nodes[:, [0, -1]]]
    run = np.diff(ends[..., 0])[:, 0]
    roof = (run > 1e-6) & edges.left.within(seals) & edges.right.within(drains)
    roof |= (run < -1e-6) & edges.right.within(seals) & edges.left.within(drains)
    points = ends[roof].mean(axis=1)
    uplift = initial.water.pressure(points)
    relieved = uplift > stage.water.pressure(points) + 1e-6
    if relieved.any():
        ratios = overburden(problem, stage, points[relieved]) / uplift[relieved]
        if ratios.min() < _SAFE_UPLIFT:
            yield (
                f"the water line also lowers the pressure under the tight soil at level "
                f"{points[relieved][ratios.argmin(), 1]:.4g}. Unless that layer is really "
                f"relieved, the weight above it is only {ratios.min():.2f} of the uplift, which is "
                "not analysed"
            )
