"""Carry one phase's change: from the state handed over to equilibrium, or to collapse."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fem.nonlinear.convergence import Balance, size
from fem.nonlinear.iteration import impose, ramp, relax
from fem.nonlinear.limit_search import Limit, find_limit
from fem.nonlinear.load_path import Loading, Watch
from fem.nonlinear.local_relaxation import settle
from fem.strips.coupled_strips import Assembly, Point
from materials.arrays import Floats
from materials.strength import FULL_STRENGTH, Reduction

_REST_ITERATIONS, _MOST_RESTS = 100, 40
_RUNNING = 0.05  # the share of a phase's movement that, within one rest, suggests a mechanism
_ELASTIC = 1.0, 1e-3  # of the overall tolerance, after one solve and after two
_STEADY, _LACKING = 0.9, 0.01  # of the speed before, and of the strength, in a slide

Status = Literal["converged", "collapsed", "not-converged"]


@dataclass(frozen=True)
class Outcome:
    """`point` is in equilibrium with `fraction` of the phase's change."""

    status: Status
    fraction: float
    point: Point
    collapse: Limit | None = None


def carry(
    system: Assembly,
    handed: Point,
    movement: Floats | None,
    watch: Watch,
    reduction: Reduction = FULL_STRENGTH,
) -> Outcome:
    """`movement`, by slot, is what prescribed displacements impose in this phase."""
    loading, start = released(system, handed, movement, reduction)
    balance = Balance(system)
    if movement is None:
        unmoved = loading.advance(start, start.residual, 1.0)
        if _nothing_changed(handed, unmoved, balance):
            return Outcome("converged", 1.0, unmoved)
    point = _release(loading, start, balance, watch)
    outcome = come_to_rest(loading, start, point, balance.at(loading.carried(point)), watch)
    if outcome.status == "converged":
        return outcome
    return replace(outcome, point=system.part_way(handed, outcome.point))


def released(
    system: Assembly, handed: Point, movement: Floats | None, reduction: Reduction = FULL_STRENGTH
) -> tuple[Loading, Point]:
    """All that changed shows as an imbalance at the start, and the level is the share released."""
    still = np.zeros_like(handed.displacement)
    internal, histories = system.respond(handed.histories, still, reduction)
    # What holds a slot goes on carrying its force, so that reactions are right part-way too.
    before = internal + handed.imbalance * (system.scatter(np.ones(system.count)) == 0)
    start = Point(0.0, handed.displacement, histories, before - internal, np.zeros(system.count))
    return Loading(system, before, system.external - before, movement, reduction), start


def come_to_rest(
    loading: Loading, start: Point, point: Point, strict: Balance, watch: Watch
) -> Outcome:
    """From a `point` at level 1, or else find how far from `start` the model can go."""
    movement = loading.movement
    for rest in range(_MOST_RESTS):
        before, point = point, settle(loading, point, _REST_ITERATIONS, strict)
        if strict.holds(point):
            return Outcome("converged", 1.0, point)
        watch(point)
        moved = loading.travel(before, point) / (loading.travel(start, point) or 1.0)
        if rest and not moved < (_RUNNING if movement is None else 0.5):
            break

    # A stalled iteration proves nothing. Only a level that stays put as the soil moves is collapse.
    loading = replace(loading, movement=None)
    if loading.carried(start) <= strict.round_off:
        return Outcome("not-converged", 0.0, start)
    limit = find_limit(loading, start, 1.0, watch, strict)
    if limit.ending == "ceiling" and movement is None:
        return Outcome("converged", 1.0, limit.point)
    if limit.ending == "limit":
        fraction = max(limit.point.level, 0.0)
        return Outcome("collapsed", fraction, limit.point, limit)
    reached = limit.point if movement is None and limit.point.level < 1 else start
    if movement is None and (slide := _steady_slide(loading, point)) is not None:
        collapse = replace(limit, mechanism=slide)
        return Outcome("collapsed", reached.level, reached, collapse)
    return Outcome("not-converged", reached.level, reached)


def _steady_slide(loading: Loading, point: Point) -> Floats | None:
    """The movement of soil that lacks the strength for the whole change, and never slows down.

    The search for a limit can miss a small slide, as less load moves the rest of the model more.
    """
    first = relax(loading, point, 1.0, 2 * _REST_ITERATIONS, lambda _: False)
    second = relax(loading, first, 1.0, 2 * _REST_ITERATIONS, lambda _: False)
    slide = second.displacement - first.displacement
    step = loading.system.unknowns(slide) / (2 * _REST_ITERATIONS + 1)
    resisted = loading.resistance(second, step)
    steady = loading.travel(first, second) > _STEADY * loading.travel(point, first)
    return slide if steady and _LACKING * resisted < step @ second.residual < resisted else None


def _nothing_changed(handed: Point, unmoved: Point, balance: Balance) -> bool:
    """The imbalance is only what the phase before was allowed to leave."""
    new = size(unmoved.residual - handed.residual)
    return new <= 100 * balance.round_off and balance.at(np.inf).holds(unmoved)


def _release(loading: Loading, start: Point, balance: Balance, watch: Watch) -> Point:
    """Bring the level to 1, and the state near equilibrium."""
    # A step too small to yield anything gives the elastic answer to an imposed movement too.
    probe = 1.0 if loading.movement is None else 1e-6
    residual = loading.advance(start, start.residual, probe).residual
    elastic = loading.system.solve(residual, start.histories) / probe
    if (point := _if_elastic(loading, start, elastic, balance)) is not None:
        return point
    if loading.movement is not None:
        return impose(loading, start, elastic, balance, watch)
    balance = balance.at(loading.carried(start))
    return ramp(loading, start, 1.0, elastic, balance.holds_overall, balance.holds, watch)


def _if_elastic(loading: Loading, start: Point, step: Floats, balance: Balance) -> Point | None:
    """A factor in single precision leaves a small imbalance, which more solves take out."""
    for share in _ELASTIC:
        point = loading.advance(start, step, 1.0)
        if not balance.at(share * loading.carried(point)).holds_overall(point):
            return None
        if balance.holds_overall(point):
            return point
        step = step + loading.system.solve(point.residual, point.histories)
    return loading.advance(start, step, 1.0)
