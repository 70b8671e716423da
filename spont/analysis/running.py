"""Run a model: every phase in turn, on one mesh or on ever finer ones."""

import os
from collections.abc import Iterator

from threadpoolctl import threadpool_limits

from fem.freedom import Freedom
from fem.slots import Slots
from meshing.refine import refined_sizes
from spont.analysis.geometry import geometry_of
from spont.analysis.limits import add_passes
from spont.analysis.phase_run import Strains, run_phase
from spont.analysis.progress import Listener, Progress
from spont.analysis.setup import Setup, set_up
from spont.analysis.wall import Site
from spont.model.model import Model, validated
from spont.model.phases import INITIAL, Phase
from spont.model.sequence import phase_names, steps
from spont.results.fingerprint import model_hash
from spont.results.folder import ResultsWriter
from spont.results.records import MeshResult
from spont.results.results import CheckResult, PhaseResult, Results
from spont.version import __version__


def check(model: Model) -> CheckResult:
    """Validate and mesh, without solving. Raises `ModelError` for anything that is wrong."""
    setup = set_up(validated(model))
    return CheckResult(mesh=_mesh_result(setup), warnings=setup.warnings)


def run(
    model: Model,
    out: str | os.PathLike[str] | None = None,
    *,
    progress: Listener | None = None,
    fresh: bool = False,
) -> Results:
    """Calculate every phase. With `out`, store each in that folder as soon as it is done.

    A phase that fails raises nothing: look at its `status`, or at `Results.converged`.
    """
    model, listener = validated(model), progress or (lambda _: None)
    names = phase_names(model)
    listener(Progress(INITIAL, "meshing"))
    setup = set_up(model)
    writer = None if out is None else ResultsWriter(out, names)
    coarser: list[list[PhaseResult]] = []
    # The matrices are too small for threaded BLAS to gain anything, and its idle threads spin.
    with threadpool_limits(1):
        for mesh_pass in range(model.mesh.refine):
            runs = list(_run_phases(setup, listener, mesh_pass))
            coarser.append([result for result, _ in runs])
            listener(Progress(INITIAL, "meshing", mesh_pass=mesh_pass + 1))
            setup = _refined(setup, [done for _, done in runs if done is not None])
        results = Results(
            program=f"spont {__version__}",
            title=model.title,
            model_hash=model_hash(model),
            complete=False,
            mesh=_mesh_result(setup),
            warnings=setup.warnings,
            geometry=geometry_of(setup),
            phases=[],
            model=model,
        )
        for index, (result, _) in enumerate(_run_phases(setup, listener, model.mesh.refine)):
            if coarser:
                _compare_meshes([*(phases[index] for phases in coarser), result])
            results.phases.append(result)
            results.complete = len(results.phases) == len(names)
            if writer is not None:
                writer.write(results)
    return results


def _run_phases(
    setup: Setup, listener: Listener, mesh_pass: int
) -> Iterator[tuple[PhaseResult, Strains | None]]:
    sites: dict[str, Site] = {}
    initial = Phase(name=INITIAL, safety=setup.model.initial.safety)
    pending = [(initial, None), *((step.phase, step.parent) for step in steps(setup.model))]
    while pending:
        phase, origin = pending.pop(0)
        if origin is not None and origin not in sites:
            message = f"It starts from '{origin}', which has no state in equilibrium."
            yield PhaseResult(name=phase.name, status="skipped", fraction=0, message=message), None
            continue

        def report(task: str, value: float, name: str = phase.name) -> None:
            listener(Progress(name, task, value, mesh_pass))

        report("loading", 0.0)
        result, site, strains = run_phase(
            setup, phase, None if origin is None else sites[origin], report
        )
        if result.status == "converged":
            sites[phase.name] = site
        sites = {name: sites[name] for _, name in pending if name in sites}
        report("done", result.fraction)
        yield result, strains


def _refined(setup: Setup, runs: list[Strains]) -> Setup:
    strains = [strain for done in runs for strain in done.of_mechanisms]
    strains = strains or [done.plastic for done in runs[1:] or runs]
    return set_up(setup.model, refined_sizes(setup.problem.mesh.triangulation, strains))


def _compare_meshes(passes: list[PhaseResult]) -> None:
    if (safety := passes[-1].safety) is not None:
        add_passes(safety, [phase.safety.factor for phase in passes if phase.safety])
    if (limit_load := passes[-1].limit_load) is not None:
        add_passes(
            limit_load, [phase.limit_load.multiplier for phase in passes if phase.limit_load]
        )


def _mesh_result(setup: Setup) -> MeshResult:
    problem, slots = setup.problem, Slots(setup.problem)
    stages = {stage for sections in setup.stages.values() for stage in sections}
    return MeshResult(
        elements=len(problem.mesh.elements),
        dofs=max(Freedom(problem, stage, slots).count for stage in stages),
        order=problem.mesh.order,
        strips=len(setup.lineup.section_of_strip),
    )
