"""Take a phase to its limit: by strength reduction (c/φ reduction), or by raising loads.

The factor of safety F is the greatest for which there is equilibrium with c / F and tan φ / F.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fem.nonlinear.limit_search import Limit, find_limit
from fem.nonlinear.load_path import LoadPath, Observer, unobserved
from fem.procedures.static_phase import solve_phase
from fem.strips.coupled_strips import CoupledStrips
from fem.strips.solution import Solution
from fem.system.loads import applied_loads
from materials.arrays import Floats
from materials.strength import Flow, Reduction


def reduce_strength(
    system: CoupledStrips, solution: Solution, flow: Flow, target: float | None, observe: Observer
) -> Limit | None:
    """Find F from a state in equilibrium, or give None if no state to start from is found."""
    if flow != "davis":
        return _reduce(system, solution, Reduction(1.0, flow), target, observe)
    # Davis's strengths are lower than the soil's own even at F = 1.
    return reduce_from_below(_locked(system), solution, None, flow, target, observe)


def reduce_from_below(
    system: CoupledStrips,
    initial: Solution,
    movement: Floats | None,
    flow: Flow,
    target: float | None,
    observe: Observer,
) -> Limit | None:
    """Solve a phase in soil that is made strong enough for it, and then find F from there."""
    for factor in system.settings.limit.stronger:
        reduction = Reduction(factor, flow)
        outcome = solve_phase(system, initial, movement, unobserved, reduction)
        if outcome.status == "converged":
            return _reduce(system, outcome.solution, reduction, target, observe)
    return None


def raise_loads(
    system: CoupledStrips, solution: Solution, names: Iterable[str], observe: Observer
) -> Limit:
    """Find the limit load. The load factor multiplies the named loads, so it starts at 1."""
    system = _locked(system)
    loads = system.over_widths(
        [
            applied_loads(own.problem, sorted(own.stage.members.intersection(names)), own.dof_map)
            for own in system.sections
        ]
    )
    path, ceiling = (
        LoadPath(system, system.external - loads, loads),
        system.settings.limit.greatest_multiplier,
    )
    return find_limit(path, replace(solution, load_factor=1.0), ceiling, observe)


def _reduce(
    system: CoupledStrips,
    solution: Solution,
    start: Reduction,
    target: float | None,
    observe: Observer,
) -> Limit:
    solution = replace(solution, load_factor=start.factor)
    ceiling = target or system.settings.limit.greatest_factor
    if ceiling <= start.factor:
        return Limit("ceiling", solution, [(0.0, ceiling)], np.zeros_like(solution.displacement))
    path = LoadPath(_locked(system), system.external, reduction=start, reduces_strength=True)
    return find_limit(path, solution, ceiling, observe)


def _locked(system: CoupledStrips) -> CoupledStrips:
    """Lock off any prestressed supports, so that they act as springs."""
    jacked = any(section.stage.prestress for section in system.sections)
    return system.with_stages(prestress={}) if jacked else system
