"""What an engineer should notice in a state that is in equilibrium."""

from collections.abc import Iterator

import numpy as np

from fem.elements.plates import plate_rows
from fem.problem import Grout, Problem, Stage
from fem.state import State
from materials.structural import plate_section, spring
from spont.analysis.extract.structures import support_results
from spont.results.records import PlateResult

AT_CAPACITY = 0.995
_SLACK = 2e-3  # m
_LARGE_MOVEMENT = 0.02  # of the model's height
_IMPOSSIBLE_BENDING = 0.01  # of a plate's length


def cautions(problem: Problem, state: State, before: Stage | None, moved: float) -> Iterator[str]:
    yield from at_capacity(problem, state)
    if before is None:
        return
    imposed = any(any(d.movement) for d in state.stage.acting(problem.displacements).values())
    if moved > _LARGE_MOVEMENT * np.ptp(problem.mesh.bounds[:, 1]) and not imposed:
        yield f"the ground has moved {moved:.2g} m, which is much for a small-strain analysis"
    for name, slack in zip(
        problem.supports, state.histories["supports"][:, 0, spring.SLACK], strict=True
    ):
        if abs(slack) > _SLACK:
            kind = (
                "an anchor takes no compression"
                if problem.supports[name].pulls
                else "a strut takes no tension"
            )
            yield f"'{name}' is slack, as {kind}"


def bending_cautions(
    problem: Problem, plates: dict[str, PlateResult], share: float, what: str
) -> Iterator[str]:
    """`share` is how much of the final movement it took to come within 1% of the limit."""
    for name, plate in plates.items():
        moved = np.column_stack([plate.ux, plate.uy])
        chord = moved[0] + np.outer(plate.s / plate.s[-1], moved[-1] - moved[0])
        bow = share * float(np.linalg.norm(moved - chord, axis=1).max())
        if bow > _IMPOSSIBLE_BENDING * plate.s[-1] and np.isinf(problem.plates[name].section.Mp):
            yield (
                f"{what} leans on '{name}' bowing by about {bow:.2g} m and staying elastic, at up "
                f"to {plate.M_abs_max:.0f} kNm/m; give it Mp to see what a real one allows"
            )


def at_capacity(problem: Problem, state: State) -> Iterator[str]:
    for name, plate in state.stage.acting(problem.plates).items():
        forces = np.abs(state.histories["plates"][plate_rows(problem)[name]])
        usage = forces[..., plate_section.AXIAL] / plate.section.Np
        usage += forces[..., plate_section.MOMENT] / plate.section.Mp
        if usage.max() >= AT_CAPACITY:
            yield f"'{name}' has reached its plastic capacity"
    for name, result in support_results(problem, state).items():
        support = problem.supports[name]
        if abs(result.force) >= AT_CAPACITY * support.capacity:
            yield f"'{name}' has reached its capacity"
        elif isinstance(grout := support.tail, Grout):
            ends = problem.mesh.nodes[[grout.path.nodes[0, 0], grout.path.nodes[-1, -1]]]
            if result.force >= AT_CAPACITY * grout.skin * np.linalg.norm(ends[1] - ends[0]):
                yield f"the grout body of '{name}' is pulling out"
