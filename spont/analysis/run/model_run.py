"""Run a model: every phase in turn, on one mesh or on ever finer ones."""

import os
from contextlib import nullcontext
from pathlib import Path

from threadpoolctl import threadpool_limits

from fem.dofs.dof_map import Freedom
from fem.dofs.layout import Slots
from meshing.refine import refined_sizes
from spont.analysis.extract.limits import add_passes
from spont.analysis.extract.member_geometry import geometry_of
from spont.analysis.progress import Listener, Progress
from spont.analysis.run.phase import Strains
from spont.analysis.run.restart import fingerprints, site_arrays
from spont.analysis.run.sequence import all_steps, kept_phases, run_phases
from spont.analysis.setup import Setup, set_up
from spont.model.model import Model, validated
from spont.model.phases import INITIAL
from spont.model.sequence import phase_names
from spont.results.records import MeshResult
from spont.results.results import CheckResult, PhaseResult, Results
from spont.results.store.fingerprint import model_hash
from spont.results.store.folder import ResultsFolder, claim_folder
from spont.results.store.lock import locked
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

    Phases that are stored there and have not changed are kept, unless `fresh` is set.
    A phase that fails raises nothing: look at its `status`, or at `Results.converged`.
    """
    model, listener = validated(model), progress or (lambda _: None)
    listener(Progress(INITIAL, "meshing"))
    setup = set_up(model)
    if out is not None:
        claim_folder(out, phase_names(model))
    coarser: list[list[PhaseResult]] = []
    # The matrices are too small for threaded BLAS to gain anything, and its idle threads spin.
    with threadpool_limits(1), nullcontext() if out is None else locked(Path(out)):
        for mesh_pass in range(model.mesh.refine):
            with run_phases(setup, listener, mesh_pass, {}, None) as phases:
                runs = [(done.result, done.strains) for done in phases]
            coarser.append([result for result, _ in runs])
            listener(Progress(INITIAL, "meshing", mesh_pass=mesh_pass + 1))
            setup = _refined(setup, [strains for _, strains in runs if strains is not None])
        return _last_pass(setup, coarser, out, listener, fresh)


def _last_pass(
    setup: Setup,
    coarser: list[list[PhaseResult]],
    out: str | os.PathLike[str] | None,
    listener: Listener,
    fresh: bool,
) -> Results:
    model, order = setup.model, all_steps(setup.model)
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
    folder = None if out is None else ResultsFolder(out, fingerprints(setup, order))
    kept = {} if folder is None or fresh else kept_phases(order, folder)
    if folder is not None:
        folder.begin(results, kept)
    with run_phases(setup, listener, len(coarser), kept, folder) as phases:
        for index, done in enumerate(phases):
            result = done.result
            if coarser and result.name not in kept:
                _compare_meshes([*(earlier[index] for earlier in coarser), result])
            results.phases.append(result)
            results.complete = len(results.phases) == len(order)
            if folder is not None:
                folder.add(results, None if done.site is None else site_arrays(done.site))
            if result.status != "skipped":
                task = "kept" if result.name in kept else "done"
                listener(Progress(result.name, task, result.fraction, len(coarser)))
    return results


def _refined(setup: Setup, runs: list[Strains]) -> Setup:
    strains = [strain for done in runs for strain in done.of_mechanisms]
    strains = strains or [done.plastic for done in runs[1:] or runs]
    if not strains:
        return setup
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
