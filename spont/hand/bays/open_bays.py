"""Which sections a phase opens, and the hand calculation of each such bay."""

from collections.abc import Iterator
from itertools import groupby

from spont.diagnostics import Diagnostic
from spont.hand.bays.equilibrium import cantilever_bay, help_needed, propped_bay, spare_moment
from spont.hand.errors import NotApplicable
from spont.hand.factoring import weakened
from spont.hand.hand_problem import HandProblem
from spont.hand.records import Bay, Outcome
from spont.hand.walls.limit_equilibrium import EXTRA_EMBEDMENT, support_levels
from spont.model.base.errors import ModelError
from spont.model.model import plate_of
from spont.model.phases import Phase, bay_of
from spont.model.waling import WALING, Waling


def open_bays(problem: HandProblem, phase: Phase) -> tuple[list[Bay], Outcome]:
    """Calculate each bay that the phase opens. The outcome holds their warnings and notes.

    A phase with `ultimate` has its strength divided by the target.
    """
    waling, named = problem.model.waling, bay_of(phase)
    opened = [named] if named else (phase.sections or []) if phase.excavate else []
    if waling is None or not opened:
        return [], Outcome()
    factor = 1.0 if phase.ultimate is None else phase.ultimate.target
    if factor != 1:
        problem = HandProblem(weakened(problem.model, factor, factor, factor))
    bays, notes, diagnostics = [], [], list[Diagnostic]()
    numbered = enumerate(section.name for section in waling.sections)
    for is_open, run in groupby(numbered, key=lambda entry: entry[1] in opened):
        indices, names = zip(*run, strict=True)
        if not is_open:
            continue
        try:
            bay = _bay(problem, phase, indices[0], indices[-1], factor)
        except NotApplicable as reason:
            notes.append(f"bay '{'+'.join(names)}' has no hand-over by hand, as {reason}")
            continue
        bays.append(bay)
        diagnostics += _shortfalls(bay, _room(waling, indices[0], indices[-1]))
    if bays:
        notes.append("both neighbours of a bay are taken as the weaker one that is not cast")
    return bays, Outcome(diagnostics=diagnostics, notes=notes)


def _room(waling: Waling, first: int, last: int) -> float:
    """The length of waling beside the bay, on its shorter side."""
    sides = waling.sections[:first], waling.sections[last + 1 :]
    return min(sum(section.length for section in side) for side in sides if side)


def _shortfalls(bay: Bay, room: float) -> Iterator[Diagnostic]:
    name = "+".join(bay.sections)
    if (propped := bay.propped) and propped.moment < 0 and (propped.widest or 0) < bay.width:
        text = f"bay '{name}' is too wide for its shape factor to hold it"
        yield Diagnostic("bay-too-wide", "waling", text)
    if free := bay.cantilever:
        methods = {
            "the waling alone": free.waling_alone,
            "arching": free.arching,
            "shape": free.shape,
        }
        for method, hand_over in methods.items():
            if hand_over and (hand_over.length is None or hand_over.length > room):
                text = f"by {method}, the {room:g} m beside bay '{name}' cannot give what it needs"
                yield Diagnostic("bay-neighbours-insufficient", "waling", text)


def _bay(problem: HandProblem, phase: Phase, first: int, last: int, factor: float) -> Bay:
    waling, end_states = problem.model.waling, problem.end_states[phase.name]
    assert waling is not None
    sections, name = waling.sections, plate_of(problem.model, waling)
    own = sections[first : last + 1]
    width, beside = sum(section.length for section in own), []
    for index, end in (first - 1, waling.ends[0]), (last + 1, waling.ends[1]):
        if 0 <= index < len(sections):
            beside.append(sections[index].name)
        elif end == "symmetric":
            width *= 2
        else:
            raise NotApplicable("it lies at an end of the waling")
    wall = next((wall for wall in problem.walls if wall.name == name), None)
    if wall is None or any(name not in state.members for state in end_states.values()):
        raise NotApplicable("there is no vertical wall all along it")
    bay = min(
        (problem.situation(wall, end_states[s.name]) for s in own),
        key=lambda one: one.floor,
    )
    levels = list(support_levels(bay))
    neighbours = [problem.situation(wall, end_states[section]) for section in beside]
    neighbours = [other for other in neighbours if list(support_levels(other)) == levels]
    if len(levels) > 1:
        raise NotApplicable("it has several levels of supports")
    if not neighbours:
        raise NotApplicable("no neighbour is supported as the bay is")
    result = Bay(sections=[section.name for section in own], width=width, strength_factor=factor)
    if levels:
        weakest = min(neighbours, key=lambda situation: spare_moment(situation, levels[0]))
        result.propped = propped_bay(bay, weakest, levels[0])
        return result
    if WALING not in bay.state.members:
        raise NotApplicable("the waling is not fitted")
    highest = max(situation.floor for situation in (bay, *neighbours))
    pivot = problem.model.hand.pivot
    if pivot is None:
        pivot = highest - (highest - wall.toe) / EXTRA_EMBEDMENT
        if pivot >= min(bay.floor, waling.level):
            raise NotApplicable("the wall is too short to turn about a level below its floor")
    elif not wall.toe <= pivot < min(bay.floor, waling.level):
        cause = f"must lie between the toe ({wall.toe:g}) and the bay's floor ({bay.floor:g})"
        raise ModelError.at("hand.pivot", cause)
    weakest = max(neighbours, key=lambda situation: help_needed(situation, waling.level, pivot))
    gaps = (0.0, 0.0) if phase.ultimate is None else tuple(phase.ultimate.gaps)
    result.cantilever = cantilever_bay(bay, weakest, width, waling.level, pivot, gaps)
    return result
