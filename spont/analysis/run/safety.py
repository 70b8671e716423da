"""A phase's safety analysis: of the whole wall, and of each section by itself."""

from dataclasses import replace

import numpy as np

from fem.ground.properties import Ground
from fem.nonlinear.limit_search import Limit
from fem.nonlinear.load_path import Watch
from fem.procedures.static_phase import Outcome, carry
from fem.procedures.strength_reduction import reduce_from_below, reduce_strength
from fem.state import State
from fem.strips.coupled_strips import Assembly, Point
from fem.system.section import System
from materials.soils.mohr_coulomb import MohrCoulomb
from meshing.triangulation import Floats
from spont.analysis.extract.limits import limit_warnings, safety_result
from spont.analysis.phase_system import Wall
from spont.model.phases import Safety
from spont.results.results import PhaseResult


def add_safety(
    wall: Wall, result: PhaseResult, outcome: Outcome, settings: Safety, watch: Watch
) -> Limit | None:
    limits = _limits(
        wall.assembly, wall.handed, wall.movement(), outcome, result.time, settings, watch
    )
    if not limits:
        result.warnings.append(
            "there is no factor of safety: the phase fails even in soil ten times as strong"
        )
        return None
    limit = min(limits, key=lambda own: own.point.level)
    result.safety = safety_result(wall, limit, settings)
    result.safety_factor = result.safety.factor
    if len(limits) > 1:
        result.safety.undrained, result.safety.drained = (own.point.level for own in limits)
    if result.status == "converged" and result.safety.factor < 1 and settings.flow != "davis":
        result.warnings.append("the phase found equilibrium, but with F below 1 it is not stable")
    result.warnings += limit_warnings(wall, result.safety)
    return limit


def add_own_factors(
    wall: Wall,
    result: PhaseResult,
    states: list[State],
    whole: Limit | None,
    settings: Safety,
    watch: Watch,
) -> None:
    """Let the waling go, and weaken each section by itself, once for all that stand alike."""
    limits = {wall.assembly.strips[0]: whole} if len(wall.assembly.strips) == 1 else {}
    for section, index, state in zip(result.sections.values(), wall.middles, states, strict=True):
        if (system := wall.assembly.strips[index]) not in limits:
            limits[system] = safety_alone(system, state, settings, watch, result.time)
        if (limit := limits[system]) is not None:
            section.safety_factor, section.levelled_off = limit.point.level, limit.ending == "limit"


def safety_alone(
    system: System, state: State, settings: Safety, watch: Watch, time: float = 0.0
) -> Limit | None:
    alone = Assembly([system])
    handed = alone.point([state], None, 0.0)
    outcome = carry(alone, handed, None, lambda _: None)
    limits = _limits(alone, handed, None, outcome, time, settings, watch)
    return min(limits, key=lambda limit: limit.point.level, default=None)


def _limits(
    assembly: Assembly,
    handed: Point,
    movement: Floats | None,
    outcome: Outcome,
    time: float,
    settings: Safety,
    watch: Watch,
) -> list[Limit]:
    """Once time has passed a slide may be quick or slow: undrained, or at the pressures of the day.

    The first alone would never come down to the drained factor of a cut.
    """
    flow, target = settings.flow, settings.target
    if outcome.status != "converged":
        limits = [reduce_from_below(assembly, handed, movement, flow, target, watch)]
    else:
        limits = [reduce_strength(assembly, outcome.point, flow, target, watch)]
        if time > 0 and any(map(_has_undrained_friction, assembly.strips)):
            drained = assembly.restaged(lambda stage: replace(stage, undrained=False))
            limits.append(reduce_strength(drained, outcome.point, flow, target, watch))
    return [limit for limit in limits if limit is not None]


def _has_undrained_friction(system: System) -> bool:
    ground = Ground(system.problem, system.stage)
    phi = ground.constant(lambda soil: soil.phi if isinstance(soil, MohrCoulomb) else 0.0)
    return bool(np.any(phi[ground.undrained & system.stage.active]))
