"""Let time pass: excess pore pressure drains, and the soil follows.

Steps are taken by the two-step backward formula (BDF2), and grow while the pressure keeps to a
straight line.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fem.nonlinear.convergence import Balance, size
from fem.nonlinear.iteration import correct
from fem.nonlinear.load_path import Loading
from fem.procedures.delayed_failure import SlideWatch
from fem.procedures.static_phase import Outcome, come_to_rest
from fem.strips.coupled_strips import Assembly, Point
from fem.system.consolidating_section import CoupledSystem
from materials.arrays import Floats
from materials.soils import base as soil

_FIRST_STEP = 0.01  # of the whole time, at most
_BEND = 0.012  # by which a step may leave the line of the one before, as a share of the pressure
_GROWTH = 2.0
_GRADUAL_STEPS = 8  # at least
_SPENT = 0.01  # of the pressure: one step takes the rest
_STALE = 3.0  # times longer a step may be than the one that the factor is for
_NEAR_FAILURE = 0.1  # of the time so far, for each step
_ITERATIONS = 15
_UNSETTLED = 3.0  # times a phase's overall tolerance, past which a step is brought to rest


@dataclass(frozen=True)
class Moment:
    """Lists are by strip. Volumes are per metre of the whole wall, since the wait began."""

    time: float
    point: Point
    pressures: list[Floats]  # (soil rows, nodes): the excess
    outflow: float  # through the open faces
    squeezed: float  # out of the soil
    margin: float | None = None  # the share of its excess that it can lose, if not all


def consolidate(
    system: Assembly,
    start: Point,
    days: float,
    gradual: Loading | None,
    watch: Callable[[Moment], None],
) -> tuple[Outcome, Moment]:
    """`gradual` is a change to spread over the time. The outcome's fraction is of that time."""
    coupled = {strip: CoupledSystem(strip) for strip in set(system.strips)}
    strips = [coupled[strip] for strip in system.strips]
    for careful in False, True:  # a small slide shows only at the end; then find when it began
        wait = _Wait(strips, system, start, days, gradual)
        outcome = wait.run(careful, watch)
        system.iterations += wait.system.iterations
        if outcome.status == "converged" or wait.slid:
            break
    return outcome, wait.now


