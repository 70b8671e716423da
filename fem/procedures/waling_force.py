"""The force at the waling with which a section, by itself, just stands at a factor of safety."""

from dataclasses import dataclass, replace

import numpy as np

from fem.nonlinear.limit_search import find_limit
from fem.nonlinear.load_path import Loading, Watch
from fem.problem import Displacement, Problem
from fem.procedures.static_phase import carry
from fem.state import State
from fem.strips.coupled_strips import Assembly
from fem.system.section import System
from materials.strength import Reduction

_HOLD = ""  # no member of a model can have this name
_SMALLEST_SCALE, _GREATEST_FORCE = 50.0, 1e4  # kN/m


@dataclass(frozen=True)
class WalingForce:
    """`spare` is the most that can push toward the pit; it is negative where help is needed."""

    spare: float
    levelled_off: bool


def waling_force(
    problem: Problem, state: State, node: int, toward_pit: float, reduction: Reduction, watch: Watch
) -> WalingForce | None:
    """Hold the wall at the node while the soil weakens, and then let go until it gives way.

    None if it fails even when it is held, as when the toe kicks out or the base heaves.
    """
    stage = replace(state.stage, prestress={})
    holding = replace(
        problem, displacements=problem.displacements | {_HOLD: Displacement(node, (0.0, None))}
    )
    held = Assembly([System(holding, replace(stage, members=stage.members | {_HOLD}))])
    outcome = carry(held, held.point([state], None, 0.0), None, lambda _: None, reduction)
    if outcome.status != "converged":
        return None
    leader = held.strips[0].freedom.leader
    hold = -outcome.point.imbalance[leader == leader[2 * node]].sum()

    free = Assembly([System(problem, stage)])
    unit, scale = np.eye(1, len(free.external), 2 * node)[0], max(abs(hold), _SMALLEST_SCALE)
    loading = Loading(free, free.external + hold * unit, toward_pit * scale * unit, None, reduction)
    start = replace(outcome.point, level=0.0)
    limit = find_limit(
        loading, loading.advance(start, np.zeros(free.count), 0.0), _GREATEST_FORCE / scale, watch
    )
    return WalingForce(toward_pit * hold + scale * limit.point.level, limit.ending == "limit")
