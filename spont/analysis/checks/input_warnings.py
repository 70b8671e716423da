"""Warnings about input that is allowed, but is more often a mistake than a choice."""

from collections.abc import Iterator

import numpy as np

from fem.members import LineLoad
from fem.problem import Problem, Stage
from spont.analysis.checks.ground import hanging_soil, layer_warnings, layers_across_elements
from spont.analysis.checks.members import bonded_concrete, shaking_warnings
from spont.analysis.checks.no_effect.gathering import no_effect_warnings
from spont.analysis.checks.spaced_walls import spaced_wall_warnings
from spont.analysis.checks.units import unit_warnings
from spont.analysis.checks.walls import wall_warnings
from spont.analysis.checks.water import water_warnings
from spont.analysis.geometry.outline import Outline
from spont.analysis.geometry.sizes import surface_points
from spont.diagnostics import Diagnostic
from spont.model.base.errors import key_of
from spont.model.model import Model, key_of_member, named_tables, supports_of
from spont.model.phases import INITIAL
from spont.model.sequence import steps

_BESIDE = 0.3  # m from a wall, within which a line was probably meant to be on it


def input_warnings(
    model: Model, outline: Outline, problem: Problem, stages: dict[str, list[Stage]]
) -> list[Diagnostic]:
    """Gather all such warnings. One about a phase is given for the first phase that has it."""
    found = [*unit_warnings(model), *_idle(model), *layer_warnings(model, outline)]
    found += layers_across_elements(model, outline, problem.mesh.triangulation)
    found += [*_materials(model), *_digs(model, outline), *_members(model, outline)]
    found += [*wall_warnings(model, outline, problem, stages), *spaced_wall_warnings(model)]
    found += no_effect_warnings(model, outline, problem, stages)
    initial = stages[INITIAL][0]
    changes: dict[Stage, tuple[Stage, str]] = {}
    for key, phase, parent in steps(model):
        for before, stage in zip(stages[parent], stages[phase.name], strict=True):
            changes.setdefault(stage, (before, key))
    in_phases = [
        *hanging_soil(model, problem, initial, INITIAL),
        *bonded_concrete(model, problem, initial),
    ]
    for stage, (before, key) in changes.items():
        in_phases += [
            *_buried_loads(model, problem, stage, key),
            *hanging_soil(model, problem, stage, key),
            *bonded_concrete(model, problem, stage),
            *shaking_warnings(problem, stage, key),
        ]
        in_phases += water_warnings(problem, initial, before, stage, key)
    first: dict[str, Diagnostic] = {}
    for warning in in_phases:
        first.setdefault(warning.text.removeprefix(warning.key), warning)
    return [*found, *first.values()]


def _idle(model: Model) -> Iterator[Diagnostic]:
    used = {name for _, phase, _ in steps(model) for name in [*phase.activate, *phase.prestress]}
    used |= set(model.initial.activate)
    for name in (name for names in named_tables(model).values() for name in names):
        if name not in used and not (name in model.regions and model.regions[name].active):
            yield Diagnostic.at(
                "never-activated", key_of_member(model, name), "no phase activates it"
            )


def _materials(model: Model) -> Iterator[Diagnostic]:
    for name, soil in model.materials.items():
        key = key_of("materials", name)
        if soil.gamma_sat is not None and soil.gamma_sat < min(
            soil.gamma, model.ground.gamma_water
        ):
            cause = "is less than gamma; it is the total weight, not the submerged"
            yield Diagnostic.at("submerged-weight", f"{key}.gamma_sat", cause)
        if soil.drainage == "undrained-c" and (soil.parameter("nu") or 0.5) < 0.45:
            cause = "lets undrained soil change its volume; 0.495 is usual in undrained-c"
            yield Diagnostic.at("compressible-undrained", f"{key}.nu", cause)
        if soil.drainage == "undrained-a" and soil.psi:
            yield Diagnostic.at(
                "undrained-dilatancy",
                f"{key}.psi",
                "undrained soil that dilates gets ever more suction as it is sheared, so its "
                "strength has no limit; give psi = 0",
            )
        passive, direct = soil.su_P_ratio, soil.su_DSS_ratio
        if passive and direct and not min(passive, 1) <= direct <= max(passive, 1):
            cause = f"usually lies between su_P_ratio ({passive:g}) and 1, but is {direct:g}"
            yield Diagnostic.at("unusual-anisotropy", f"{key}.su_DSS_ratio", cause)


def _digs(model: Model, outline: Outline) -> Iterator[Diagnostic]:
    walls = [line[0, 0] for line in outline.plates.values() if np.ptp(line[:, 0]) == 0]
    digs = [(step.key, dig.floor) for step in steps(model) for dig in step.phase.excavate]
    for end, sign, side, name in (0, 1, outline.left, "left"), (-1, -1, outline.right, "right"):
        rooms = [sign * (floor[end][0] - side) for _, floor in digs]
        for (key, floor), room in zip(digs, rooms, strict=True):
            x = floor[end][0]
            gap = min((abs(x - wall) for wall in walls), default=np.inf)
            if outline.tolerance < gap < _BESIDE:
                cause = f"ends {gap:.2g} m from a wall, and not on it"
                yield Diagnostic.at("dig-beside-wall", f"{key}.excavate", cause)
            elif gap >= _BESIDE and outline.tolerance < room < outline.top - outline.bottom:
                # A dig that stops short of a side which another reaches leaves a berm, by choice.
                ground = next(surface_points(outline, (x, x)), np.array([floor[end]]))[0, 1]
                depth = ground - min(y for _, y in floor) if min(rooms) > outline.tolerance else 0
                if room < max(depth, _BESIDE):
                    yield Diagnostic.at(
                        "dig-near-side",
                        f"{key}.excavate",
                        f"ends only {room:.2g} m from the model's {name} side, "
                        "whose rollers hold the soil between; dig to it, or make the model wider",
                    )


def _members(model: Model, outline: Outline) -> Iterator[Diagnostic]:
    for key, phase, _ in steps(model):
        for name, force in phase.prestress.items():
            grout = model.anchors[name].grout if name in model.anchors else None
            if grout is not None and force > (holds := grout.skin * grout.length):
                cause = f"the grout body of '{name}' holds only {holds:g} kN"
                yield Diagnostic.at("prestress-over-grout", f"{key}.prestress", cause)
    for name, support in supports_of(model).items():
        if isinstance(support.to, tuple) and not outline.on_a_plate(np.array(support.to)):
            yield Diagnostic.at(
                "support-on-soil",
                f"{key_of_member(model, name)}.to",
                "bears on one point of soil, so what it can "
                "carry depends on the mesh; put a plate there",
            )


def _buried_loads(model: Model, problem: Problem, stage: Stage, key: str) -> Iterator[Diagnostic]:
    for name, load in stage.acting(problem.loads).items():
        on_surface = model.loads[name].x is not None
        if on_surface and isinstance(load, LineLoad) and load.path.left.within(stage.active).any():
            cause = (
                f"'{name}' acts on the initial ground, under the fill; a `line` can load the fill"
            )
            yield Diagnostic.at("load-under-fill", key, cause)
