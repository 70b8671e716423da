"""Where the head is held within the ground in seepage: by pumping a pit, or in wells and drains."""

import numpy as np

from fem.dofs.connectivity import components, paired
from fem.groundwater.grid import permeability
from fem.problem import Problem, Stage
from materials.arrays import Bools, Floats


def pumped(problem: Problem, stage: Stage) -> Bools:
    """Mark the soil that is pumped dry: above a gentle water line, under a dug floor or inside a
    wall.

    Anywhere else the line is only a guess at the free surface, and a drain there would be unsafe.
    """
    mesh, water, near = problem.mesh, stage.water, problem.mesh.triangulation.tolerance
    if water.line is None or not stage.seepage:
        return np.zeros_like(stage.active)
    x, y = mesh.triangulation.centroids.T

    def gentle(line: Floats) -> Bools:
        rise = np.interp(x + 1e-6, *line.T) - np.interp(x, *line.T)
        return np.abs(rise) <= problem.settings.seepage.gentle * 1e-6

    ground, original = mesh.surface(stage.active), mesh.surface(stage.active | stage.dug)
    chosen = (np.interp(x, *ground.T) < np.interp(x, *original.T) - near) & gentle(ground)
    for left, right in _inside_walls(problem, stage, water.line):
        chosen |= (left < x) & (x < right)
    permeable = permeability(problem, stage).all(axis=1)
    return permeable & chosen & gentle(water.line) & (y > water.level(x))


def held_heads(problem: Problem, stage: Stage) -> Bools:
    """Mark the soil whose given head holds throughout in seepage, as in a well or a drain.

    That is a region's, and that of any other zone which does not run out through an open boundary.
    A layer that does so has its head only there, since that is where it is fed from.
    """
    edges, held = problem.mesh.every_edge, np.zeros_like(stage.active)
    to_the_left = problem.mesh.nodes[edges.nodes[:, 0], 0] < problem.mesh.bounds[:, 0].mean()
    for zone in stage.zones if stage.seepage else ():
        own = zone.elements & stage.active & (zone.head is not None)
        inner = edges.left.within(own) & edges.right.within(own)
        label = components(
            len(own), [paired(edges.left.elements[inner], edges.right.elements[inner])]
        )
        at_edge = label[np.maximum(edges.left.elements, edges.right.elements)]
        left, right, side, base = (
            np.isin(label, at_edge[chosen])
            for chosen in (
                problem.sides & to_the_left,
                problem.sides & ~to_the_left,
                problem.sides & ~problem.closed,
                problem.base & ~problem.closed,
            )
        )
        held |= own & ((zone.voids is not None) | ~(side | base & left & right))
    return held & permeability(problem, stage).all(axis=1)


def _inside_walls(problem: Problem, stage: Stage, line: Floats) -> list[tuple[float, float]]:
    """From each step at a tight wall, to where the line is halfway up again."""
    plates = [plate for plate in stage.acting(problem.plates).values() if plate.tight]
    walls = {x for plate in plates for x in problem.mesh.nodes[plate.path.nodes[:, 0], 0]}
    spans = []
    for index in np.flatnonzero((np.diff(line[:, 0]) == 0) & (np.diff(line[:, 1]) != 0)):
        (x, before), (_, after) = line[index : index + 2]
        if any(abs(x - wall) <= problem.mesh.triangulation.tolerance for wall in walls):
            onward = line[index + 1 :] if after < before else line[index::-1]
            risen = onward[onward[:, 1] > (before + after) / 2, 0]
            end = risen[0] if len(risen) else np.copysign(np.inf, before - after)
            spans.append((min(x, end), max(x, end)))
    return spans
