"""Shear and moment in a wall under a known pressure, reckoned from the top down."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spont.hand.ground.end_state import Floats
from spont.hand.walls.situation import Situation

_CELL = 0.01  # m
_MOST_CELLS = 10_000


@dataclass(frozen=True)
class Span:
    """Shear in kN/m and moment in kNm/m along a part of a wall.

    Shear is the force above a level, toward the pit, and moment is that force's moment.
    """

    y: Floats  # downward
    shear: Floats
    moment: Floats


@dataclass(frozen=True)
class PressureDiagram:
    """A pressure on a wall, in kPa, that is constant in each cell between two edges."""

    edges: Floats  # downward
    pressure: Floats  # toward the pit, on each cell

    @cached_property
    def shear(self) -> Floats:
        """The resultant of the pressure above each edge, in kN/m."""
        return np.cumsum([0, *(-np.diff(self.edges) * self.pressure).tolist()])

    @cached_property
    def moment(self) -> Floats:
        """The moment about each edge of the pressure above it, in kNm/m."""
        mean = (self.shear[:-1] + self.shear[1:]) / 2
        return np.concatenate([[0], np.cumsum(-np.diff(self.edges) * mean)])

    def about(self, level: float) -> Floats:
        """Give the moment about `level` of the pressure above each edge, in kNm/m.

        It is positive if it turns the toe into the pit.
        """
        return self.shear * (level - self.edges) - self.moment

    def at(self, values: Floats, level: float) -> float:
        """Interpolate values that are given at the edges to one level."""
        return float(np.interp(-level, -self.edges, values))

    def between(self, top: float, bottom: float) -> "PressureDiagram":
        """Cut out the part of the diagram between two levels."""
        inner = self.edges[(self.edges < top - 1e-9) & (self.edges > bottom + 1e-9)]
        edges = np.concatenate([[top], inner, [bottom]])
        cells = np.searchsorted(-self.edges, -(edges[:-1] + edges[1:]) / 2) - 1
        return PressureDiagram(edges, self.pressure[np.clip(cells, 0, len(self.pressure) - 1)])

    def span(self, shear: float = 0.0, moment: float = 0.0) -> Span:
        """Integrate the pressure into a span that has this shear and moment at its top."""
        depth = self.edges[0] - self.edges
        return Span(self.edges, self.shear + shear, self.moment + moment + shear * depth)

    def balance(self, driving: Floats, toe: float) -> float | None:
        """Find the level where the moment `driving`, given at each edge, has fallen to zero.

        Gives −inf if it never does, and None if nothing drives. A balance above the toe does not
        count if weaker soil undoes it before the toe is reached.
        """
        drives = driving > 1e-9
        ends = np.flatnonzero(drives[:-1] & ~drives[1:])
        steps = np.diff(self.edges)[ends] * driving[ends] / -np.diff(driving)[ends]
        levels = self.edges[ends] + steps
        if self.at(driving, toe) > 1e-9:
            return float(levels[levels <= toe].max(initial=-np.inf))
        return float(levels[levels >= toe - _CELL].min()) if (levels >= toe - _CELL).any() else None


def cell_edges(situation: Situation, *breaks: float) -> Floats:
    """Divide the height into cells, with an edge at each of `breaks` and each change of soil.

    The edges run from the top of the wall down to the base of the model, or to elastic ground.
    """
    wall, sides = situation.wall, (situation.behind, situation.front)
    firm = [s.top for side in sides for s in side.between(wall.toe, -np.inf) if s.soil.is_elastic]
    bottom = max(situation.front.bottom, wall.top - 10 * (wall.top - wall.toe), *firm)
    count = min(int((wall.top - bottom) / _CELL) + 2, _MOST_CELLS)
    levels = [*breaks, wall.toe, *sides[0].breaks, *sides[1].breaks]
    even = np.linspace(bottom, wall.top, count)
    edges = np.concatenate([even, np.clip(levels, bottom, wall.top)])
    return np.unique(edges.round(7))[::-1]


def net_pressure(
    situation: Situation, edges: Floats, arching: Floats | float = 0.0
) -> PressureDiagram:
    """Take the passive pressure from the active, and add the loads on the wall.

    Resistance above the highest driving pressure is never mobilised, so it is left out.
    """
    behind, front = situation.pressures(edges, arching)
    net = behind.active - front.passive + situation.applied_pressure(edges)
    if (net > 0).any() and (net[edges[1:] >= situation.front.surface.min() - 1e-6] > 0).any():
        net[: (net > 0).argmax()] = 0
    return PressureDiagram(edges, net)
