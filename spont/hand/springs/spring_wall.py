"""The wall as a beam with soil springs on both sides, followed from phase to phase."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from spont.hand.errors import NoEquilibrium, NotConverged
from spont.hand.ground.end_state import EndState, Floats
from spont.hand.springs.beam import Beam, Springs
from spont.hand.springs.bed_moduli import bed_moduli
from spont.hand.walls.situation import Situation
from spont.hand.walls.statics import Span
from spont.hand.walls.wall import Wall
from spont.model.hand import Bed

_ELEMENTS = 120
_ROCK = 1e9  # kN/m per metre, of the base under a wall that reaches it


@dataclass(frozen=True, eq=False)
class SpringState:
    """The state of a wall on springs at the end of a phase, from which the next starts."""

    shape: Floats  # the displacement of each node since the wall was fitted
    origin: Floats  # the shape that displacement is counted from
    bending: Floats  # the force with which the bent wall resists at each node
    mobilised: Floats  # (sides, ends, elements): pressure beyond that at rest, left side first
    supports: dict[str, float] = field(default_factory=dict)  # kN/m; below zero if it is slack
    toe_force: float = 0.0
    spans: tuple[Span, ...] = ()  # in +x
    end_state: EndState | None = None  # that it is in equilibrium with


class SpringWall:
    """One wall as a beam on springs, with nodes that suit all of its `situations`."""

    def __init__(self, wall: Wall, situations: list[Situation], beds: dict[str, Bed]) -> None:
        self._wall, self._beds = wall, beds
        self._on_base = any(situation.reaches_base for situation in situations)
        self.y = _nodes(wall, situations)
        self._beam = Beam(self.y, wall.plate.EI, self._on_base and wall.plate.base == "fixed")

    def unloaded(self) -> SpringState:
        """Give the state of the wall as it is installed: straight, with the soil at rest."""
        return SpringState(0 * self.y, 0 * self.y, 0 * self.y, np.zeros((2, 2, len(self.y) - 1)))

    def advance(self, before: SpringState, situation: Situation, reset: bool) -> SpringState:
        """Find equilibrium in the next situation, or raise `NoEquilibrium` or `NotConverged`.

        The soil keeps what movement has added to its pressure at rest, within the new limits. With
        `reset`, displacement is counted from the start of this phase.
        """
        y, sense = self.y, np.array([1, -1])[:, None, None]
        middles, half = (y[:-1] + y[1:]) / 2, -np.diff(y) / 2
        sides = (situation.behind, situation.front)[:: situation.toward]
        pressures = situation.pressures(y)[:: situation.toward]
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
        others = self._other_springs(before, situation)
        rows = np.vstack([np.column_stack([v.ravel() for v in soil]), *others])
        springs = Springs(rows[:, 0].astype(np.int64), *rows[:, 1:].T)
        if self._beam.collapses(springs):
            raise NoEquilibrium(f"the soil and the supports cannot hold '{self._wall.name}'")
        if (solved := self._beam.solve(before.bending, springs)) is None:
            raise NotConverged(f"no equilibrium was found for '{self._wall.name}'")

        movement, bending = solved
        forces, trial = springs.forces(movement), springs.trial(movement)
        on_soil = forces[: rest.size].reshape(rest.shape)
        supports = {
            prop.name: min(prop.sense * trial[rest.size + index], prop.capacity * prop.per_metre)
            for index, prop in enumerate(situation.props)
        }
        return SpringState(
            shape=before.shape + movement,
            origin=before.shape if reset else before.origin,
            bending=bending,
            mobilised=sense * on_soil / half - rest,
            supports=supports,
            toe_force=float(forces[-1]) if self._on_base else 0.0,
            spans=self._spans(springs, forces, on_soil),
            end_state=situation.state,
        )

    def _node(self, level: float) -> int:
        return int(np.abs(self.y - level).argmin())

    def _other_springs(self, before: SpringState, situation: Situation) -> list[tuple[float, ...]]:
        """List the supports, the loads and the base, each as a row of the fields of `Springs`."""
        rows: list[tuple[float, ...]] = []
        for prop in situation.props:
            node = self._node(prop.level)
            if prop.name in situation.state.jacked:
                force = prop.sense * situation.state.prestress[prop.name] * prop.per_metre
                rows.append((node, force, 0, force, force))
            else:
                start = prop.sense * before.supports.get(prop.name, 0.0)
                limits = sorted([0, prop.sense * prop.capacity * prop.per_metre])
                rows.append((node, start, prop.stiffness, *limits))
        divides = (self.y[:-1] + self.y[1:]) / 2
        applied = situation.applied_forces(np.array([self.y[0], *divides, self.y[-1]]))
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
    """Place nodes downward, through every support and break in pressure that has room for one."""
    size = (wall.top - wall.toe) / _ELEMENTS
    wanted = [prop.level for prop in wall.props]
    wanted += [level for s in situations for load in s.loads for level in (load.top, load.bottom)]
    wanted += [situation.front.level for situation in situations]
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
