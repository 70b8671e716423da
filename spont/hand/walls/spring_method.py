"""The wall as a beam with soil springs on both sides, followed from phase to phase."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from spont.hand.ground.end_state import HAIR, Floats, Site
from spont.hand.records import NoEquilibrium
from spont.hand.walls.beam import Beam, Springs
from spont.hand.walls.bed import bed_moduli
from spont.hand.walls.situation import Situation
from spont.hand.walls.statics import Span
from spont.hand.walls.supports import Wall
from spont.model.hand import Bed

_ELEMENTS = 120
_ROCK = 1e9  # kN/m per metre, of the base under a wall that reaches it


class NotConverged(Exception):
    pass


@dataclass(frozen=True, eq=False)
class State:
    shape: Floats  # the displacement of each node since the wall was fitted
    origin: Floats  # the shape that displacement is counted from
    bending: Floats  # the force with which the bent wall resists at each node
    mobilised: Floats  # (sides, ends, elements): pressure beyond that at rest, left side first
    supports: dict[str, float] = field(default_factory=dict)  # kN/m; below zero if it is slack
    toe_force: float = 0.0
    spans: tuple[Span, ...] = ()  # in +x
    site: Site | None = None  # that it is in equilibrium with


class SpringWall:
    def __init__(self, wall: Wall, situations: list[Situation], beds: dict[str, Bed]) -> None:
        self._wall, self._beds = wall, beds
        self._on_base = any(wall.toe < found.front.bottom + HAIR for found in situations)
        self.y = _nodes(wall, situations)
        self._beam = Beam(self.y, wall.plate.EI, self._on_base and wall.plate.base == "fixed")

    def fitted(self) -> State:
        return State(0 * self.y, 0 * self.y, 0 * self.y, np.zeros((2, 2, len(self.y) - 1)))

    def advance(self, before: State, found: Situation, reset: bool) -> State:
        """Soil keeps what movement has added to its pressure at rest, within the new limits."""
        y, sense = self.y, np.array([1, -1])[:, None, None]
        middles, half = (y[:-1] + y[1:]) / 2, -np.diff(y) / 2
        sides = (found.behind, found.front)[:: found.toward]
        pressures = found.pressures(y)[:: found.toward]
        active, rest, passive, moduli = (
            np.repeat(np.array(values)[:, None], 2, axis=1)
            for values in (
                [side.active for side in pressures],
                [side.rest for side in pressures],
                [side.passive for side in pressures],
                [bed_moduli(side, middles, self._wall, self._beds) for side in sides],
            )
        )
        ends = np.arange(len(middles)) + np.arange(2)[:, None]
        limits = sense * active * half, sense * passive * half
        soil = [
            np.broadcast_to(ends, rest.shape),
            sense * np.clip(rest + before.mobilised, active, passive) * half,
            moduli * half,
            np.minimum(*limits),
            np.maximum(*limits),
        ]
        rows = np.vstack([np.column_stack([v.ravel() for v in soil]), *self._others(before, found)])
        springs = Springs(rows[:, 0].astype(np.int64), *rows[:, 1:].T)
        if self._beam.collapses(springs):
            raise NoEquilibrium(f"the soil and the supports cannot hold '{self._wall.name}'")
        if (settled := self._beam.settle(before.bending, springs)) is None:
            raise NotConverged(f"no equilibrium was found for '{self._wall.name}'")

        movement, bending = settled
        forces, trial = springs.forces(movement), springs.trial(movement)
        on_soil = forces[: rest.size].reshape(rest.shape)
        supports = {
            prop.name: min(prop.sense * trial[rest.size + index], prop.capacity * prop.per_metre)
            for index, prop in enumerate(found.props)
        }
        return State(
            before.shape + movement,
            before.shape if reset else before.origin,
            bending,
            sense * on_soil / half - rest,
            supports,
            float(forces[-1]) if self._on_base else 0.0,
            self._spans(springs, forces, on_soil),
            found.site,
        )

    def _node(self, level: float) -> int:
        return int(np.abs(self.y - level).argmin())

    def _others(self, before: State, found: Situation) -> list[tuple[float, ...]]:
        """The supports, then the loads, then the base; each as a row of a spring's values."""
        rows: list[tuple[float, ...]] = []
        for prop in found.props:
            node = self._node(prop.level)
            if prop.name in found.site.jacked:
                force = prop.sense * found.site.prestress[prop.name] * prop.per_metre
                rows.append((node, force, 0, force, force))
            else:
                start = prop.sense * before.supports.get(prop.name, 0.0)
                limits = sorted([0, prop.sense * prop.capacity * prop.per_metre])
                rows.append((node, start, prop.stiffness, *limits))
        divides = (self.y[:-1] + self.y[1:]) / 2
        applied = found.applied(np.array([self.y[0], *divides, self.y[-1]]))
        rows += [(node, force, 0, force, force) for node, force in enumerate(applied) if force]
        if self._on_base:
            rows.append((len(self.y) - 1, before.toe_force, _ROCK, -np.inf, np.inf))
        return rows

    def _spans(self, springs: Springs, forces: Floats, on_soil: Floats) -> tuple[Span, ...]:
        """Soil is spread over its elements, so shear jumps only at supports and loads."""
        y, count = self.y, len(self.y)
        total = np.cumsum(np.bincount(springs.node, forces, count))
        moment = np.concatenate([[0], np.cumsum(total[:-1] * -np.diff(y))])
        spread = np.concatenate([[0], np.cumsum(on_soil.sum(axis=(0, 1)))])
        points = np.bincount(springs.node[on_soil.size :], forces[on_soil.size :], count)
        cuts = np.union1d([0, count - 1], springs.node[on_soil.size :])
        return tuple(
            Span(y[a : b + 1], spread[a : b + 1] + points[: a + 1].sum(), moment[a : b + 1])
            for a, b in pairwise(cuts)
        )


def _nodes(wall: Wall, situations: list[Situation]) -> Floats:
    """Downward, through every support and every break in pressure that is not next to another."""
    size = (wall.top - wall.toe) / _ELEMENTS
    wanted = [prop.level for prop in wall.props]
    wanted += [level for s in situations for load in s.loads for level in (load.top, load.bottom)]
    wanted += [found.front.level for found in situations]
    wanted += [level for s in situations for level in (*s.behind.breaks, *s.front.breaks)]
    kept = [wall.top, wall.toe]
    for level in dict.fromkeys(wanted):
        if wall.toe < level < wall.top and min(abs(level - other) for other in kept) > size / 4:
            kept.append(level)
    stretches = [
        np.linspace(upper, lower, max(round((upper - lower) / size), 1), endpoint=False)
        for upper, lower in pairwise(sorted(kept, reverse=True))
    ]
    return np.concatenate([*stretches, [wall.toe]])
