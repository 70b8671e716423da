"""Solve one phase: from its initial state to equilibrium, or to collapse.

Whatever the phase changes shows as an out-of-balance force in its initial state. The load factor λ
is the share of that force which has been applied:

    f_ext(λ) = f_int(u₀) + λ (f_ext − f_int(u₀)).
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fem.nonlinear.convergence import ConvergenceCriteria
from fem.nonlinear.iteration import relax
from fem.nonlinear.limit_search import Limit, find_limit
from fem.nonlinear.load_path import LoadPath, Observer, unobserved
from fem.nonlinear.local_loading import apply_locally
from fem.nonlinear.local_relaxation import relax_strips
from fem.nonlinear.step_control import apply_load, impose_displacement
from fem.strips.coupled_strips import CoupledStrips
from fem.strips.solution import Solution
from fem.system.local_criteria import norm
from materials.arrays import Floats
from materials.strength import FULL_STRENGTH, Conditions, Reduction

Status = Literal["converged", "collapsed", "not-converged"]


@dataclass(frozen=True)
class Outcome:
    """How a phase ended. `solution` is in equilibrium with `fraction` of the phase's change."""

    status: Status
    fraction: float
    solution: Solution
    collapse: Limit | None = None
    diverged: bool = False
    overshot: bool = False  # equilibrium was found only by way of a higher load


def solve_phase(
    system: CoupledStrips,
    initial: Solution,
    movement: Floats | None = None,
    observe: Observer = unobserved,
    reduction: Reduction = FULL_STRENGTH,
) -> Outcome:
    """Apply a phase's change. `movement`, by DOF, is what its prescribed displacements impose."""
    path, start = phase_path(system, initial, movement, reduction)
    criteria = ConvergenceCriteria(system)
    if movement is None and (unmoved := _if_unchanged(path, start, initial, criteria)) is not None:
        return Outcome("converged", 1.0, unmoved)
    try:
        loaded = _apply_change(path, start, criteria, observe)
        outcome = equilibrate(
            path, start, loaded, criteria.for_load(path.load_norm(loaded)), observe
        )
    except ArithmeticError:
        outcome = Outcome("not-converged", 0.0, start, diverged=True)
    if outcome.status == "converged":
        return outcome
    return replace(outcome, solution=_part_way(system, initial, outcome.solution))


def phase_path(
    system: CoupledStrips,
    initial: Solution,
    movement: Floats | None,
    reduction: Reduction = FULL_STRENGTH,
    external: Floats | None = None,
) -> tuple[LoadPath, Solution]:
    """Give the load path of a phase, and the state at λ = 0, which is in equilibrium.

    The path leads to the system's own external force, unless another is given.
    """
    external = system.external if external is None else external
    still, count = np.zeros_like(initial.displacement), system.numbering.count
    internal, variables = system.internal_force(initial.variables, still, Conditions(reduction))
    # A constraint goes on carrying its force, so that reactions are right part of the way too.
    base = internal + initial.out_of_balance * (system.numbering.equation == count)
    start = Solution(0.0, initial.displacement, variables, base - internal, np.zeros(count))
    return LoadPath(system, base, external - base, movement, reduction), start


def equilibrate(
    path: LoadPath,
    start: Solution,
    solution: Solution,
    criteria: ConvergenceCriteria,
    observe: Observer,
) -> Outcome:
    """Relax a `solution` at λ = 1 to equilibrium, or else find how far from `start` it can go."""
    imposed, settings = path.movement is not None, path.system.settings.iteration
    earlier = np.inf
    for count in range(settings.most_relaxations):
        before, solution = solution, relax_strips(path, solution, criteria)
        if criteria.met(solution):
            return Outcome("converged", 1.0, solution)
        observe(solution)
        moved = path.travel(before, solution) / (path.travel(start, solution) or 1.0)
        slowing = count < 3 and path.travel(before, solution) < settings.slowing * earlier
        if not (slowing or moved < (0.5 if imposed else settings.running)):
            break
        earlier = path.travel(before, solution)

    # A stalled iteration proves nothing. Only a λ that stays put as the soil moves is collapse.
    path = replace(path, movement=None)
    if path.load_norm(start) <= criteria.round_off:
        return Outcome("not-converged", 0.0, start)
    limit = find_limit(path, start, 1.0, observe, criteria)
    if limit.ending == "ceiling" and not imposed:
        # The ground stands, but the search may have passed λ = 1 and kept that plastic strain.
        for _ in range(count + 1, settings.most_relaxations):
            if criteria.met(solution := relax_strips(path, solution, criteria)):
                return Outcome("converged", 1.0, solution)
        more = path.travel(start, limit.solution) > (1 + settings.overshot) * path.travel(
            start, solution
        )
        return Outcome("converged", 1.0, limit.solution, overshot=more)
    if limit.ending == "limit":
        reached = _first_reached(path, start, limit.solution, criteria)
        return Outcome("collapsed", max(reached.load_factor, 0.0), reached, limit)
    reached = limit.solution if not imposed and limit.load_factor < 1 else start
    if not imposed and (slide := _steady_slide(path, solution, limit)) is not None:
        reached = _first_reached(path, start, reached, criteria)
        return Outcome("collapsed", reached.load_factor, reached, replace(limit, mechanism=slide))
    return Outcome("not-converged", reached.load_factor, reached)


