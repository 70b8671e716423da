"""Input that is legal, but is more often a slip than a choice."""

from collections.abc import Iterator

import numpy as np

from fem.problem import LineLoad, Problem, Stage
from spont.analysis.outline import Outline
from spont.analysis.water_doubts import water_doubts
from spont.model.errors import key_of
from spont.model.model import Model, key_of_member, named_tables, supports_of
from spont.model.phases import INITIAL
from spont.model.sequence import steps

_BESIDE = 0.3  # m from a wall, within which a line was probably meant to be on it


def doubts(
    model: Model, outline: Outline, problem: Problem, stages: dict[str, list[Stage]]
) -> list[str]:
    found = [*_idle(model, outline), *_materials(model), *_members(model, outline)]
    initial = stages[INITIAL][0]
    seen: set[Stage] = set()
    once: dict[str, str] = {}
    for key, phase, parent in steps(model):
        for before, stage in zip(stages[parent], stages[phase.name], strict=True):
            if stage not in seen:
                seen.add(stage)
                for doubt in _in_stage(model, problem, initial, before, stage):
                    once.setdefault(doubt, f"{key}: {doubt}")
    return list(dict.fromkeys([*found, *once.values()]))


def _idle(model: Model, outline: Outline) -> Iterator[str]:
    used = {name for _, phase, _ in steps(model) for name in [*phase.activate, *phase.prestress]}
    for name in (name for names in named_tables(model).values() for name in names):
        if name not in used and name not in model.regions:
            yield f"{key_of_member(model, name)}: no phase activates it"
    for index, (layer, area) in enumerate(zip(model.ground.layers, outline.layers(), strict=True)):
        if area.area < outline.tolerance**2:
            key = key_of("ground", "layers", index)
            yield f"{key}: no part of the '{layer.material}' layer lies within the ground"


def _materials(model: Model) -> Iterator[str]:
    for name, soil in model.materials.items():
        key = key_of("materials", name)
        if soil.gamma_sat is not None and soil.gamma_sat < min(
            soil.gamma, model.ground.gamma_water
        ):
            yield f"{key}.gamma_sat: is less than gamma; it is the total weight, not the submerged"
        if soil.drainage == "undrained-c" and soil.nu < 0.45:
            yield f"{key}.nu: lets undrained soil change its volume; 0.495 is usual in undrained-c"


def _members(model: Model, outline: Outline) -> Iterator[str]:
    walls = [line[0, 0] for line in outline.plates.values() if np.ptp(line[:, 0]) == 0]
    for key, phase, _ in steps(model):
        for x in (end[0] for dig in phase.excavate for end in (dig.floor[0], dig.floor[-1])):
            gap = min((abs(x - wall) for wall in walls), default=0.0)
            if outline.tolerance < gap < _BESIDE:
                yield f"{key}.excavate: ends {gap:.2g} m from a wall, and not on it"
        for name, force in phase.prestress.items():
            grout = model.anchors[name].grout if name in model.anchors else None
            if grout is not None and force > (holds := grout.skin * grout.length):
                yield f"{key}.prestress: the grout body of '{name}' holds only {holds:g} kN"
    for name, support in supports_of(model).items():
        if isinstance(support.to, tuple) and not outline.on_a_plate(np.array(support.to)):
            yield (
                f"{key_of_member(model, name)}.to: bears on one point of soil, so what it can "
                "carry depends on the mesh; put a plate there"
            )


def _in_stage(
    model: Model, problem: Problem, initial: Stage, before: Stage, stage: Stage
) -> Iterator[str]:
    for name, load in stage.acting(problem.loads).items():
        on_surface = model.loads[name].x is not None
        if on_surface and isinstance(load, LineLoad) and load.path.left.within(stage.active).any():
            yield f"'{name}' acts on the initial ground, under the fill; a `line` can load the fill"
    yield from water_doubts(problem, initial, before, stage)
