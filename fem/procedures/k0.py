"""Initial stresses from the weight above each point and K0."""

import numpy as np

from fem.ground.properties import Ground
from fem.problem import Problem, Stage
from fem.state import State
from fem.water import Water
from materials.arrays import Floats, Ints


def at_rest(problem: Problem, stage: Stage) -> State:
    """σ′h = K0 σ′v, or on total stress in soil without pore water."""
    ground, elements = Ground(problem, stage), np.flatnonzero(stage.active)
    points = problem.triangles.points[elements]
    effective = overburden(problem, stage, points) - ground.steady_pressure(elements, points)
    state = State.unstressed(problem, stage)
    lateral = ground.constant(lambda soil: soil.K0)[elements, None] * effective
    state.histories["soil"][elements, :, :3] = -np.stack([lateral, effective, lateral], axis=-1)
    return state


def is_level(problem: Problem, stage: Stage) -> bool:
    """Whether the water and every change in weight or K0 are horizontal, as K0 stresses need."""
    ground = Ground(problem, stage)
    properties = [
        ground.constant(lambda soil: soil.gamma),
        ground.constant(lambda soil: soil.gamma_sat),
        ground.constant(lambda soil: soil.K0),
        ground.porous + 1.0,
        *(zone.elements for zone in stage.zones),
    ]
    ends, jumps = _jumps(problem, stage, np.column_stack(properties))
    changes = jumps.any(axis=1) & ~(problem.base | problem.sides)
    rise = np.abs(ends[changes, 0, 1] - ends[changes, 1, 1]).max(initial=0)
    for water in stage.water, *(zone.head for zone in stage.zones):
        if isinstance(water, Water) and water.line is not None:
            rise = max(rise, np.ptp(water.line[:, 1]))
    return bool(rise < 1e-6)


def _jumps(problem: Problem, stage: Stage, values: Floats) -> tuple[Floats, Floats]:
    """Every edge's ends, and the values (elements, n) to its right less those to its left."""
    edges = problem.mesh.every_edge
    left, right = (values[b.elements] * b.within(stage.active)[:, None] for b in edges.banks)
    return problem.mesh.nodes[edges.nodes[:, [0, -1]]], right - left


def overburden(problem: Problem, stage: Stage, points: Floats) -> Floats:
    """Total vertical stress, from the weight of the soil and the water above each point."""
    ground, water = Ground(problem, stage), stage.water
    dry = ground.constant(lambda soil: soil.gamma)
    wetting = ground.constant(lambda soil: soil.gamma_sat) - dry
    if stage.zones or stage.seepage:  # the soil is not wet just where the water line says
        own, weights = problem.triangles.points, problem.triangles.weights
        more = ground.unit_weight(np.arange(len(dry)), own) - dry[:, None]
        more -= wetting[:, None] * (own[..., 1] < water.level(own[..., 0]))
        dry += np.round(np.average(more, axis=1, weights=weights), 6)
    return water.pressure(points) + summed_above(problem, stage, points, dry, wetting - water.gamma)


def summed_above(
    problem: Problem, stage: Stage, points: Floats, dry: Floats, wet: Floats
) -> Floats:
    """∫ dy of a value by element, to which `wet` is added below the water line.

    Each change overhead acts on the height below it.
    """
    ends, jumps = _jumps(problem, stage, np.column_stack([dry, wet]))
    order: Ints = np.argsort(points[..., 0], axis=None)
    x, y = points.reshape(-1, 2)[order].T
    level, stress = stage.water.level(x), np.zeros_like(x)
    changes = jumps.any(axis=1)
    for ((x0, y0), (x1, y1)), (dry_jump, wet_jump) in zip(
        ends[changes], jumps[changes], strict=True
    ):
        if x0 == x1:
            continue
        under = slice(*np.searchsorted(x, sorted([x0, x1])))
        height = y0 + (y1 - y0) * (x[under] - x0) / (x1 - x0)
        soil = np.maximum(height - y[under], 0)
        submerged = np.maximum(np.minimum(height, level[under]) - y[under], 0)
        stress[under] += np.sign(x1 - x0) * (dry_jump * soil + wet_jump * submerged)
    return stress[np.argsort(order)].reshape(points.shape[:-1])
