"""All that is solved as one: strips of wall, side by side, and the waling that joins them.

A plain section is an assembly of one strip, a metre wide. Vectors hold each strip's in turn, and
then the waling's own nodes. Forces are for a strip's whole width, which keeps the equations
symmetric.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fem.dofs.scatter import Places
from fem.problem import Stage
from fem.state import State
from fem.strips.waling import FittedWaling, WalingHistory
from fem.system.iteration_matrix import Stiffness, shared_stiffnesses
from fem.system.section import PartHistories, System
from fem.threads import each
from materials.arrays import Floats, Ints
from materials.strength import Reduction
from materials.structural import spring


@dataclass(frozen=True)
class Histories:
    strips: list[PartHistories]
    waling: WalingHistory | None


@dataclass(frozen=True)
class Point:
    """A state at some level, in equilibrium or not."""

    level: float
    displacement: Floats  # by slot
    histories: Histories
    imbalance: Floats  # by slot
    residual: Floats  # by equation


class Assembly:
    """Strips that are alike in this phase should be one `System`, and then share its factor."""

    def __init__(
        self,
        strips: list[System],
        widths: Floats | None = None,
        waling: FittedWaling | None = None,
        places: Ints | None = None,
    ) -> None:
        """With `places`, these are only some of the waling's strips, and it is held at the rest."""
        self.strips, self.waling = strips, waling
        self.widths: Floats = np.ones(len(strips)) if widths is None else widths
        self.height = float(np.ptp(strips[0].problem.mesh.bounds[:, 1]))
        self.iterations = 0
        self._stride = strips[0].slots.count
        starts = np.cumsum([0, *(strip.freedom.count for strip in strips)])
        self.spans = [slice(a, b) for a, b in pairwise(starts)]
        self._distinct = list(dict.fromkeys(strips))
        self._stiffnesses: list[Stiffness] = []  # by strip, from the first solve on

        own = np.zeros(0, bool)  # for each node that is the waling's own, whether it is held
        if waling is not None:
            self._waling_slots = np.full(len(waling.waling.nodes), -1)
            in_strips = self._stride * np.arange(len(strips)) + 2 * waling.waling.wall_node
            every = waling.waling.strip_nodes
            self._strip_nodes = every if places is None else every[places]
            self._waling_slots[self._strip_nodes] = in_strips
            held = waling.waling.held | np.isin(np.arange(len(self._waling_slots)), every)
            own = held[self._waling_slots < 0]
            self._waling_slots[self._waling_slots < 0] = self._stride * len(strips) + np.arange(
                len(own)
            )
        self.count = int(starts[-1] + (~own).sum())
        numbers = [
            np.where(
                strip.freedom.equation < strip.freedom.count,
                strip.freedom.equation + start,
                self.count,
            )
            for strip, start in zip(strips, starts, strict=False)
        ]
        numbers.append(np.where(own, self.count, starts[-1] + np.cumsum(~own) - 1))
        self._equation: Ints = np.concatenate(numbers)  # `count` where there is none
        self._places = Places(self._equation)
        self.external = self.forces(lambda strip: strip.external)

    def joined(self, by_strip: list[Floats]) -> Floats:
        """One vector by slot, with nothing at the waling's own nodes."""
        return np.concatenate(
            [*by_strip, np.zeros(len(self._equation) - self._stride * len(by_strip))]
        )

    def split(self, vector: Floats) -> Floats:
        """A (strips, slots) view."""
        return vector[: self._stride * len(self.strips)].reshape(-1, self._stride)

    def forces(self, per_metre: Callable[[System], Floats]) -> Floats:
        once = {strip: per_metre(strip) for strip in self._distinct}
        return self.joined(
            [w * once[strip] for strip, w in zip(self.strips, self.widths, strict=True)]
        )

    def swelling(self, pressures: list[Floats]) -> Floats:
        """The push of a pore pressure, (soil rows, points) in each strip."""
        pushes = zip(self.strips, self.widths, pressures, strict=True)
        return self.joined([width * strip.swelling(own) for strip, width, own in pushes])

    def gather(self, force: Floats) -> Floats:
        """Forces by equation, from forces by slot."""
        return self._places.add(force, np.zeros(self.count))

    def scatter(self, displacement: Floats) -> Floats:
        """Displacements by slot, from displacements by equation."""
        return self._places.pick(displacement)

    def unknowns(self, displacement: Floats) -> Floats:
        """The reverse of `scatter`."""
        values = np.zeros(self.count + 1)
        values[self._equation] = displacement
        return values[:-1]

    def largest(self, displacement: Floats) -> Floats:
        """In each strip."""
        return np.array([self.strips[0].slots.largest(row) for row in self.split(displacement)])

    def respond(
        self, old: Histories, step: Floats, reduction: Reduction
    ) -> tuple[Floats, Histories]:
        """The internal force and the new histories after a displacement step."""
        internal, waling = np.zeros_like(step), None
        steps, forces = self.split(step), self.split(internal)

        def in_strip(i: int) -> PartHistories:
            strip, width = self.strips[i], self.widths[i]
            return strip.respond(old.strips[i], steps[i], reduction, forces[i], width)

        histories = each(in_strip, range(len(self.strips)))
        if self.waling is not None and old.waling is not None:
            force, waling = self.waling.respond(old.waling, step[self._waling_slots])
            internal[self._waling_slots] += force
        return internal, Histories(histories, waling)

    def solve(self, residual: Floats, histories: Histories) -> Floats:
        """The elastic displacement under a force, both by equation, from a state's histories."""
        self.iterations += 1
        solution = np.zeros_like(residual)
        self._stiffnesses = self._stiffnesses or shared_stiffnesses(self.strips, histories.strips)
        sharing: dict[Stiffness, list[PartHistories]] = {}
        for stiffness, own in zip(self._stiffnesses, histories.strips, strict=True):
            sharing.setdefault(stiffness, []).append(own)
        factors = {stiffness: stiffness.factor(own) for stiffness, own in sharing.items()}

        def in_strip(i: int) -> None:
            factor, span = factors[self._stiffnesses[i]], self.spans[i]
            solution[span] = factor.solve(residual[span], 1 / self.widths[i])

        each(in_strip, range(len(self.strips)))
        if self.waling is not None and histories.waling is not None:
            self._join(self.waling, histories.waling, residual, solution)
        return solution

    def expire_factors(self) -> None:
        for stiffness in self._stiffnesses:
            stiffness.expire()

    def _join(
        self, fitted: FittedWaling, history: WalingHistory, residual: Floats, solution: Floats
    ) -> None:
        """To the beam each strip is a spring. Solve that, and give the strips the beam's forces."""
        equations = self._equation[self._waling_slots]
        free = np.flatnonzero(equations < self.count)
        springs, forces = np.zeros(len(equations)), Places(equations).pick(residual)
        shapes = []
        for stiffness, width, span, node in zip(
            self._stiffnesses, self.widths, self.spans, self._strip_nodes, strict=True
        ):
            if equations[node] < self.count:
                shape = stiffness.influence(local := equations[node] - span.start)
                springs[node] = width / shape[local]
                forces[node] = springs[node] * solution[equations[node]]
                shapes.append((span, node, shape, shape[local]))
        matrix = (fitted.stiffness(history) + np.diag(springs))[np.ix_(free, free)]
        movement = np.zeros(len(equations))
        movement[free] = np.linalg.solve(matrix, forces[free])
        for span, node, shape, unit in shapes:
            solution[span] += shape * ((movement[node] - solution[equations[node]]) / unit)
        solution[equations[free]] = movement[free]

    def point(self, states: list[State], waling: WalingHistory | None, level: float) -> Point:
        strips = [strip.histories(state) for strip, state in zip(self.strips, states, strict=True)]
        histories = Histories(strips, None if self.waling is None else self.waling.fitted(waling))
        imbalance = self.joined(
            [w * state.imbalance for w, state in zip(self.widths, states, strict=True)]
        )
        displacement = self.joined([state.displacement for state in states])
        return Point(level, displacement, histories, imbalance, self.gather(imbalance))

    def states(self, point: Point) -> list[State]:
        rows = self.split(point.displacement), point.histories.strips, self.split(point.imbalance)
        return [
            strip.state(displacement, histories, imbalance / width)
            for strip, width, displacement, histories, imbalance in zip(
                self.strips, self.widths, *rows, strict=True
            )
        ]

    def locked(self) -> "Assembly":
        """With the jacks taken off, so that prestressed members act as springs."""
        if not any(strip.stage.prestress for strip in self._distinct):
            return self
        return self.restaged(lambda stage: replace(stage, prestress={}))

    def restaged(self, change: Callable[[Stage], Stage]) -> "Assembly":
        """With the same unknowns."""
        changed = {strip: System(strip.problem, change(strip.stage)) for strip in self._distinct}
        return Assembly([changed[strip] for strip in self.strips], self.widths, self.waling)

    def only(self, places: Ints) -> "Assembly":
        some = Assembly([self.strips[i] for i in places], self.widths[places], self.waling, places)
        some._stiffnesses = [self._stiffnesses[i] for i in places]
        return some

    def part_way(self, before: Point, point: Point) -> Point:
        """A point in a phase, with the force that each jack has applied so far."""
        strips = []
        for strip, old, new in zip(
            self.strips, before.histories.strips, point.histories.strips, strict=True
        ):
            if strip.stage.prestress:
                jacked = [
                    name in strip.stage.prestress
                    for name in strip.stage.acting(strip.problem.supports)
                ]
                forces = new["supports"].copy()
                lacking = (forces - old["supports"])[jacked, :, spring.FORCE] * (1 - point.level)
                forces[jacked, :, spring.FORCE] -= lacking
                new = new | {"supports": forces}
            strips.append(new)
        return replace(point, histories=Histories(strips, point.histories.waling))
