"""Side branches that take a phase to its limit: by weakening the soil, or by raising loads."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fem.nonlinear.limit_search import Limit, find_limit
from fem.nonlinear.load_path import Loading, Watch
from fem.procedures.static_phase import carry
from fem.strips.coupled_strips import Assembly, Point
from fem.system.loads import applied_loads
from fem.system.section import System
from materials.arrays import Floats
from materials.strength import Flow, Reduction

_GREATEST_FACTOR = 20.0
_GREATEST_MULTIPLIER = 1e6
_STRONGER = (0.8, 0.5, 0.25, 0.1)  # factors to start from when the soil's own strength will not do


def reduce_strength(
    system: Assembly, point: Point, flow: Flow, target: float | None, watch: Watch
) -> Limit | None:
    """c/φ reduction from a state in equilibrium. None if no state could be found to start from."""
    if flow != "davis":
        return _weaken(system.locked(), point, Reduction(1.0, flow), target, watch)
    # Davis's strengths are lower than the soil's own even at F = 1.
    return reduce_from_below(system.locked(), point, None, flow, target, watch)


def reduce_from_below(
    system: Assembly,
    handed: Point,
    movement: Floats | None,
    flow: Flow,
    target: float | None,
    watch: Watch,
) -> Limit | None:
    """Carry a phase in soil that is made strong enough for it, and then weaken that soil."""
    for factor in _STRONGER:
        reduction = Reduction(factor, flow)
        outcome = carry(system, handed, movement, lambda _: None, reduction)
        if outcome.status == "converged":
            return _weaken(system.locked(), outcome.point, reduction, target, watch)
    return None


def raise_loads(system: Assembly, point: Point, names: Iterable[str], watch: Watch) -> Limit:
    """The level is the multiple of the named loads, so it starts at 1."""

    def named_loads(strip: System) -> Floats:
        acting = strip.stage.members.intersection(names)
        return applied_loads(strip.problem, sorted(acting), strip.slots, strip.freedom.joints)

    system = system.locked()
    loads = system.forces(named_loads)
    loading = Loading(system, system.external - loads, loads)
    return find_limit(loading, replace(point, level=1.0), _GREATEST_MULTIPLIER, watch)


def _weaken(
    system: Assembly, point: Point, start: Reduction, target: float | None, watch: Watch
) -> Limit:
    point, ceiling = replace(point, level=start.factor), target or _GREATEST_FACTOR
    if ceiling <= start.factor:
        return Limit("ceiling", point, [(0.0, ceiling)], np.zeros_like(point.displacement))
    loading = Loading(system, system.external, reduction=start, weakens=True)
    return find_limit(loading, point, ceiling, watch)
