"""The analytic method and the spring method, through every phase of a model."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cache

from threadpoolctl import threadpool_limits

from spont.hand.bays.open_bays import add_open_bays
from spont.hand.ground.end_state import Site
from spont.hand.ground.loads import acting_loads
from spont.hand.job import Job
from spont.hand.outcomes import wall_outcome, worst_of
from spont.hand.records import HandPhase, NoEquilibrium, NotApplicable, Outcome, Stability
from spont.hand.stability import groundwater
from spont.hand.stability.heave import Base, base_heave
from spont.hand.stability.slip_circle import worst_circles
from spont.hand.walls import analytic
from spont.hand.walls.bed import assumed_beds
from spont.hand.walls.situation import Situation
from spont.hand.walls.spring_method import NotConverged, SpringWall, State
from spont.hand.walls.supports import Wall
from spont.model.model import Model
from spont.model.phases import INITIAL
from spont.model.sequence import phase_names, steps

_ALONE = "each section stands by itself, with no help from the waling"
_NO_WALL = "the model has no vertical wall"
_CIRCLE = "a slip circle never cuts the wall, and takes no help from it or from the supports"
_LARGE_MOVEMENT = 0.02  # of the wall's length


def run_analytic(
    model: Model, load_shift: float = 0.0, circles: Collection[str] | None = None, bays: bool = True
) -> list[HandPhase]:
    """Slip circles are sought in the phases named, or else in the last and those with `safety`."""
    try:
        job = Job(model, load_shift)
    except NotApplicable as reason:
        return _nothing(model, reason)
    phases = {step.phase.name: step.phase for step in steps(model)}
    if circles is None:
        asked = [name for name, phase in phases.items() if phase.safety or phase.ultimate]
        circles = [*asked, *[INITIAL] * bool(model.initial.safety), phase_names(model)[-1]]

    @cache
    def walls(site: Site) -> list[Outcome]:
        return [_analytic_wall(job, wall, site) for wall in job.standing(site)]

    @cache
    def circle(site: Site) -> Outcome:
        return _circle(job, site)

    results = []
    for name, sites in job.sites.items():
        outcomes = {
            section: [*walls(site), *([circle(site)] if name in circles else [])]
            for section, site in sites.items()
        }
        results.append(_phase(job, name, outcomes))
        if bays and name in phases:
            add_open_bays(job, phases[name], results[-1])
    return results


def run_springs(model: Model, load_shift: float = 0.0) -> list[HandPhase]:
    try:
        job = Job(model, load_shift)
    except NotApplicable as reason:
        return _nothing(model, reason)
    with threadpool_limits(1):  # on matrices this small, threads only wait for each other
        return _follow_springs(job)


def _follow_springs(job: Job) -> list[HandPhase]:
    model = job.model
    beams = {w: SpringWall(w, list(_situations(job, w)), model.hand.bed) for w in job.walls}

    @cache
    def advance(wall: Wall, site: Site, before: State | None, reset: bool) -> tuple[Outcome, State]:
        found, beam = job.situation(wall, site), beams[wall]
        if before is not None and before.site is site and not reset:
            state = before
        else:
            state = beam.advance(before or beam.fitted(), found, reset)
        forces = {name: max(force, 0) for name, force in state.supports.items()}
        outcome = wall_outcome(found, state.spans, 1, forces, (beam.y, state.shape - state.origin))
        for side in found.behind, found.front:
            outcome.notes += assumed_beds(side, wall, model.hand.bed)
        if abs(state.shape).max() > _LARGE_MOVEMENT * (wall.top - wall.toe):
            outcome.warnings.append(f"'{wall.name}' has moved more than 2% of its length")
        return outcome, state

    # None marks a wall that has failed in this phase or before it.
    states: dict[tuple[str, str | None, Wall], State | None] = {}
    results = [_phase(job, INITIAL, {section: [] for section in job.sites[INITIAL]})]
    for _, phase, parent in steps(model):
        outcomes: dict[str | None, list[Outcome]] = {}
        for section, site in job.sites[phase.name].items():
            outcomes[section] = []
            for wall in job.standing(site):
                before, state = states.get((parent, section, wall)), None
                if before is None and (parent, section, wall) in states:
                    outcome = Outcome(status="skipped")
                else:
                    try:
                        outcome, state = advance(wall, site, before, phase.reset_displacements)
                    except (NotApplicable, NoEquilibrium, NotConverged) as reason:
                        outcome = _failure(job, reason)
                states[phase.name, section, wall] = state
                outcomes[section].append(outcome)
        results.append(_phase(job, phase.name, outcomes))
    return results


def _situations(job: Job, wall: Wall) -> Iterator[Situation]:
    for site in job.every_site:
        if wall.name in site.members:
            with suppress(NotApplicable):  # told in the phase where it happens
                yield job.situation(wall, site)


def _analytic_wall(job: Job, wall: Wall, site: Site) -> Outcome:
    try:
        found = job.situation(wall, site)
    except NotApplicable as reason:
        return _failure(job, reason)
    try:
        solution, forces = analytic.solve(found)
    except (NotApplicable, NoEquilibrium) as reason:
        outcome = _failure(job, reason)
    else:
        outcome = wall_outcome(found, solution.spans, found.toward, forces)
        outcome.notes += solution.notes
        outcome.warnings += solution.warnings
        plate, toe = outcome.plates[wall.name], solution.required_toe
        plate.required_toe, plate.pivot = toe, solution.pivot
        if toe is None:
            outcome.warnings.append(f"no depth gives the toe of '{wall.name}' enough support")
        elif toe < wall.toe - 0.005:
            outcome.warnings.append(
                f"'{wall.name}' is too short: it needs its toe at {toe:.2f}, not {wall.toe:g}"
            )
    outcome.stability = _stability(job, found, outcome.notes)
    return outcome


def _stability(job: Job, found: Situation, notes: list[str]) -> Stability:
    result = base_heave(found, job.model.hand, min(analytic.support_levels(found), default=None))
    if found.behind.level > found.front.surface.min() + 0.1:
        result.uplift = groundwater.uplift(found)
        if Base.of(found) is None and any(stratum.soil.is_clay for stratum in found.front.strata):
            notes.append(
                "base heave is not checked, as the clay does not lie right under the floor"
            )
    result.piping = groundwater.piping(found)
    return result


def _circle(job: Job, site: Site) -> Outcome:
    walls = job.standing(site)
    try:
        if site.members & job.model.displacements.keys():
            raise NotApplicable("a displacement is prescribed")
        if not site.bodies:
            raise NotApplicable("no soil is left")
        loads = acting_loads(job.model, site, job.initial, [(w.x, w.top, w.toe) for w in walls])
        if any(load.Fx for load in loads[1]):
            raise NotApplicable("a horizontal load acts on the wall")
    except NotApplicable as reason:
        return Outcome(notes=[f"there is no slip circle, as {reason}"])
    worst, deep = worst_circles(site, job.model.ground.gamma_water, walls, loads)
    return Outcome(slip_circle=worst, slip_circle_under_wall=deep, notes=[_CIRCLE] if deep else [])


def _failure(job: Job, reason: Exception) -> Outcome:
    if isinstance(reason, NotApplicable):
        return Outcome(status="not-applicable", warnings=[f"it does not apply, as {reason}"])
    if isinstance(reason, NotConverged):
        return Outcome(status="not-converged", warnings=[str(reason)])
    return Outcome(status="collapsed", warnings=[str(reason)])


def _phase(job: Job, name: str, outcomes: dict[str | None, list[Outcome]]) -> HandPhase:
    sections = {
        section: worst_of([*parts, Outcome(notes=job.left_out(job.sites[name][section]))])
        for section, parts in outcomes.items()
    }
    phase = HandPhase(name=name, **dict(worst_of(list(sections.values()))))
    if not job.walls:
        phase.status = "not-applicable"
        phase.warnings.append(f"it gives no forces, as {_NO_WALL}")
    if job.model.waling is not None:
        phase.sections = {section or "": outcome for section, outcome in sections.items()}
        phase.notes.append(_ALONE)
        fallen = [section for section, one in phase.sections.items() if one.status == "collapsed"]
        if 0 < len(fallen) < len(sections):  # the waling may hold them, so it is no collapse
            phase.status = "not-applicable"
            phase.warnings.append(f"without the waling, these cannot stand: {', '.join(fallen)}")
    return phase


def _nothing(model: Model, reason: NotApplicable) -> list[HandPhase]:
    warnings = [f"it does not apply, as {reason}"]
    return [
        HandPhase(name=n, status="not-applicable", warnings=warnings) for n in phase_names(model)
    ]
