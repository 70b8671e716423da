"""The spaces without soil whose water is not the water line's, stored so that they can be drawn."""

from collections.abc import Iterator

import numpy as np
import shapely

from fem.groundwater.given import free_water_level
from fem.problem import Problem, Stage
from meshing.triangulation import Floats, Ints
from spont.results.records import Void

_NEAR = 1e-6  # m
_HALVINGS = 30


def voids_of(problem: Problem, stage: Stage) -> list[Void]:
    """Give each emptied part of a region that is dry or has its own head, with its water level."""
    mesh, found = problem.mesh, []
    for elements in _under_one_rule(stage):
        corners = mesh.nodes[mesh.elements[elements, :3]]
        area = shapely.simplify(shapely.coverage_union_all(shapely.polygons(corners)), _NEAR)
        for part in shapely.get_parts(area):
            left, bottom, right, top = part.bounds
            x = np.unique(np.clip(corners[..., 0], left, right))
            # Just to each side of every corner, since a water line may have a step there.
            x = np.column_stack([x[:-1] + _NEAR, x[1:] - _NEAR]).ravel()
            level = _surface(stage, elements[:1], x, bottom, top)
            line = shapely.simplify(shapely.linestrings(x, level), 10 * _NEAR)
            found.append(
                Void(
                    outline=[shapely.get_coordinates(ring) for ring in shapely.get_rings(part)],
                    water=shapely.get_coordinates(line) if level.max() > bottom + _NEAR else None,
                )
            )
    return found


def _under_one_rule(stage: Stage) -> Iterator[Ints]:
    """Group the empty elements by the last zone that they are in, and by whether they were then."""
    rule = np.full(len(stage.active), -1)
    for number, zone in enumerate(stage.zones):
        if zone.voids is not None and zone.head is not None:
            rule = np.where(zone.elements & ~stage.active, 2 * number + zone.voids, rule)
    return (np.flatnonzero(rule == own) for own in np.unique(rule[rule >= 0]))


def _surface(stage: Stage, void: Ints, x: Floats, bottom: float, top: float) -> Floats:
    """Find the level at each x where the pressure ends. A head may vary with the level."""

    def head(y: Floats) -> Floats:
        return free_water_level(stage, void, np.column_stack([x, y])[None])[0]

    low, high = np.full_like(x, bottom), np.full_like(x, top)
    over = head(high)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        wet = head(middle) > middle
        low, high = np.where(wet, middle, low), np.where(wet, high, middle)
    return np.where(over >= top, over, low.round(6))
