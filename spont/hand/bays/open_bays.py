"""Which sections a phase opens, and the hand calculation of each such bay."""

from collections.abc import Iterator
from itertools import groupby

from spont.hand.bays.equilibrium import cantilever_bay, help_needed, propped_bay, spare_moment
from spont.hand.factoring import weakened
from spont.hand.job import Job
from spont.hand.records import Bay, HandPhase, NotApplicable
from spont.hand.walls.analytic import EXTRA_EMBEDMENT, support_levels
from spont.model.base.errors import ModelError
from spont.model.model import plate_of
from spont.model.phases import Phase, bay_of
from spont.model.waling import WALING, Waling


def add_open_bays(job: Job, phase: Phase, result: HandPhase) -> None:
    """A phase with `ultimate` has its strength divided by the target."""
    waling, named = job.model.waling, bay_of(phase)
    opened = [named] if named else (phase.sections or []) if phase.excavate else []
    if waling is None or not opened:
        return
    factor = 1.0 if phase.ultimate is None else phase.ultimate.target
    if factor != 1:
        job = Job(weakened(job.model, factor, factor, factor))
    numbered = enumerate(section.name for section in waling.sections)
    for is_open, run in groupby(numbered, key=lambda entry: entry[1] in opened):
        indices, names = zip(*run, strict=True)
        if not is_open:
            continue
        try:
            bay = _bay(job, phase, indices[0], indices[-1], factor)
        except NotApplicable as reason:
            result.notes.append(f"bay '{'+'.join(names)}' has no hand-over by hand, as {reason}")
            continue
        result.bays.append(bay)
        result.warnings += _shortfalls(bay, _room(waling, indices[0], indices[-1]))
    if result.bays:
        result.notes.append("both neighbours of a bay are taken as the weaker one that is not cast")


def _room(waling: Waling, first: int, last: int) -> float:
    """The length of waling beside the bay, on its shorter side."""
    lengths = [
        sum(s.length for s in side)
        for side in (waling.sections[:first], waling.sections[last + 1 :])
    ]
    return min(length for length in lengths if length > 0)


def _shortfalls(bay: Bay, room: float) -> Iterator[str]:
    name = "+".join(bay.sections)
    if (propped := bay.propped) and propped.moment < 0 and (propped.widest or 0) < bay.width:
        yield f"bay '{name}' is too wide for its shape factor to hold it"
    if free := bay.cantilever:
        methods = {
            "the waling alone": free.waling_alone,
            "arching": free.arching,
            "shape": free.shape,
        }
        for method, hand_over in methods.items():
            if hand_over and (hand_over.length is None or hand_over.length > room):
                yield f"by {method}, the {room:g} m beside bay '{name}' cannot give what it needs"


def _bay(job: Job, phase: Phase, first: int, last: int, factor: float) -> Bay:
    waling, sites = job.model.waling, job.sites[phase.name]
    assert waling is not None
    sections, name = waling.sections, plate_of(job.model, waling)
    own = sections[first : last + 1]
    width, beside = sum(section.length for section in own), []
    for index, end in (first - 1, waling.ends[0]), (last + 1, waling.ends[1]):
        if 0 <= index < len(sections):
            beside.append(sections[index].name)
        elif end == "symmetric":
            width *= 2
        else:
            raise NotApplicable("it lies at an end of the waling")
    wall = next((wall for wall in job.walls if wall.name == name), None)
    if wall is None or any(name not in site.members for site in sites.values()):
        raise NotApplicable("there is no vertical wall all along it")
    bay = min((job.situation(wall, sites[s.name]) for s in own), key=lambda found: found.floor)
    levels = list(support_levels(bay))
    neighbours = [job.situation(wall, sites[section]) for section in beside]
    neighbours = [found for found in neighbours if list(support_levels(found)) == levels]
    if len(levels) > 1:
        raise NotApplicable("it has several levels of supports")
    if not neighbours:
        raise NotApplicable("no neighbour is supported as the bay is")
    result = Bay(sections=[section.name for section in own], width=width, strength_factor=factor)
    if levels:
        weakest = min(neighbours, key=lambda found: spare_moment(found, levels[0]))
        result.propped = propped_bay(bay, weakest, levels[0])
        return result
    if WALING not in bay.site.members:
        raise NotApplicable("the waling is not fitted")
    highest = max(found.floor for found in (bay, *neighbours))
    pivot = job.model.hand.pivot
    if pivot is None:
        pivot = highest - (highest - wall.toe) / EXTRA_EMBEDMENT
        if pivot >= min(bay.floor, waling.level):
            raise NotApplicable("the wall is too short to turn about a level below its floor")
    elif not wall.toe <= pivot < min(bay.floor, waling.level):
        cause = f"must lie between the toe ({wall.toe:g}) and the bay's floor ({bay.floor:g})"
        raise ModelError.at("hand.pivot", cause)
    weakest = max(neighbours, key=lambda found: help_needed(found, waling.level, pivot))
    gaps = (0.0, 0.0) if phase.ultimate is None else tuple(phase.ultimate.gaps)
    result.cantilever = cantilever_bay(bay, weakest, width, waling.level, pivot, gaps)
    return result