def _first_reached(
    path: LoadPath, start: Solution, reached: Solution, criteria: ConvergenceCriteria
) -> Solution:
    """Give the state as the load first comes to that of `reached`, which may be metres later."""
    settings = path.system.settings.limit
    if path.travel(start, reached) < settings.far_travel * path.system.height:
        return reached
    for share in settings.easing:
        load_factor = (1 - share) * reached.load_factor
        again = apply_load(
            path,
            start,
            load_factor,
            0 * start.residual,
            criteria,
            unobserved,
            settings.retracing_steps,
        )
        if criteria.met(
            again := relax(path, again, load_factor, criteria.met, settings.relaxation)
        ):
            return again
    return reached


def _steady_slide(path: LoadPath, solution: Solution, limit: Limit) -> Floats | None:
    """Give the movement of soil that lacks the strength for the whole change, and never slows.

    The search for a limit can miss a small slide, as less load moves the rest of the model more.
    """
    settings = path.system.settings.iteration
    count = 2 * settings.relaxation
    far = path.system.settings.limit.far_travel * path.system.height
    before, first = solution, relax(path, solution, 1.0, lambda _: False, count)
    for _ in range(settings.most_relaxations // 2):
        second = relax(path, first, 1.0, lambda _: False, count)
        slide = second.displacement - first.displacement
        step = path.system.numbering.unknowns(slide) / (count + 1)
        resisted, driving = path.plastic_work(second, step), step @ second.residual
        steady = path.travel(first, second) > settings.steady * path.travel(before, first)
        if not steady or driving <= settings.lacking * resisted:
            return None
        # A body that floats or is pulled out has next to no strength against it, and runs away.
        if driving < resisted or max(limit.curve[-1][0], path.travel(solution, second)) > far:
            return slide
        before, first = first, second
    return None


def _apply_change(
    path: LoadPath, start: Solution, criteria: ConvergenceCriteria, observe: Observer
) -> Solution:
    """Bring λ to 1, and the state near equilibrium."""
    # A step too small to yield anything gives the elastic answer to an imposed movement too.
    probe = 1.0 if path.movement is None else 1e-6
    residual = path.advance(start, start.residual, probe).residual
    elastic = path.system.solve(residual, start.variables) / probe
    one_step = path.system.settings.iteration.steps == 1
    if one_step and (solution := _if_elastic(path, start, elastic, criteria)) is not None:
        return solution
    if path.movement is not None:
        return impose_displacement(path, start, elastic, criteria, observe)
    return apply_locally(path, start, elastic, criteria.for_load(path.load_norm(start)), observe)


def _if_unchanged(
    path: LoadPath, start: Solution, initial: Solution, criteria: ConvergenceCriteria
) -> Solution | None:
    """Finish a phase that changes nothing. It keeps the residual of the one before."""
    unmoved = path.advance(start, start.residual, 1.0)
    if not norm(unmoved.residual - initial.residual) <= 100 * criteria.round_off:
        return None
    # More is allowed in cracked soil, which only the initial state still tells from the rest.
    states = unmoved, replace(unmoved, variables=initial.variables)
    return unmoved if any(map(criteria.for_load(np.inf).met, states)) else None


def _if_elastic(
    path: LoadPath, start: Solution, step: Floats, criteria: ConvergenceCriteria
) -> Solution | None:
    """Finish a phase in which nothing yields. More solves take out single precision's error."""
    for share in path.system.settings.iteration.elastic:
        solution = path.advance(start, step, 1.0)
        if not criteria.for_load(share * path.load_norm(solution)).met_overall(solution):
            return None
        if criteria.met_overall(solution):
            return solution
        step = step + path.system.solve(solution.residual, solution.variables)
    return path.advance(start, step, 1.0)


def _part_way(system: CoupledStrips, initial: Solution, reached: Solution) -> Solution:
    """Give the state to report for a phase that failed."""
    strips = [
        {
            kind: group.part_way(old[kind], new[kind], reached.load_factor)
            for kind, group in section.groups.items()
        }
        for section, old, new in zip(
            system.sections, initial.variables.strips, reached.variables.strips, strict=True
        )
    ]
    return replace(reached, variables=replace(reached.variables, strips=strips))
