"""Take the phases in turn on one mesh, and keep those that an earlier run has stored."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from functools import partial

from fem.groundwater.seepage import NoSteadyFlow
from fem.threads import thread_count
from spont.analysis.phase_system import Site
from spont.analysis.progress import Listener, Progress
from spont.analysis.run.phase import PhaseRun, Strains
from spont.analysis.run.restart import site_from
from spont.analysis.run.scheduler import Job, overlapped
from spont.analysis.setup import Setup
from spont.model.model import Model
from spont.model.phases import INITIAL, Phase
from spont.model.sequence import Step, steps
from spont.results.results import PhaseResult
from spont.results.store.folder import ResultsFolder

_NO_PARENT = ""  # no phase can have this name


@dataclass(frozen=True)
class Finished:
    """A phase that was kept or skipped has only its result."""

    result: PhaseResult
    site: Site | None = None
    strains: Strains | None = None


def all_steps(model: Model) -> list[Step]:
    initial = Phase(name=INITIAL, safety=model.initial.safety)
    return [Step(INITIAL, initial, _NO_PARENT), *steps(model)]


def kept_phases(order: list[Step], folder: ResultsFolder) -> dict[str, PhaseResult]:
    """A stored phase is calculated again if a later one needs its state, and that is gone."""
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
    def jobs(tell: Listener) -> Iterator[Job[Finished]]:
        sites: dict[str, Site | None] = {_NO_PARENT: None}
        pending = all_steps(setup.model)
        while pending:
            _, phase, parent = pending.pop(0)

            def report(task: str, value: float, name: str = phase.name) -> None:
                tell(Progress(name, task, value, mesh_pass))

            if phase.name in kept:
                yield Job(partial(Finished, kept[phase.name]))
                continue
            stored = parent in kept and kept[parent].status == "converged" and parent not in sites
            if stored and folder and (arrays := folder.read_state(parent)) is not None:
                sites[parent] = site_from(arrays, setup, parent)
            if parent not in sites:
                words = f"It starts from '{parent}', which has no state in equilibrium."
                skipped = PhaseResult(name=phase.name, status="skipped", fraction=0, message=words)
                yield Job(partial(Finished, skipped))
                continue
            report("loading", 0.0)
            try:
                run = PhaseRun(setup, phase, sites[parent], report)
            except NoSteadyFlow:
                yield Job(partial(Finished, _without_flow(phase.name)))
                continue
            if run.site is not None:
                sites[phase.name] = run.site
            sites = {step.parent: sites[step.parent] for step in pending if step.parent in sites}
            yield Job(partial(_finish, run), run.has_side_branches)
            del run  # so that its factor is freed before the next is made

    return closing(overlapped(jobs, listener, thread_count()))


def _finish(run: PhaseRun) -> Finished:
    result, strains = run.finish()
    return Finished(result, run.site, strains)


def _without_flow(name: str) -> PhaseResult:
    message = (
        "The free surface of the seepage was not found. This is a failure of the calculation, and "
        "says nothing about safety. Try another mesh, or less contrast in permeability."
    )
    return PhaseResult(name=name, status="not-converged", fraction=0, message=message)
