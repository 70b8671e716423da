"""The analytic method: each phase by itself, by limit equilibrium and stability formulas."""

from collections.abc import Collection, Iterator
from functools import cache

from spont.diagnostics import Diagnostic
from spont.hand import outcomes
from spont.hand.bays.open_bays import open_bays
from spont.hand.errors import NoEquilibrium, NotApplicable
from spont.hand.ground.end_state import EndState
from spont.hand.hand_problem import HandProblem
from spont.hand.records import HandPhase, Outcome
from spont.hand.stability.heave import ClayBase, base_heave
from spont.hand.stability.hydraulic_failure import piping, uplift
from spont.hand.stability.slip_circle import worst_circles
from spont.hand.walls import limit_equilibrium
from spont.hand.walls.loads import acting_loads
from spont.hand.walls.situation import Situation
from spont.hand.walls.wall import Wall
from spont.model.base.errors import key_of
from spont.model.model import Model
from spont.model.phases import INITIAL
from spont.model.sequence import phase_names, steps

_CIRCLE = "a slip circle never cuts the wall, and takes no help from it or from the supports"
_NO_HEAVE = "base heave is not checked, as the clay does not lie right under the floor"


def run_analytic(
    model: Model, load_shift: float = 0.0, circles: Collection[str] | None = None, bays: bool = True
) -> list[HandPhase]:
    """Calculate every phase of a model by the analytic method.

    `load_shift` is the share of their distance by which loads are moved toward the wall. `circles`
    names the phases in which slip circles are sought: by default the last, and those with `safety`
    or `ultimate`. `bays` adds the calculation of open bays.
    """
    try:
        problem = HandProblem(model, load_shift)
    except NotApplicable as reason:
        return outcomes.inapplicable_phases(model, reason)
    phases = {step.phase.name: step.phase for step in steps(model)}
    if circles is None:
        asked = [name for name, phase in phases.items() if phase.safety or phase.ultimate]
        circles = [*asked, *[INITIAL] * bool(model.initial.safety), phase_names(model)[-1]]

    @cache
    def walls(state: EndState) -> list[Outcome]:
        return [_wall(problem, wall, state) for wall in problem.active_walls(state)]

    @cache
    def circle(state: EndState) -> Outcome:
        return _slip_circles(problem, state)

    results = []
    for name, end_states in problem.end_states.items():
        by_section = {
            section: [*walls(state), *([circle(state)] if name in circles else [])]
            for section, state in end_states.items()
        }
        opened = open_bays(problem, phases[name]) if bays and name in phases else None
        results.append(outcomes.phase_result(problem, name, by_section, opened))
    return results


def _wall(problem: HandProblem, wall: Wall, state: EndState) -> Outcome:
    try:
        situation = problem.situation(wall, state)
    except NotApplicable as reason:
        return outcomes.failed_outcome(reason)
    model = problem.model
    return outcomes.worst_of([_forces(model, situation), _floor_stability(model, situation)])


def _forces(model: Model, situation: Situation) -> Outcome:
    try:
        solution, forces = limit_equilibrium.solve(situation)
    except (NotApplicable, NoEquilibrium) as reason:
        return outcomes.failed_outcome(reason, situation.wall.key)
    plate = outcomes.wall_forces(situation, solution.spans, situation.toward, forces)
    toe = solution.required_toe
    plate = plate.model_copy(update={"required_toe": toe, "pivot": solution.pivot})
    diagnostics = [*solution.diagnostics, *_length_warnings(situation.wall, toe)]
    remarks = Outcome(diagnostics=diagnostics, notes=solution.notes)
    return outcomes.worst_of([outcomes.wall_outcome(model, situation, plate, forces), remarks])


def _length_warnings(wall: Wall, toe: float | None) -> Iterator[Diagnostic]:
    if toe is None:
        text = f"no depth gives the toe of '{wall.name}' enough support"
        yield Diagnostic("no-sufficient-embedment", wall.key, text)
    elif toe < wall.toe - 0.005:
        text = f"'{wall.name}' is too short: it needs its toe at {toe:.2f}, not {wall.toe:g}"
        yield Diagnostic("wall-too-short", wall.key, text)


def _floor_stability(model: Model, situation: Situation) -> Outcome:
    lowest_support = min(limit_equilibrium.support_levels(situation), default=None)
    heave = base_heave(situation, model.hand, lowest_support)
    is_dug = situation.behind.level > situation.front.surface.min() + 0.1
    hydraulic = {"uplift": uplift(situation) if is_dug else None, "piping": piping(situation)}
    has_clay = any(stratum.soil.is_clay for stratum in situation.front.strata)
    notes = [_NO_HEAVE] if is_dug and has_clay and ClayBase.of(situation) is None else []
    diagnostics = list(_slab_warnings(model, situation))
    stability = heave.model_copy(update=hydraulic)
    return Outcome(stability=stability, diagnostics=diagnostics, notes=notes)


def _slab_warnings(model: Model, situation: Situation) -> Iterator[Diagnostic]:
    """Warn of each tight slab on or under the floor that lies below the water behind the wall."""
    for prop in situation.props:
        is_base = prop.is_slab and prop.level < situation.front.level + 0.1
        depth = situation.behind.line - max(prop.level, situation.front.water)
        if is_base and model.plates[prop.name].tight and depth > 0.1:
            text = (
                f"the uplift on '{prop.name}' is left out, although the water behind the wall "
                "stands higher than that in the pit"
            )
            yield Diagnostic("slab-uplift-left-out", key_of("plates", prop.name), text)


def _slip_circles(problem: HandProblem, state: EndState) -> Outcome:
    model, walls = problem.model, problem.active_walls(state)
    try:
        if state.members & model.displacements.keys():
            raise NotApplicable("a displacement is prescribed")
        if not state.bodies:
            raise NotApplicable("no soil is left")
        loads = acting_loads(model, state, problem.initial, walls)
        if any(load.Fx for load in loads[1]):
            raise NotApplicable("a horizontal load acts on the wall")
    except NotApplicable as reason:
        return Outcome(notes=[f"there is no slip circle, as {reason}"])
    worst, deep = worst_circles(state, model.ground.gamma_water, walls, loads)
    return Outcome(slip_circle=worst, slip_circle_under_wall=deep, notes=[_CIRCLE] if deep else [])
