"""Factors of safety against uplift and piping, from the steady pore pressure."""

import numpy as np

from fem.ground.overburden import overburden, summed_above
from fem.ground.properties import Ground
from fem.groundwater.pumping import pumped
from fem.problem import Problem, Stage
from materials.arrays import Bools, Floats, Ints

_LEAST_HEAD = 1e-3  # of the depth: a gradient below this lifts nothing


def sealed_roofs(problem: Problem, stage: Stage) -> tuple[Ints, Floats]:
    """Find the elements of drained soil right under tight soil, and a point on each border."""
    edges, drains = problem.mesh.every_edge, _drains(problem, stage)
    seals = stage.active & ~drains
    ends = problem.mesh.nodes[edges.nodes[:, [0, -1]]]
    # An edge that runs toward +x has its left-hand element above it.
    run = np.diff(ends[..., 0])[:, 0]
    onward = (run > 1e-6) & edges.left.within(seals) & edges.right.within(drains)
    roof = onward | (run < -1e-6) & edges.right.within(seals) & edges.left.within(drains)
    elements = np.where(onward, edges.right.elements, edges.left.elements)
    return elements[roof], ends[roof].mean(axis=1, keepdims=True)


def uplift_factor(problem: Problem, stage: Stage) -> tuple[float, Floats] | None:
    """Give the least ratio of the overburden on sealed, drained soil to its pressure, and where."""
    elements, points = sealed_roofs(problem, stage)
    pressure = Ground(problem, stage).steady_pressure(elements, points)
    wet = pressure > 1e-3
    if not wet.any():
        return None
    return _least(overburden(problem, stage, points[wet]) / pressure[wet], points[wet])


def piping_factor(problem: Problem, stage: Stage) -> tuple[float, Floats] | None:
    """Give the least ratio of the critical gradient to the mean one, from any point straight up.

    That is the exit gradient just under the surface, and the usual check along a wall at its toe.
    """
    mesh, water, drains = problem.mesh, stage.water, _drains(problem, stage)
    elements = np.flatnonzero(drains)
    points = problem.triangles.points[elements]
    x, y = points[..., 0], points[..., 1]
    exit_level = np.maximum(np.interp(x, *mesh.surface(stage.active).T), y)
    nothing = np.zeros(len(drains))
    drained = summed_above(problem, stage, points, pumped(problem, stage).astype(float), nothing)
    exit_level = np.maximum(exit_level - drained, water.level(x))
    rise = Ground(problem, stage).head(elements, points) - exit_level
    free = (rise > _LEAST_HEAD * (exit_level - y)) & (y < exit_level)
    seals = (stage.active & ~drains).astype(float)
    free &= summed_above(problem, stage, points, seals, nothing) < 1e-6
    for plate in stage.acting(problem.plates).values():
        ends = mesh.nodes[plate.path.nodes[:, [0, -1]]]
        for (left, right), top in zip(np.sort(ends[..., 0]), ends[..., 1].max(axis=1), strict=True):
            if plate.tight and left < right:  # a slab, which holds the soil down
                free &= (x < left) | (x > right) | (y > top)
    if not free.any():
        return None
    weight = overburden(problem, stage, points[free]) - water.gamma * (exit_level - y)[free]
    return _least(weight / (water.gamma * rise[free]), points[free])


def _drains(problem: Problem, stage: Stage) -> Bools:
    ground = Ground(problem, stage)
    return stage.active & ground.porous & ~ground.undrained


def _least(factors: Floats, points: Floats) -> tuple[float, Floats]:
    return float(factors.min()), points[factors.argmin()]
