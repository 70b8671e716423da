"""Calculate one phase and its side branches."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fem.assembly import Point
from fem.consolidation import Moment, consolidate
from fem.limit import Limit
from fem.loading import Watch
from fem.phase import carry, released
from fem.safety import raise_loads
from fem.state import State
from materials import soil
from meshing.triangulation import Floats
from spont.analysis.limits import (
    limit_load_result,
    limit_warnings,
    safety_alone,
    safety_of,
    safety_result,
)
from spont.analysis.nodal_fields import nodal_fields, shear_strain, typical_speed
from spont.analysis.phase_readings import PhaseReader
from spont.analysis.setup import Setup
from spont.analysis.ultimate import ultimate_state
from spont.analysis.wall import Site, Wall, unmoved
from spont.model.phases import Phase, Safety, bay_of
from spont.results.fields import Fields, side_by_side
from spont.results.results import PhaseResult

Report = Callable[[str, float], None]  # the task, and how far it has come


@dataclass(frozen=True)
class Strains:
    """One value per element, to show where a finer mesh would help."""

    of_mechanisms: list[Floats]
    plastic: Floats


def run_phase(
    setup: Setup, phase: Phase, before: Site | None, report: Report
) -> tuple[PhaseResult, Site, Strains]:
    """`before` is None for the initial phase."""
    wall = Wall(setup, phase, before)
    reader, movement = PhaseReader(setup, wall), wall.movement()

    def watch(point: Point) -> None:
        reader.follow(point)
        report("loading", min(point.level, 1.0))

    def watch_time(moment: Moment) -> None:
        reader.follow_time(moment)
        report("consolidation", moment.time)

    end = None
    if phase.gradual:
        loading, start = released(wall.assembly, wall.handed, movement)
        outcome, end = consolidate(wall.assembly, start, phase.days, loading, watch_time)
    else:
        outcome = carry(wall.assembly, wall.handed, movement, watch)
        if phase.days and outcome.status == "converged":
            outcome, end = consolidate(wall.assembly, outcome.point, phase.days, None, watch_time)
    if before is None and setup.at_rest:
        outcome = replace(
            outcome, point=replace(outcome.point, displacement=wall.handed.displacement)
        )
    states = wall.assembly.states(outcome.point)
    result = reader.result(phase.name, outcome, states)
    mechanisms = {}
    if outcome.collapse is not None:
        mechanisms["collapse_mechanism"] = outcome.collapse.mechanism

    # After a collapse, the side branches start from the phase's beginning instead.
    sections = [(states if outcome.status == "converged" else wall.starts)[i] for i in wall.middles]
    if phase.safety and (outcome.status == "converged" or (outcome.collapse and end is None)):
        settings = phase.safety if isinstance(phase.safety, Safety) else Safety()
        limit = safety_of(
            wall.assembly, wall.handed, movement, outcome, settings, _told(report, "safety")
        )
        _add_safety(wall, result, limit, settings)
        if limit is not None and limit.ending != "ceiling":
            mechanisms["safety_mechanism"] = limit.mechanism
        if result.sections:
            _add_own_factors(wall, result, sections, limit, settings, _told(report, "sections"))
    if phase.limit_load and outcome.status == "converged":
        limit = raise_loads(
            wall.assembly, outcome.point, phase.limit_load, _told(report, "limit load")
        )
        result.limit_load = limit_load_result(wall, limit, phase.limit_load)
        result.warnings += limit_warnings(wall, result.limit_load)
        if limit.ending != "ceiling":
            mechanisms["limit_load_mechanism"] = limit.mechanism
    if phase.ultimate is not None and (bay := bay_of(phase)) is not None:
        result.ultimate, warnings = ultimate_state(
            setup, phase.ultimate, bay, sections, _told(report, "ultimate")
        )
        result.warnings += warnings

    result.iterations = wall.assembly.iterations
    result._fields = _fields(wall, states, mechanisms, end)
    strains = _strains(wall, states, outcome.point, mechanisms)
    if before is None:  # settling under its own weight is no movement of the ground's
        states = [unmoved(state) for state in states]
    return result, wall.site(states, outcome.point, result.time), strains


def _add_safety(wall: Wall, result: PhaseResult, limit: Limit | None, settings: Safety) -> None:
    if limit is None:
        result.warnings.append(
            "there is no factor of safety: the phase fails even in soil ten times as strong"
        )
        return
    result.safety = safety_result(wall, limit, settings)
    result.safety_factor = result.safety.factor
    if result.status == "converged" and result.safety.factor < 1 and settings.flow != "davis":
        result.warnings.append("the phase found equilibrium, but with F below 1 it is not stable")
    result.warnings += limit_warnings(wall, result.safety)


def _add_own_factors(
    wall: Wall,
    result: PhaseResult,
    states: list[State],
    whole: Limit | None,
    settings: Safety,
    watch: Watch,
) -> None:
    """Once for all the sections that stand alike."""
    limits = {wall.assembly.strips[0]: whole} if len(wall.assembly.strips) == 1 else {}
    for section, index, state in zip(result.sections.values(), wall.middles, states, strict=True):
        if (system := wall.assembly.strips[index]) not in limits:
            limits[system] = safety_alone(system, state, settings, watch)
        if (limit := limits[system]) is not None:
            section.safety_factor, section.levelled_off = limit.point.level, limit.ending == "limit"


def _fields(
    wall: Wall, states: list[State], mechanisms: dict[str, Floats], end: Moment | None
) -> Fields:
    scaled = {
        name: wall.assembly.split(movement / typical_speed(*wall.fastest(movement)))
        for name, movement in mechanisms.items()
    }
    fields = {
        index: nodal_fields(
            wall.assembly.strips[index],
            states[index],
            wall.starts[index].displacement,
            {name: rows[index] for name, rows in scaled.items()},
            None if end is None else end.pressures[index],
        )
        for index in set(wall.middles)
    }
    if not wall.lineup.names:
        return fields[0]
    positions = (wall.lineup.borders[:-1] + wall.lineup.borders[1:]) / 2
    return side_by_side([fields[index] for index in wall.middles], positions.tolist())


def _strains(wall: Wall, states: list[State], end: Point, mechanisms: dict[str, Floats]) -> Strains:
    yielded = np.any([state.histories["soil"][..., soil.YIELDING] for state in states], axis=0)
    strain = shear_strain(*wall.fastest(end.displacement - wall.handed.displacement))
    of_mechanisms = [shear_strain(*wall.fastest(m)).mean(axis=1) for m in mechanisms.values()]
    return Strains(of_mechanisms, (strain * (yielded + 1e-3)).mean(axis=1))


def _told(report: Report, task: str) -> Watch:
    return lambda point: report(task, point.level)
