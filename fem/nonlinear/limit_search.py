"""Find the highest load factor that can be carried: a limit load, or a factor of safety.

To raise the load until the iteration fails would measure the solver, and not the soil. Here the
mechanism is kept moving, and a limit is where dλ/du = 0 while the movement u grows fourfold. The
model must then come to rest at that λ.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fem.ground.properties import Ground
from fem.nonlinear.convergence import ConvergenceCriteria
from fem.nonlinear.iteration import relax
from fem.nonlinear.load_path import LoadPath, Observer, unobserved
from fem.nonlinear.path_following import PathFollower
from fem.nonlinear.plateau import PlateauDetector
from fem.nonlinear.step_control import apply_load
from fem.strips.solution import Solution
from fem.system.local_criteria import norm
from materials.arrays import Floats

Ending = Literal["limit", "ceiling", "still rising", "diverged"]


@dataclass(frozen=True)
class Limit:
    """The end of a limit search. Unless the ending is "limit", it is a lower bound."""

    path: LoadPath
    ending: Ending
    solution: Solution  # in equilibrium
    curve: list[tuple[float, float]]  # the largest displacement and the load factor, on the way
    mechanism: Floats  # by DOF: the direction in which the model was last moving

    @property
    def load_factor(self) -> float:
        """The load factor, or the factor of safety, that was reached."""
        return self.solution.load_factor


def find_limit(
    path: LoadPath,
    start: Solution,
    ceiling: float,
    observe: Observer,
    at_ceiling: ConvergenceCriteria | None = None,
    for_forces: bool = True,
) -> Limit:
    """Raise the load factor from `start`, which is in equilibrium, but not past `ceiling`.

    Where the ceiling is the end of a phase, `at_ceiling` has the criteria of that phase. Unless the
    search is `for_forces`, only the load factor and the mechanism are wanted, which saves work.
    """
    try:
        return _Search(path, start, ceiling, observe, at_ceiling).run(for_forces)
    except ArithmeticError:
        # A softened gap that slams shut is the usual cause. A stiff matrix is slower, but safe.
        if sum(matrix.stop_softening() for matrix in set(path.system.matrices)):
            return find_limit(path, start, ceiling, observe, at_ceiling, for_forces)
        if at_ceiling is not None:
            raise  # and so ends the phase
        return Limit(path, "diverged", start, [(0.0, start.load_factor)], 0 * start.displacement)


class _Search:
    def __init__(
        self,
        path: LoadPath,
        start: Solution,
        ceiling: float,
        observe: Observer,
        at_ceiling: ConvergenceCriteria | None,
    ) -> None:
        self._path, self._start, self._ceiling, self._observe = path, start, ceiling, observe
        self._at_ceiling, self._criteria = at_ceiling, ConvergenceCriteria(path.system)
        self._follower, self._curve = PathFollower(path, start), [(0.0, start.load_factor)]
        self._settings, self._highest = path.system.settings.limit, start.load_factor
        self._iterations_left, self._restarts = self._settings.most_iterations, 0

    def run(self, for_forces: bool) -> Limit:
        found: Limit | None = None
        settings, in_a_phase = self._settings, self._at_ceiling is not None
        while self._iterations_left:
            ending, reached = self._follow()
            if found is not None and reached > settings.just_below * found.load_factor:
                found = self._descended(found)
                break
            if ending == "ceiling" or any(self._rest(reached * (1 - s)) for s in settings.easing):
                found = self._finish(ending)
                if ending == "ceiling" and in_a_phase:
                    break
                if self._restarts >= len(settings.leeways):
                    found = self._descended(found)
                    break
                if not self._lack(settings.just_below * found.load_factor):
                    break
            self._follower.restart()  # so that it takes up whatever is still sliding
            self._restarts += 1
        if found is None:
            return self._back_off()
        # A phase that collapses is wanted as it first reaches its limit, and not metres later.
        overshot = in_a_phase or self._highest > settings.overshoot * found.load_factor
        return (
            self._retraced(found) if found.ending == "limit" and overshot and for_forces else found
        )

    def _follow(self) -> tuple[Ending, float]:
        """Go on to equilibrium at the ceiling, or to a plateau, or as far as makes any sense."""
        follower, settings, origin = self._follower, self._settings, self._follower.solution
        detector, next_try = PlateauDetector(origin.load_factor, settings), 0.0
        while self._iterations_left:
            self._iterations_left -= 1
            follower.advance()
            if follower.solution.load_factor >= self._ceiling and follower.arc_length >= next_try:
                if self._rest(self._ceiling, self._at_ceiling):
                    return "ceiling", self._ceiling
                next_try = settings.retry * follower.arc_length
            if detector.add(follower.arc_length, follower.solution.load_factor):
                self._record(follower.solution)
                travel = self._path.travel(origin, follower.solution) / self._path.system.height
                plateau = detector.plateau(travel)
                balanced = (
                    norm(follower.solution.residual)
                    < settings.unbalanced * follower.reference_force
                )
                if plateau is not None and plateau < self._ceiling and balanced:
                    return "limit", min(plateau, follower.solution.load_factor)
                if not travel < settings.most_travel:
                    break
        highest = settings.just_below * self._ceiling
        return "still rising", min(follower.solution.load_factor, highest)

    def _retraced(self, found: Limit) -> Limit:
        """Go straight to the limit again, for structural forces that belong to it.

        A small mechanism can be slow to show, and the rest is then strained far past the limit.
        """
        follower, limit = self._follower, found.load_factor
        near = self._criteria.for_load(follower.reference_force / 10)
        guess = np.zeros_like(follower.velocity)
        again = apply_load(
            self._path, self._start, limit, guess, near, unobserved, self._settings.retracing_steps
        )
        follower.resume_from(again)
        return replace(found, solution=follower.solution) if self._rest(limit) else found

    def _record(self, solution: Solution) -> None:
        self._observe(solution)
        self._highest = max(self._highest, solution.load_factor)
        travel = self._path.travel(self._start, solution)
        near = self._criteria.for_load(self._settings.plotted * self._follower.reference_force)
        onward = solution.load_factor < self._ceiling and travel > self._curve[-1][0]
        if onward and self._follower.under_way and near.met_overall(solution):
            self._curve.append((travel, solution.load_factor))

    def _rest(self, load_factor: float, criteria: ConvergenceCriteria | None = None) -> bool:
        """Hold a load factor, and say whether the model comes to rest."""
        follower, settings = self._follower, self._settings
        leeway = settings.leeways[min(self._restarts, len(settings.leeways) - 1)]
        met = (criteria or self._criteria.for_load(follower.reference_force / 2, leeway)).met
        solution = relax(self._path, follower.solution, load_factor, met, settings.relaxation)
        follower.resume_from(solution)
        return met(solution)

    def _descended(self, found: Limit) -> Limit:
        """Take off the strength that a slide below the limit lacks, until it stops.

        It is for a slide that following could not lead to. With ψ < φ, bands never quite stop.
        In cohesive soil, a slide may come of gaps and cracks that opened only beyond the limit.
        """
        if self._path.reduction.flow == "non-associated" or not self._path.reduces_strength:
            return found
        factor = self._settings.just_below * found.load_factor
        self._follower.resume_from(found.solution)
        for _ in range(self._settings.descents):
            if not (lack := self._lack(factor, self._settings.cohesionless)):
                break
            factor *= 1 - min(lack, self._settings.longest_descent)
        top = self._settings.just_below * found.load_factor
        lower = self._start.load_factor < factor < top and self._rest(factor)
        return replace(self._finish("limit"), mechanism=found.mechanism) if lower else found

    def _lack(self, below: float, most_cohesion: float = np.inf) -> float:
        """Give the share of strength that a slide lacks at a load factor, or 0 if none goes on.

        A small slide beside a large one is lost in any tolerance, until all else is still.
        """
        path, follower, settings = self._path, self._follower, self._settings
        still = self._criteria.for_load(follower.reference_force, 0.01).met
        before = relax(path, follower.solution, below, still, settings.listening)
        if still(before):
            return 0.0
        after = relax(path, before, below, still, 10)
        moved = after.displacement - before.displacement
        step = path.system.numbering.unknowns(moved)
        resisted = path.plastic_work(after, step)
        # The work of the residual over that of the strength is the share of strength lacking.
        if not settings.flat * resisted < step @ after.residual < resisted / 2:
            return 0.0
        fastest = path.system.largest(moved).argmax()
        section = path.system.sections[fastest]
        speeds = np.abs(path.system.numbering.split(moved)[fastest][section.soil.dofs]).mean(axis=1)
        sliding = section.soil.rows[speeds > 0.3 * speeds.max()]
        ground = Ground(section.problem, section.stage)
        c = ground.constant(lambda soil: soil.strength.c if soil.strength else 0.0)[sliding]
        if len(sliding) < settings.resolved or np.median(c) > most_cohesion:
            return 0.0
        follower.resume_from(after)
        return float(step @ after.residual / resisted)

    def _back_off(self) -> Limit:
        """No limit was seen, so give the highest load factor at which the model rests."""
        lowest, top = (
            self._start.load_factor,
            min(self._follower.solution.load_factor, self._ceiling),
        )
        for share in self._settings.backing_off if top > lowest else ():
            if self._rest(top - share * (top - lowest)):
                return self._finish("still rising")
        return Limit(self._path, "still rising", self._start, self._curve[:1], self._mechanism())

    def _finish(self, ending: Ending) -> Limit:
        end, settings, curve = self._follower.solution, self._settings, self._curve[:1]
        # Points above the last were not stable, and deep dips come from starting again.
        for travel, factor in self._curve[1:]:
            if curve[-1][1] / settings.overshoot < factor < end.load_factor / settings.just_below:
                curve.append((travel, factor))
        curve.append((self._path.travel(self._start, end), end.load_factor))
        return Limit(self._path, ending, end, curve, self._mechanism())

    def _mechanism(self) -> Floats:
        return self._path.system.numbering.expand(self._follower.velocity)
