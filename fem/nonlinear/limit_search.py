"""Find the highest level that can be carried: a load factor, or a factor of safety.

Raising the level until the iteration fails would measure the solver and not the soil. Here the
mechanism is driven on, and the level is whatever that takes. A limit is where the level stops
rising while the movement keeps doubling. The model must then come to rest at it.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fem.nonlinear.convergence import Balance
from fem.nonlinear.iteration import ramp, relax
from fem.nonlinear.load_path import Loading, Watch
from fem.nonlinear.path_following import Drive
from fem.nonlinear.plateau import FLAT, Trace
from fem.strips.coupled_strips import Point
from materials.arrays import Floats

_MOST_ITERATIONS = 3000
_MOST_TRAVEL = 2.0  # of the model's height
_REST_ITERATIONS, _LISTENING_ITERATIONS = 150, 40
_EASING = (0.0, 0.007, 0.02)  # of a plateau's level, for the model to come to rest
_BACKING_OFF = (0.0, 0.01, 0.03, 0.1, 0.2, 0.4)  # of the rise, where there was no plateau
_LEEWAYS = (2.0, 4.0, 8.0)  # on a phase's local tolerances, at the first start and each later one
_RETRY = 1.5  # how much the path must grow between attempts to rest at the ceiling
_JUST_BELOW = 0.99
_OVERSHOOT = 1.04  # of the limit, past which the way there is taken again
_RESOLVED = 8  # the fewest elements in which a slide is more than an effect of the mesh
_PLOTTED = 4.0  # times a phase's overall tolerance

Ending = Literal["limit", "ceiling", "still rising"]


@dataclass(frozen=True)
class Limit:
    """`point` is in equilibrium. Unless the ending is "limit", its level is a lower bound."""

    ending: Ending
    point: Point
    curve: list[tuple[float, float]]  # the largest displacement and the level, on the way
    mechanism: Floats  # by slot: the direction in which the model was last moving


def find_limit(
    loading: Loading, start: Point, ceiling: float, watch: Watch, strict: Balance | None = None
) -> Limit:
    """Go up from `start`, which is in equilibrium, but not past `ceiling`.

    `strict` is the test of equilibrium at the ceiling, where that is the end of a phase.
    """
    return _Search(loading, start, ceiling, watch, strict).run()


class _Search:
    def __init__(
        self, loading: Loading, start: Point, ceiling: float, watch: Watch, strict: Balance | None
    ) -> None:
        self._loading, self._start, self._ceiling = loading, start, ceiling
        self._watch, self._strict, self._balance = watch, strict, Balance(loading.system)
        self._drive, self._curve = Drive(loading, start), [(0.0, start.level)]
        self._iterations_left, self._restarts, self._highest = _MOST_ITERATIONS, 0, start.level

    def run(self) -> Limit:
        found: Limit | None = None
        while self._iterations_left:
            ending, level = self._follow()
            if found is not None and level > _JUST_BELOW * found.point.level:
                break
            if ending == "ceiling" or self._rest_near(level):
                found = self._finish(ending)
                phase_is_carried = ending == "ceiling" and self._strict is not None
                if phase_is_carried or not self._hides_a_lower_limit():
                    break
            self._drive.stop()  # so that it takes up whatever is still creeping
            self._restarts += 1
        if found is None:
            return self._back_off()
        # A phase that collapses is wanted as it first reaches its limit, and not metres later.
        astray = self._strict is not None or self._highest > _OVERSHOOT * found.point.level
        return self._retraced(found) if found.ending == "limit" and astray else found

    def _follow(self) -> tuple[Ending, float]:
        """Drive to rest at the ceiling, or to a plateau, or as far as makes any sense."""
        drive, origin, next_rest = self._drive, self._drive.point, 0.0
        trace = Trace(origin.level)
        while self._iterations_left:
            self._iterations_left -= 1
            drive.advance()
            if drive.point.level >= self._ceiling and drive.path >= next_rest:
                if self._rest(self._ceiling, self._strict):
                    return "ceiling", self._ceiling
                next_rest = _RETRY * drive.path
            if trace.add(drive.path, drive.point.level):
                self._note(drive.point)
                travel = self._loading.travel(origin, drive.point) / self._loading.system.height
                level = trace.plateau(travel)
                if level is not None and level < self._ceiling:
                    return "limit", min(level, drive.point.level)
                if not travel < _MOST_TRAVEL:
                    break
        return "still rising", min(drive.point.level, _JUST_BELOW * self._ceiling)

    def _retraced(self, found: Limit) -> Limit:
        """A small mechanism can be slow to show, and the rest is then strained far past the limit.

        Go straight to that limit again, for structural forces that belong to it.
        """
        drive, level = self._drive, found.point.level
        near = self._balance.at(drive.at_stake / 10).holds_overall
        guess = np.zeros_like(drive.velocity)
        drive.resume_from(ramp(self._loading, self._start, level, guess, near, near))
        return replace(found, point=drive.point) if self._rest(level) else found

    def _rest_near(self, level: float) -> bool:
        return any(self._rest(level * (1 - share)) for share in _EASING)

    def _note(self, point: Point) -> None:
        self._watch(point)
        self._highest = max(self._highest, point.level)
        travel = self._loading.travel(self._start, point)
        near = self._balance.at(_PLOTTED * self._drive.at_stake).holds_overall(point)
        if (
            near
            and self._drive.settled
            and point.level < self._ceiling
            and travel > self._curve[-1][0]
        ):
            self._curve.append((travel, point.level))

    def _rest(self, level: float, test: Balance | None = None) -> bool:
        """Hold a level, and see whether the model comes to rest."""
        leeway = _LEEWAYS[min(self._restarts, len(_LEEWAYS) - 1)]
        holds = (test or self._balance.at(self._drive.at_stake / 2, leeway)).holds
        point = relax(self._loading, self._drive.point, level, _REST_ITERATIONS, holds)
        self._drive.resume_from(point)
        return holds(point)

    def _hides_a_lower_limit(self) -> bool:
        """A small slide beside a large one is lost in any tolerance, until all else is still.

        So go a little below the limit, and see whether some body of soil goes on sliding.
        """
        if self._restarts >= len(_LEEWAYS):
            return False
        loading, drive = self._loading, self._drive
        level, still = _JUST_BELOW * drive.point.level, self._balance.at(drive.at_stake, 0.01).holds
        point = relax(loading, drive.point, level, _LISTENING_ITERATIONS, still)
        if still(point):
            return False
        before, point = point, relax(loading, point, level, 10, still)
        moved = point.displacement - before.displacement
        creep = loading.system.unknowns(moved)
        resisted = loading.resistance(point, creep)
        # The work of the imbalance over that of the strength is the share of strength lacking.
        if not FLAT * resisted < creep @ point.residual < resisted / 2:
            return False
        fastest = loading.system.largest(moved).argmax()
        dofs = loading.system.strips[fastest].parts["soil"].dofs
        speeds = np.abs(loading.system.split(moved)[fastest][dofs]).mean(axis=1)
        if (speeds > 0.3 * speeds.max()).sum() < _RESOLVED:
            return False
        drive.resume_from(point)
        return True

    def _back_off(self) -> Limit:
        """No limit was seen, so settle for the highest level at which the model rests."""
        lowest, top = self._start.level, min(self._drive.point.level, self._ceiling)
        for share in _BACKING_OFF if top > lowest else ():
            if self._rest(top - share * (top - lowest)):
                return self._finish("still rising")
        return Limit("still rising", self._start, self._curve[:1], self._mechanism())

    def _finish(self, ending: Ending) -> Limit:
        point = self._drive.point
        # Levels above the last were not stable, and deep dips come from starting again.
        curve = self._curve[:1]
        for travel, level in self._curve[1:]:
            if curve[-1][1] / _OVERSHOOT < level < point.level / _JUST_BELOW:
                curve.append((travel, level))
        curve.append((self._loading.travel(self._start, point), point.level))
        return Limit(ending, point, curve, self._mechanism())

    def _mechanism(self) -> Floats:
        return self._loading.system.scatter(self._drive.velocity)