class _Wait:
    def __init__(
        self,
        strips: list[CoupledSystem],
        undrained: Assembly,
        start: Point,
        days: float,
        gradual: Loading | None,
    ) -> None:
        self.system = Assembly([*strips], undrained.widths, undrained.waling)
        self._strips, self._waters = strips, [strip.water for strip in strips]
        self._shares = undrained.widths / undrained.widths.sum()
        self._start, self._days, self._gradual = start, days, gradual
        self._balance, self._slides = Balance(self.system), SlideWatch(undrained)
        self.slid = False
        self.now = Moment(0.0, start, self._at_nodes(start), 0.0, 0.0)
        self._scale = self._mean(_pressures(start))
        self._peak = max(np.abs(p).max() for p in _pressures(start))
        # Of the latest step: its length, its displacement, and what it did to the water.
        self._length, self._step, self._outflow = 0.0, np.zeros(self.system.count), 0.0
        self._lost = self._risen = [np.zeros_like(p) for p in _pressures(start)]

    def run(self, careful: bool, watch: Callable[[Moment], None]) -> Outcome:
        watch(self.now)
        end, longest = self._days, self._days / _GRADUAL_STEPS
        if self._gradual is None:
            end = longest = min(end, max(water.whole_time for water in self._waters))
        length = min(_FIRST_STEP * end, *(water.early_time for water in self._waters))
        if end < min(water.cell_time for water in self._waters) / 10:
            length = longest
        while self.now.time < end and (self._scale or self._gradual):
            left = end - self.now.time
            length = left / math.ceil(left / min(length, longest) - 1e-6)
            time, before = (end if length >= left else self.now.time + length), self.now.time
            outcome, bend = self._advance(time, careful or time == end)
            watch(self.now)
            if outcome.status != "converged":
                return replace(outcome, fraction=self.now.time / self._days)
            length *= float(np.clip((_BEND / bend) ** 0.5, 1, _GROWTH)) if before else 1.0
            if self.now.margin is not None:  # go slowly, to find the day
                length = min(length, max(self.now.margin, _NEAR_FAILURE) * self.now.time)
            elif self._is_spent():
                length, self._length = longest, 0.0
        if self.now.time < self._days:
            self.now = replace(self.now, time=self._days)
            watch(self.now)
        return Outcome("converged", 1.0, replace(self.now.point, level=1.0))

    def _advance(self, time: float, strictly: bool) -> tuple[Outcome, float]:
        """One step, and how far it bends from the one before."""
        start, length = replace(self.now.point, level=0.0), time - self.now.time
        growth = length / self._length if self._length else 0.0
        memory, span = growth**2 / (1 + 2 * growth), length * (1 + growth) / (1 + 2 * growth)
        old = _pressures(start)
        self._set_span(span)
        drainage = [
            water.rise(water.storage * p - memory * lost) - p
            for water, p, lost in zip(self._waters, old, self._lost, strict=True)
        ]
        loading = self._loading(time, drainage)

        def near(point: Point) -> bool:
            return self._tolerance(loading, start, point).holds_overall(point)

        point, _ = correct(loading, start, growth * self._step, 1.0, near, _ITERATIONS)
        outcome, strict = Outcome("converged", 1.0, point), self._tolerance(loading, None, point)
        if strictly or not strict.widened(_UNSETTLED).holds_overall(point):
            outcome = come_to_rest(loading, start, point, strict, lambda _: None)
        if outcome.status == "converged" and loading.change is not None:
            external, last = loading.base + loading.change, time == self._days
            if slide := self._slides.slide(start, outcome.point, time, external, last):
                outcome, self.slid = replace(outcome, status="collapsed", collapse=slide), True

        point, new = outcome.point, _pressures(outcome.point)
        moved = point.displacement - start.displacement
        risen = [after - before for after, before in zip(new, old, strict=True)]
        self._scale = max(self._scale, self._mean(new))
        bend = self._mean([a - growth * b for a, b in zip(risen, self._risen, strict=True)])
        self._lost = [
            -strip.dilation(row) - strip.water.storage * rise
            for strip, row, rise in zip(self._strips, self.system.split(moved), risen, strict=True)
        ]
        nodal = self._at_nodes(point)
        rates = [water.outflow(p, P) for water, p, P in zip(self._waters, new, nodal, strict=True)]
        self._outflow = memory * self._outflow + span * float(self._shares @ rates)
        self._length, self._step, self._risen = length, self.system.unknowns(moved), risen
        self.now = Moment(
            time - (1 - outcome.fraction) * length,
            point,
            nodal,
            self.now.outflow + self._outflow,
            self.now.squeezed + self._integral(self._lost),
            self._slides.margin,
        )
        return outcome, max(bend / (self._scale or 1.0), 1e-9)

    def _set_span(self, span: float) -> None:
        for strip in set(self._strips):
            strip.water.start_step(span)
        # A factor for a shorter step is too stiff, which only slows the iteration.
        if not all(0.9 < span / strip.factored_span < _STALE for strip in self._strips):
            self.system.expire_factors()

    def _loading(self, time: float, drainage: list[Floats]) -> Loading:
        whole, external = self._gradual, self.system.external
        if whole is None or whole.change is None:
            return Loading(self.system, external, np.zeros_like(external), drainage=drainage)
        done, share = self.now.time / self._days, (time - self.now.time) / self._days
        movement = None if whole.movement is None else share * whole.movement
        base = whole.base + done * whole.change
        return Loading(self.system, base, share * whole.change, movement, drainage=drainage)

    def _tolerance(self, loading: Loading, since: Point | None, point: Point) -> Balance:
        """For what has changed since the step began, or else since the wait did."""
        before = _pressures(since or self._start)
        risen = [a - b for a, b in zip(_pressures(point), before, strict=True)]
        whole = self._gradual if since is None and self._gradual else loading
        change = size(self.system.gather(self.system.swelling(risen)))
        change += replace(whole, drainage=None).carried(point)
        return self._balance.at(change).beyond(self._start)

    def _is_spent(self) -> bool:
        left = _pressures(self.now.point)
        low = max(np.abs(p).max() for p in left) < _SPENT * self._peak
        return low and self._mean(left) < _SPENT * self._scale

    def _at_nodes(self, point: Point) -> list[Floats]:
        return [w.at_nodes(p) for w, p in zip(self._waters, _pressures(point), strict=True)]

    def _mean(self, values: list[Floats]) -> float:
        return self._integral([np.abs(own) for own in values])

    def _integral(self, values: list[Floats]) -> float:
        sums = [(w.weights * own).sum() for w, own in zip(self._waters, values, strict=True)]
        return float(self._shares @ sums)


def _pressures(point: Point) -> list[Floats]:
    return [strip["soil"][..., soil.EXCESS_PRESSURE] for strip in point.histories.strips]
