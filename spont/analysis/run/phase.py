"""Calculate one phase and its side branches."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from fem.nonlinear.load_path import Watch
from fem.procedures.consolidation import Moment, consolidate
from fem.procedures.static_phase import Outcome, carry, released
from fem.procedures.strength_reduction import raise_loads
from fem.state import State
from fem.strips.coupled_strips import Point
from materials.soils import base as soil
from meshing.triangulation import Floats
from spont.analysis.extract.limits import (
    limit_load_result,
    limit_warnings,
)
from spont.analysis.extract.nodal_fields import nodal_fields, shear_strain, typical_speed
from spont.analysis.extract.phase import PhaseReader
from spont.analysis.phase_system import Site, Wall, unmoved
from spont.analysis.run.safety import add_own_factors, add_safety
from spont.analysis.run.ultimate import ultimate_state
from spont.analysis.setup import Setup
from spont.model.phases import Phase, Safety, bay_of
from spont.results.fields import Fields, side_by_side
from spont.results.results import PhaseResult

Report = Callable[[str, float], None]  # the task, and how far it has come


@dataclass(frozen=True)
class Strains:
    """One value per element, to show where a finer mesh would help."""

    of_mechanisms: list[Floats]
    plastic: Floats


class PhaseRun:
    """Making one carries the phase. The next may then start from its `site`, while it finishes."""

    def __init__(self, setup: Setup, phase: Phase, before: Site | None, report: Report) -> None:
        """`before` is None for the initial phase."""
        self._setup, self._phase, self._report = setup, phase, report
        self._wall = wall = Wall(setup, phase, before)
        reader = PhaseReader(setup, wall)
        outcome, self._waited = self._carry(reader)
        if before is None and setup.at_rest:
            outcome = replace(
                outcome, point=replace(outcome.point, displacement=wall.handed.displacement)
            )
        self._outcome, self._states = outcome, wall.assembly.states(outcome.point)
        self._result = reader.result(phase.name, outcome, self._states)
        self.has_side_branches = bool(phase.safety or phase.limit_load or phase.ultimate)
        self.site: Site | None = None
        if outcome.status == "converged":
            # Settling under its own weight is no movement of the ground's.
            states = [unmoved(state) for state in self._states] if before is None else self._states
            self.site = wall.site(states, outcome.point, self._result.time)

    def finish(self) -> tuple[PhaseResult, Strains]:
        wall, result, states = self._wall, self._result, self._states
        mechanisms = dict(self._side_branches())
        if self._outcome.collapse is not None:
            mechanisms["collapse_mechanism"] = self._outcome.collapse.mechanism
        result.iterations = wall.assembly.iterations
        result._fields = _fields(wall, states, mechanisms, self._waited)
        return result, _strains(wall, states, self._outcome.point, mechanisms)

    def _carry(self, reader: PhaseReader) -> tuple[Outcome, Moment | None]:
        wall, days = self._wall, self._phase.days

        def watch(point: Point) -> None:
            reader.follow(point)
            self._report("loading", min(point.level, 1.0))

        def watch_time(moment: Moment) -> None:
            reader.follow_time(moment)
            self._report("consolidation", moment.time)

        if self._phase.gradual:
            loading, start = released(wall.assembly, wall.handed, wall.movement())
            return consolidate(wall.assembly, start, days, loading, watch_time)
        outcome = carry(wall.assembly, wall.handed, wall.movement(), watch)
        if days and outcome.status == "converged":
            return consolidate(wall.assembly, outcome.point, days, None, watch_time)
        return outcome, None

    def _side_branches(self) -> Iterator[tuple[str, Floats]]:
        """Add them to the result, and give their mechanisms."""
        wall, phase, result, outcome = self._wall, self._phase, self._result, self._outcome
        converged = outcome.status == "converged"
        if not converged and self._waited is not None:
            return  # its time of failure is the answer
        # After a collapse, the side branches start from the phase's beginning instead.
        sections = [(self._states if converged else wall.starts)[i] for i in wall.middles]
        if phase.safety and outcome.status != "not-converged":
            settings = phase.safety if isinstance(phase.safety, Safety) else Safety()
            limit = add_safety(wall, result, outcome, settings, self._told("safety"))
            if limit is not None and limit.ending != "ceiling":
                yield "safety_mechanism", limit.mechanism
            if result.sections:
                add_own_factors(wall, result, sections, limit, settings, self._told("sections"))
        if phase.limit_load and converged:
            watch = self._told("limit load")
            limit = raise_loads(wall.assembly, outcome.point, phase.limit_load, watch)
            result.limit_load = limit_load_result(wall, limit, phase.limit_load)
            result.warnings += limit_warnings(wall, result.limit_load)
            if limit.ending != "ceiling":
                yield "limit_load_mechanism", limit.mechanism
        if phase.ultimate is not None and (bay := bay_of(phase)) is not None:
            result.ultimate, warnings = ultimate_state(
                self._setup, phase.ultimate, bay, sections, self._told("ultimate")
            )
            result.warnings += warnings

    def _told(self, task: str) -> Watch:
        return lambda point: self._report(task, point.level)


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
            [state.stage for state in states],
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
