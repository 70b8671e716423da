"""Run a model: every phase in turn, on one mesh or on ever finer ones."""

import os
from contextlib import nullcontext
from pathlib import Path

from threadpoolctl import threadpool_limits

from fem.dofs.dof_map import DofMap
from meshing.refine import refined_sizes
from spont.analysis.extract.limits import with_passes
from spont.analysis.extract.mechanism import is_local
from spont.analysis.extract.member_geometry import geometry_of
from spont.analysis.progress import Listener, Progress
from spont.analysis.run.phase import Strains
from spont.analysis.run.restart import fingerprints, state_arrays
from spont.analysis.run.sequence import all_steps, kept_phases, run_phases
from spont.analysis.setup import Setup, set_up
from spont.diagnostics import Diagnostic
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
    """Validate and mesh a model, without solving it.

    Gives the size of the mesh and the warnings about the input. Raises `ModelError` for anything
    that is wrong.

    >>> import spont
    >>> sand = {"gamma": 18, "E": 30, "nu": 0.3, "phi": 32}
    >>> ground = {"surface": [(0, 0), (10, 0)], "bottom": -5, "layers": [{"material": "sand"}]}
    >>> found = spont.check(spont.Model(materials={"sand": sand}, ground=ground))
    >>> [(warning.code, warning.key) for warning in found.diagnostics]
    [('unit', 'materials.sand.E')]
    """
    setup = set_up(validated(model))
    return CheckResult(mesh=_mesh_result(setup), diagnostics=setup.diagnostics)


def run(
    model: Model,
    out: str | os.PathLike[str] | None = None,
    *,
    progress: Listener | None = None,
    fresh: bool = False,
) -> Results:
    """Calculate every phase of a model, and give the results in kN, m, kPa and days.

    With `out`, each phase is stored in that folder as soon as it is done. Phases that are stored
    there and have not changed are kept, unless `fresh` is set. `progress` is called with a
    `Progress` as the run goes on.

    Bad input raises `ModelError`. A phase that fails raises nothing: look at its `status`, or at
    `Results.converged`.

    A wide load q on a layer of thickness H settles by q H / Eoed, here 100 × 5 / 10,000 m:

    >>> import spont
    >>> soil = {"model": "linear-elastic", "gamma": 18, "E": 10e3, "nu": 0}
    >>> model = spont.Model(
    ...     materials={"soil": soil},
    ...     ground={"surface": [(0, 0), (10, 0)], "bottom": -5, "layers": [{"material": "soil"}]},
    ...     loads={"fill": {"x": (0, 10), "q": 100}},
    ...     phases=[{"name": "load", "activate": "fill"}],
    ... )
    >>> round(spont.run(model)["load"].displacement_max, 4)
    0.05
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
        diagnostics=setup.diagnostics,
        geometry=geometry_of(setup),
        phases=[],
        model=model,
    )
    folder = None if out is None else ResultsFolder(out, fingerprints(setup, order))
    kept = {} if folder is None or fresh else kept_phases(order, folder)
    if folder is not None:
        folder.begin(results, kept)
    with run_phases(setup, listener, len(coarser), kept, folder) as phases:
        for done in phases:
            result, index = done.result, len(results.phases)
            if coarser and result.name not in kept:
                result = _with_mesh_error([*(earlier[index] for earlier in coarser), result])
            so_far = {"phases": [*results.phases, result], "complete": index + 1 == len(order)}
            results = results.model_copy(update=so_far)
            if folder is not None:
                folder.add(results, None if done.end is None else state_arrays(done.end))
            if result.status != "skipped":
                task = "kept" if result.name in kept else "done"
                listener(Progress(result.name, task, result.fraction, len(coarser)))
            del done  # its state is large
    return results


def _refined(setup: Setup, runs: list[Strains]) -> Setup:
    strains = [strain for done in runs for strain in done.of_mechanisms]
    strains = strains or [done.plastic for done in runs[1:] or runs]
    if not strains:
        return setup
    return set_up(setup.model, refined_sizes(setup.problem.mesh.triangulation, strains))


def _with_mesh_error(passes: list[PhaseResult]) -> PhaseResult:
    last = passes[-1]
    factors = [phase.safety.factor for phase in passes if phase.safety]
    loads = [phase.limit_load.multiplier for phase in passes if phase.limit_load]
    safety = last.safety and with_passes(last.safety, factors)
    limit_load = last.limit_load and with_passes(last.limit_load, loads)
    found = list(last.diagnostics)
    mechanisms = [phase.safety.mechanism for phase in passes if phase.safety]
    local = [own is not None and is_local(own, bool(last.plates)) for own in mechanisms]
    if safety and len(set(local)) > 1:  # then the values do not converge to one limit
        safety = safety.model_copy(update={"mesh_error": None})
        values = ", ".join(
            f"{factor:.2f} ({'local' if own else 'deep'})"
            for factor, own in zip(factors, local, strict=True)
        )
        text = f"the mechanism changes with the mesh, so these are of different slips: {values}"
        found.append(Diagnostic("mechanism-changes", "mesh.refine", text))
    warnings = {"diagnostics": found, "warnings": [warning.text for warning in found]}
    return last.model_copy(update={"safety": safety, "limit_load": limit_load, **warnings})


def _mesh_result(setup: Setup) -> MeshResult:
    problem = setup.problem
    stages = {stage for sections in setup.stages.values() for stage in sections}
    return MeshResult(
        elements=len(problem.mesh.elements),
        dofs=max(DofMap(problem, stage).count for stage in stages),
        order=problem.mesh.order,
        strips=len(setup.layout.section_of_strip),
    )
