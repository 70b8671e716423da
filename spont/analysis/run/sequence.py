"""Take the phases in turn on one mesh, and keep those that an earlier run has stored."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from functools import partial

from fem.groundwater.seepage import NoSteadyFlow
from fem.threads import thread_count
from spont.analysis.extract.phase import SolvedPhase, phase_result
from spont.analysis.phase_system import EndState
from spont.analysis.progress import Listener, Progress
from spont.analysis.run.phase import (
    Report,
    Strains,
    end_state,
    limit_analyses,
    refinement_strains,
    solve,
)
from spont.analysis.run.restart import state_from
from spont.analysis.run.scheduler import Task, run_tasks
from spont.analysis.setup import Setup
from spont.model.model import Model
from spont.model.sequence import NO_PARENT, Step, initial_step, steps
from spont.results.results import PhaseResult
from spont.results.store.folder import ResultsFolder


@dataclass(frozen=True)
class Finished:
    """A phase that is done. One that was kept or skipped has only its result."""

    result: PhaseResult
    end: EndState | None = None
    strains: Strains | None = None


def all_steps(model: Model) -> list[Step]:
    """List the phases in the order of calculation, with the initial one first."""
    return [initial_step(model), *steps(model)]


def kept_phases(order: list[Step], folder: ResultsFolder) -> dict[str, PhaseResult]:
    """Pick the stored phases to keep. One whose state is needed, but gone, is calculated again."""
    kept = folder.unchanged()
    for _, phase, parent in reversed(order):
        needed = phase.name not in kept and parent in kept and kept[parent].status == "converged"
        if needed and folder.read_state(parent) is None:
            del kept[parent]
    return kept


def run_phases(
    setup: Setup,
    listener: Listener,
    mesh_pass: int,
    kept: dict[str, PhaseResult],
    folder: ResultsFolder | None,
) -> AbstractContextManager[Iterator[Finished]]:
    """Calculate the phases that are not `kept`, and yield every phase in order as it is done."""

    def tasks(tell: Listener) -> Iterator[Task[Finished]]:
        ends: dict[str, EndState | None] = {NO_PARENT: None}
        pending = all_steps(setup.model)
        while pending:
            _, phase, parent = step = pending.pop(0)

            def report(task: str, value: float, name: str = phase.name) -> None:
                tell(Progress(name, task, value, mesh_pass))

            if phase.name in kept:
                yield Task(partial(Finished, kept[phase.name]))
                continue
            stored = parent in kept and kept[parent].status == "converged" and parent not in ends
            if stored and folder and (arrays := folder.read_state(parent)) is not None:
                ends[parent] = state_from(arrays, setup, parent)
            if parent not in ends:
                words = f"It starts from '{parent}', which has no state in equilibrium."
                skipped = PhaseResult(name=phase.name, status="skipped", fraction=0, message=words)
                yield Task(partial(Finished, skipped))
                continue
            report("loading", 0.0)
            try:
                solved = solve(setup, step, ends[parent], report)
            except NoSteadyFlow:
                yield Task(partial(Finished, _without_flow(phase.name)))
                continue
            if (end := end_state(solved)) is not None:
                ends[phase.name] = end
            ends = {later.parent: ends[later.parent] for later in pending if later.parent in ends}
            slow = bool(phase.safety or phase.limit_load or phase.ultimate)
            yield Task(partial(_finish, solved, end, report, mesh_pass), slow)
            del solved, end  # so that its factorisation is freed before the next is made

    return closing(run_tasks(tasks, listener, thread_count()))


def _finish(solved: SolvedPhase, end: EndState | None, report: Report, mesh_pass: int) -> Finished:
    limits = limit_analyses(solved, report)
    if solved.step.phase.bounds and mesh_pass == solved.system.model.mesh.refine:
        from spont.analysis.run.bounds import with_bounds  # its libraries are slow to import

        limits = with_bounds(solved, limits, partial(report, "bounds"))
    return Finished(phase_result(solved, limits), end, refinement_strains(solved, limits))


def _without_flow(name: str) -> PhaseResult:
    message = (
        "The free surface of the seepage was not found. This is a failure of the calculation, and "
        "says nothing about safety. Try another mesh, or less contrast in permeability."
    )
    return PhaseResult(name=name, status="not-converged", fraction=0, message=message)
