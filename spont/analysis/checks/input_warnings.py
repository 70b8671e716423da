"""Input that is legal, but is more often a slip than a choice."""

from collections.abc import Iterator

import numpy as np

from fem.problem import LineLoad, Problem, Stage
from spont.analysis.checks.ground import hanging_soil, layer_doubts
from spont.analysis.checks.units import unit_doubts
from spont.analysis.checks.walls import wall_doubts
from spont.analysis.checks.water import water_doubts
from spont.analysis.geometry.outline import Outline
from spont.analysis.geometry.sizes import surface_points
from spont.model.base.errors import key_of
from spont.model.model import Model, key_of_member, named_tables, supports_of
from spont.model.phases import INITIAL
from spont.model.sequence import steps

_BESIDE = 0.3  # m from a wall, within which a line was probably meant to be on it


def doubts(
    model: Model, outline: Outline, problem: Problem, stages: dict[str, list[Stage]]
) -> list[str]:
    found = [*unit_doubts(model), *_idle(model), *layer_doubts(model, outline), *_materials(model)]
    found += [*_digs(model, outline), *_members(model, outline)]
    found += wall_doubts(model, outline, problem, stages)
    initial = stages[INITIAL][0]
    seen: set[Stage] = set()
    once = {doubt: f"{INITIAL}: {doubt}" for doubt in hanging_soil(model, problem, initial)}
    for key, phase, parent in steps(model):
        for before, stage in zip(stages[parent], stages[phase.name], strict=True):
            if stage not in seen:
                seen.add(stage)
                for doubt in _in_stage(model, problem, initial, before, stage):
                    once.setdefault(doubt, f"{key}: {doubt}")
    return list(dict.fromkeys([*found, *once.values()]))


def _idle(model: Model) -> Iterator[str]:
    used = {name for _, phase, _ in steps(model) for name in [*phase.activate, *phase.prestress]}
    for name in (name for names in named_tables(model).values() for name in names):
        if name not in used and not (name in model.regions and model.regions[name].active):
            yield f"{key_of_member(model, name)}: no phase activates it"


def _materials(model: Model) -> Iterator[str]:
    for name, soil in model.materials.items():
        key = key_of("materials", name)
        if soil.gamma_sat is not None and soil.gamma_sat < min(
            soil.gamma, model.ground.gamma_water
        ):
            yield f"{key}.gamma_sat: is less than gamma; it is the total weight, not the submerged"
        if soil.drainage == "undrained-c" and soil.nu < 0.45:
            yield f"{key}.nu: lets undrained soil change its volume; 0.495 is usual in undrained-c"


def _digs(model: Model, outline: Outline) -> Iterator[str]:
    walls = [line[0, 0] for line in outline.plates.values() if np.ptp(line[:, 0]) == 0]
    digs = [(step.key, dig.floor) for step in steps(model) for dig in step.phase.excavate]
    for end, sign, side, name in (0, 1, outline.left, "left"), (-1, -1, outline.right, "right"):
        rooms = [sign * (floor[end][0] - side) for _, floor in digs]
        for (key, floor), room in zip(digs, rooms, strict=True):
            x = floor[end][0]
            gap = min((abs(x - wall) for wall in walls), default=np.inf)
            if outline.tolerance < gap < _BESIDE:
                yield f"{key}.excavate: ends {gap:.2g} m from a wall, and not on it"
            elif gap >= _BESIDE and outline.tolerance < room < outline.top - outline.bottom:
                # A dig that stops short of a side which another reaches leaves a berm, by choice.
                ground = next(surface_points(outline, (x, x)), np.array([floor[end]]))[0, 1]
                depth = ground - min(y for _, y in floor) if min(rooms) > outline.tolerance else 0
                if room < max(depth, _BESIDE):
                    yield (
                        f"{key}.excavate: ends only {room:.2g} m from the model's {name} side, "
                        "whose rollers hold the soil between; dig to it, or make the model wider"
                    )


def _members(model: Model, outline: Outline) -> Iterator[str]:
    for key, phase, _ in steps(model):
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
    yield from hanging_soil(model, problem, stage)
    yield from water_doubts(problem, initial, before, stage)
