"""Record the steps of a phase while it is being solved."""

import numpy as np

from fem.procedures.consolidation import TimeStep
from fem.strips.solution import Solution
from spont.analysis.extract.points import PointRecorder
from spont.analysis.phase_system import PhaseSystem
from spont.results.records import ConsolidationResult


class StepRecorder:
    """Keeps what the results need of each load step and time step. `points` is by strip."""

    def __init__(self, system: PhaseSystem) -> None:
        self._strips, self._began = system.strips, system.time
        sections, named = system.strips.sections, system.model.points
        self.points = {index: PointRecorder(sections[index], named) for index in system.middles}
        self._rows: list[list[float]] = []
        self.record(system.initial)

    def record(self, solution: Solution) -> None:
        """Record a load step."""
        moved = self._strips.numbering.split(solution.displacement)
        for index, points in self.points.items():
            points.record(solution.load_factor, moved[index])

    def record_time(self, step: TimeStep) -> None:
        """Record a time step. One at time zero starts the record again."""
        if step.time == 0:
            self._rows.clear()
        time, displacement = self._began + step.time, step.solution.displacement
        excess = max((p for own in step.pressures for p in (own.min(), own.max())), key=abs)
        largest = self._strips.largest(displacement).max()
        self._rows.append([time, largest, excess, step.outflow, step.squeezed])
        moved = self._strips.numbering.split(displacement)
        for index, points in self.points.items():
            points.record_time(time, moved[index], step.pressures[index])

    def consolidation(self) -> ConsolidationResult | None:
        """Give the time steps, or None if no time has passed."""
        if not self._rows:
            return None
        time, moved, excess, outflow, squeezed = np.array(self._rows).T
        return ConsolidationResult(
            time=time, displacement_max=moved, excess_max=excess, outflow=outflow, squeezed=squeezed
        )
