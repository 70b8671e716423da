"""A model made ready to solve: meshed, staged and checked."""

from dataclasses import dataclass, replace

from fem.problem import Problem, Stage
from fem.procedures.k0 import is_level
from meshing.sizing import SizeMap
from spont.analysis.build.problem import build_problem
from spont.analysis.build.stages import Staging
from spont.analysis.build.strip_layout import Lineup, line_up
from spont.analysis.checks.ground import at_rest_doubts
from spont.analysis.checks.input_warnings import doubts
from spont.analysis.checks.validation import check_placement, check_stages
from spont.analysis.geometry.outline import Outline
from spont.analysis.geometry.own_mesh import read_own_mesh
from spont.analysis.geometry.sizes import sizing
from spont.analysis.geometry.triangulation import draw_and_mesh
from spont.diagnostics import Diagnostic
from spont.model.model import Model
from spont.model.phases import INITIAL
from spont.model.source.document import located, with_lines


@dataclass(frozen=True)
class Setup:
    model: Model
    problem: Problem
    lineup: Lineup
    stages: dict[str, list[Stage]]  # by phase, and then by section
    at_rest: bool  # start from K0 stresses, and not by switching gravity on
    warnings: list[str]


def set_up(model: Model, ceiling: SizeMap | None = None) -> Setup:
    """`ceiling` limits the element sizes further, for an adaptive pass."""
    with located(model):
        setup = _set_up(model, ceiling)
    records = [Diagnostic("input", text.partition(": ")[0], text) for text in setup.warnings]
    return replace(setup, warnings=[record.text for record in with_lines(model, records)])


def _set_up(model: Model, ceiling: SizeMap | None) -> Setup:
    own_mesh = read_own_mesh(model)
    outline = Outline(model, own_mesh)
    warnings = check_placement(model, outline)
    if (triangulation := own_mesh) is None:
        sizes = replace(sizing(model, outline), ceiling=ceiling)
        triangulation, mesh_warnings = draw_and_mesh(model, outline, sizes)
        warnings += mesh_warnings
    staging = Staging(model, outline, triangulation)
    problem = build_problem(model, outline, triangulation, staging.stages[INITIAL][0].active)
    warnings += staging.warnings + check_stages(model, problem, staging.stages)
    warnings += doubts(model, outline, problem, staging.stages)

    level = is_level(problem, staging.stages[INITIAL][0])
    at_rest = level if model.initial.method is None else model.initial.method == "k0"
    given = ", ".join(name for name, soil in model.materials.items() if soil.K0 is not None)
    if at_rest:
        warnings += at_rest_doubts(model, problem, staging.stages[INITIAL][0])
    if at_rest and not level:
        warnings.append(
            "initial.method: the ground or the water is not level, so the K0 stresses are not in "
            "equilibrium; they are adjusted until they are"
        )
    elif not at_rest and given:
        why = "" if model.initial.method else ", as the ground or the water is not level"
        warnings.append(f"initial.method: gravity is used{why}, so K0 has no effect in {given}")
    return Setup(
        model, problem, line_up(model, outline, triangulation), staging.stages, at_rest, warnings
    )
