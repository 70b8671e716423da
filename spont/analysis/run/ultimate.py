"""The ultimate state of an open bay, with each section's force at the waling found by FE."""

from collections.abc import Callable

import numpy as np

from fem.nonlinear.load_path import Watch
from fem.problem import Problem
from fem.procedures.waling_force import WalingForce, waling_force
from fem.state import State
from fem.system.section import System
from materials.strength import Reduction
from spont.analysis.run.safety import safety_alone
from spont.analysis.setup import Setup
from spont.hand.bays.waling import Neighbour, bridge
from spont.model.model import plate_of
from spont.model.phases import Safety, Ultimate
from spont.results.records import NeighbourResult, UltimateResult


def ultimate_state(
    setup: Setup, settings: Ultimate, name: str, states: list[State], watch: Watch
) -> tuple[UltimateResult, list[str]]:
    """`states` are by section. Gives the result, and warnings."""
    lineup, waling = setup.lineup, setup.model.waling
    assert waling is not None and lineup.waling is not None
    bay, node = lineup.names.index(name), lineup.waling.wall_node
    toward_pit = _toward_pit(setup.problem, plate_of(setup.model, waling), states[bay])

    limit = safety_alone(System(setup.problem, states[bay].stage), states[bay], Safety(), watch)
    factor = None if limit is None else limit.point.level
    alone = "" if factor is None else f"By itself, '{name}' has F = {factor:.2f}. "

    def force(section: int) -> WalingForce | None:
        reduction = Reduction(settings.target)
        return waling_force(setup.problem, states[section], node, toward_pit, reduction, watch)

    def result(words: str, needed: float | None, *neighbours: NeighbourResult) -> UltimateResult:
        return UltimateResult(
            section=name,
            target=settings.target,
            safety_factor=factor,
            help=needed,
            neighbours=list(neighbours),
            length=None,
            M=None,
            description=f"{alone}For F = {settings.target:g}, '{name}' {words}",
        )

    if (own := force(bay)) is None:
        answer = result("cannot be helped by the waling: it fails even when held there.", None)
        return answer, [answer.description]
    if own.spare >= 0:
        answer = result(f"needs no help, and has {own.spare:.0f} kN/m to spare.", 0.0)
        return answer.model_copy(update={"length": 0.0, "M": 0.0}), []
    sides = {
        i: gap
        for i, gap in zip((bay - 1, bay + 1), settings.gaps, strict=True)
        if 0 <= i < len(states)
    }
    neighbours = [_neighbour(lineup.names[i], force, i) for i in sides]
    answer = result(f"needs {-own.spare:.0f} kN/m of help at the waling.", -own.spare, *neighbours)
    if weak := [f"'{n.section}'" for n in neighbours if n.spare is None or n.spare <= 0]:
        answer.description += f" {' and '.join(weak)} can give none, so it cannot be bridged."
        return answer, [answer.description]
    lengths = np.diff(lineup.borders)
    _add_bridge(answer, lengths[bay], list(sides.values()))
    warnings = [
        f"the ultimate state needs {gap + (n.length or 0):.1f} m of '{n.section}', "
        f"which is only {lengths[i]:g} m long"
        for n, (i, gap) in zip(neighbours, sides.items(), strict=True)
        if gap + (n.length or 0) > lengths[i]
    ]
    if waling.Mp is not None and (answer.M or 0) > waling.Mp:
        warnings.append(
            f"the ultimate state needs {answer.M:.0f} kNm, which is over the waling's Mp"
        )
    return answer, warnings


def _neighbour(
    name: str, force: Callable[[int], WalingForce | None], index: int
) -> NeighbourResult:
    if (found := force(index)) is None:
        return NeighbourResult(section=name, spare=None, levelled_off=True)
    return NeighbourResult(section=name, spare=found.spare, levelled_off=found.levelled_off)


def _add_bridge(answer: UltimateResult, width: float, gaps: list[float]) -> None:
    """With one neighbour, the bay is half of one that is mirrored at the waling's end."""
    sides = [Neighbour(n.spare or 0.0, gap) for n, gap in zip(answer.neighbours, gaps, strict=True)]
    mirrored = 3 - len(sides)
    bridging = bridge(answer.help or 0.0, mirrored * width, sides[0], sides[-1])
    answer.M = bridging.moment
    answer.length = mirrored * width + sum(bridging.lengths) + sides[0].gap + sides[-1].gap
    for neighbour, length in zip(answer.neighbours, bridging.lengths, strict=False):
        neighbour.length, bound = length, "" if neighbour.levelled_off else "at least "
        gives = f"can give {bound}{neighbour.spare:.0f} kN/m"
        answer.description += f" '{neighbour.section}' {gives}, over {length:.1f} m."
    answer.description += f" That mobilises {answer.length:.1f} m of waling, at {answer.M:.0f} kNm."


def _toward_pit(problem: Problem, wall: str, state: State) -> float:
    """+1 if the soil stands higher on the wall's −x side, else −1."""
    path = problem.plates[wall].path
    tops = problem.mesh.nodes[path.nodes, 1].max(axis=1)
    left, right = (
        tops[bank.within(state.stage.active)].max(initial=-np.inf) for bank in path.banks
    )
    return 1.0 if left >= right else -1.0
