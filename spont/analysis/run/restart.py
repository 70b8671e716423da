"""What a later run needs to go on from this one: each phase's fingerprint, and its state."""

import hashlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fem.dofs.layout import Slots
from fem.problem import Stage
from fem.state import State
from fem.strips.waling import WalingHistory
from spont.analysis.phase_system import Site
from spont.analysis.setup import Setup
from spont.model.base.values import Table
from spont.model.model import Model, supports_of
from spont.model.sequence import Step
from spont.results.store.fingerprint import digest, model_hash, program_hash

Arrays = Mapping[str, NDArray[Any]]


def fingerprints(setup: Setup, steps: list[Step]) -> dict[str, str]:
    """By phase, a hash of all that its results depend on, and of nothing that comes later."""
    model, problem = setup.model, setup.problem
    layout = [*model.materials], [*problem.plates], [*problem.supports], Slots(problem).count
    origin = digest(
        program_hash(),
        _hashed(problem.mesh.nodes, problem.mesh.elements, problem.base, problem.closed),
        layout,
        setup.at_rest,
        model.ground.gamma_water,
        _content(model.waling),
        model_hash(model) if model.mesh.refine else None,  # its results tell of the coarser meshes
    )
    states: dict[str, str] = {}
    found = {}
    for _, phase, parent in steps:
        stages = [_stage_content(model, stage) for stage in setup.stages[phase.name]]
        own = phase.days, phase.gradual, phase.reset_displacements
        states[phase.name] = digest(states.get(parent, origin), stages, own)
        found[phase.name] = digest(states[phase.name], _content(phase), model.points)
    return found


def site_arrays(site: Site) -> Arrays:
    distinct = list(dict.fromkeys(site.strips))
    arrays = {
        "time": np.array(site.time),
        "strips": np.array([distinct.index(state) for state in site.strips]),
        "displacement": np.array([state.displacement for state in distinct]),
        "imbalance": np.array([state.imbalance for state in distinct]),
    }
    for kind in distinct[0].histories:
        arrays[f"history.{kind}"] = np.array([state.histories[kind] for state in distinct])
    waling = {} if site.waling is None else vars(site.waling)
    return arrays | {f"waling.{name}": values for name, values in waling.items()}


def site_from(arrays: Arrays, setup: Setup, phase: str) -> Site:
    def group(name: str) -> dict[str, NDArray[Any]]:
        return {k.split(".")[1]: v for k, v in arrays.items() if k.startswith(f"{name}.")}

    states = [
        State(
            setup.stages[phase][setup.lineup.section_of_strip[strip]],
            arrays["displacement"][index],
            {kind: values[index] for kind, values in group("history").items()},
            arrays["imbalance"][index],
        )
        for index, strip in enumerate(np.unique(arrays["strips"], return_index=True)[1])
    ]
    waling = WalingHistory(**group("waling")) if group("waling") else None
    return Site([states[index] for index in arrays["strips"]], waling, float(arrays["time"]))


def _stage_content(model: Model, stage: Stage) -> list[Any]:
    members = {**model.plates, **supports_of(model), **model.loads, **model.displacements}
    soils = list(model.materials.values())
    return [
        hashlib.sha256(repr(stage.water_key).encode()).hexdigest(),
        _hashed(stage.placed, stage.reference_level, stage.reducible),
        [_content(soils[index]) for index in np.unique(stage.material)],
        {name: _content(members.get(name)) for name in sorted(stage.members)},
        stage.prestress,
    ]


def _content(table: Table | None) -> Any:
    return None if table is None else table.model_dump(mode="json")


def _hashed(*arrays: NDArray[Any]) -> str:
    return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()
