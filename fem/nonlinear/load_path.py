"""A family of equilibrium problems with one parameter, the level, and states along it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fem.strips.coupled_strips import Assembly, Histories, Point
from materials.arrays import Floats, totals
from materials.soils.base import EXCESS_PRESSURE
from materials.strength import FULL_STRENGTH, Reduction

_PROBE = 2e-3  # the relative change of F with which its effect is measured


Watch = Callable[[Point], None]  # is shown each step as it is taken


@dataclass(frozen=True)
class Loading:
    """The external force is `base + level × change`, and held slots move `level × movement`.

    The excess pore pressure in each strip rises by `level × drainage`, before any strain.
    Where `weakens` is set, the level is the factor F that divides the strengths.
    """

    system: Assembly
    base: Floats
    change: Floats | None = None
    movement: Floats | None = None
    reduction: Reduction = FULL_STRENGTH
    weakens: bool = False
    drainage: list[Floats] | None = None

    @cached_property
    def push(self) -> Floats:
        """∂ residual / ∂ level, where that is not F."""
        push = np.zeros_like(self.base) if self.change is None else self.change
        if self.drainage is not None:
            push = push + self.system.swelling(self.drainage)
        return self.system.gather(push)

    def reduction_at(self, level: float) -> Reduction:
        return Reduction(level, self.reduction.flow) if self.weakens else self.reduction

    def advance(self, start: Point, step: Floats, level: float) -> Point:
        """The state after a step, by equation, from `start`, which is left as it is."""
        moved = self.system.scatter(step)
        if self.movement is not None:
            moved += (level - start.level) * self.movement
        old = start.histories
        if self.drainage is not None and level != start.level:
            old = _drained(old, self.drainage, level - start.level)
        internal, histories = self.system.respond(old, moved, self.reduction_at(level))
        imbalance = self.base - internal
        if self.change is not None:
            imbalance += level * self.change
        residual = self.system.gather(imbalance)
        return Point(level, start.displacement + moved, histories, imbalance, residual)

    def weakening(self, start: Point, step: Floats, reached: Point) -> Floats:
        """F ∂ residual / ∂F at `reached`: the forces that the yielding soil's strength carries."""
        now = self.reduction_at(reached.level)
        weaker = replace(now, factor=now.factor * (1 + _PROBE))
        probed = replace(self, reduction=weaker, weakens=False).advance(start, step, reached.level)
        return (probed.residual - reached.residual) / _PROBE

    def resistance(self, point: Point, step: Floats) -> float:
        """The work that the yielding soil's strength does against a further step at this level."""
        return float(step @ self.weakening(point, step, self.advance(point, step, point.level)))

    def carried(self, point: Point) -> float:
        """The size of the whole change of load, and of the forces that impose any movement."""
        forces = np.abs(self.push).sum()
        if self.movement is not None:
            imposing = self.system.split(point.imbalance * (self.movement != 0))
            for strip, row in zip(self.system.strips, imposing, strict=True):
                forces += np.abs(totals(strip.freedom.leader, row, 0)).sum()
        return float(forces)

    def travel(self, start: Point, end: Point) -> float:
        """The largest displacement of any node or grout body between two states."""
        return float(self.system.largest(end.displacement - start.displacement).max())


def _drained(histories: Histories, drainage: list[Floats], share: float) -> Histories:
    strips = [own | {"soil": own["soil"].copy()} for own in histories.strips]
    for own, rise in zip(strips, drainage, strict=True):
        own["soil"][..., EXCESS_PRESSURE] += share * rise
    return Histories(strips, histories.waling)
