"""The wall by limit equilibrium: a cantilever, free earth support, or several supports."""

from dataclasses import dataclass, field

import numpy as np

from spont.hand.ground.end_state import HAIR
from spont.hand.records import NoEquilibrium, NotApplicable
from spont.hand.walls import redistribution
from spont.hand.walls.situation import Situation
from spont.hand.walls.statics import Loading, Span, cell_edges, net_pressure
from spont.hand.walls.supports import Prop

EXTRA_EMBEDMENT = 1.2  # for the force that holds a cantilever below its pivot
PRESTRESS_LEFT_OUT = "moment and shear leave out the prestress, and may be far too low"
HANGING = "the soil cannot hold the toe, so the wall is taken to hang from its lowest support"
_SAME_LEVEL = 0.05  # m


@dataclass
class Solution:
    spans: list[Span]
    required_toe: float | None
    loads: list[float] = field(default_factory=list)  # kN/m on each level of supports
    thrusts: list[float] = field(default_factory=list)  # what a prestress is measured against
    pivot: float | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def support_levels(found: Situation) -> dict[float, list[Prop]]:
    """Those that hold the wall back, from the top down."""
    levels: dict[float, list[Prop]] = {}
    for prop in sorted(found.props, key=lambda prop: -prop.level):
        if prop.sense != found.toward:
            same = [level for level in levels if level - prop.level < _SAME_LEVEL]
            levels.setdefault(same[0] if same else min(prop.level, found.wall.top), []).append(prop)
    return levels


def solve(found: Situation) -> tuple[Solution, dict[str, float]]:
    """With the size of each support's horizontal force, in kN/m."""
    levels, prestress = support_levels(found), found.site.prestress
    if any(prop.sense == found.toward and prestress.get(prop.name) for prop in found.props):
        raise NotApplicable("a prestressed support drives the wall toward the pit")
    if any(load.Fx * found.toward < 0 for load in found.loads):
        raise NotApplicable("a load pushes the wall away from the pit")
    net = net_pressure(found, cell_edges(found, *levels))
    if len(levels) > 1:
        solution = _several_supports(found, net, list(levels))
    else:
        solution = _one_support(found, net, *levels) if levels else _cantilever(found, net)
    forces = {prop.name: 0.0 for prop in found.props}
    for props, load, thrust in zip(levels.values(), solution.loads, solution.thrusts, strict=True):
        locked = {prop.name: prestress.get(prop.name, 0.0) * prop.per_metre for prop in props}
        added = with_prestress(max(load, 0), thrust, sum(locked.values())) - sum(locked.values())
        for prop in props:
            share = prop.stiffness / sum(other.stiffness for other in props)
            forces[prop.name] = locked[prop.name] + share * added
    if sum(forces.values()) > 1.05 * sum(max(load, 0) for load in solution.loads):
        solution.warnings.append(PRESTRESS_LEFT_OUT)
    return solution, forces


def with_prestress(load: float, thrust: float, prestress: float) -> float:
    """S = 0.8 PA + 0.4 Q from Q = 0.4 PA on, and never less than Q or the load without it."""
    empirical = 0.8 * thrust + 0.4 * prestress if prestress >= 0.4 * thrust else 0.0
    return max(load, prestress, empirical)


def free_earth(net: Loading, level: float, toe: float) -> tuple[float, list[Span]]:
    """The support's force, and the wall's forces, for a toe that balances the moment about it."""
    force, upper = net.at(net.shear, toe), net.between(net.edges[0], level).span()
    return force, [upper, net.between(level, toe).span(upper.shear[-1] - force, upper.moment[-1])]


def _refuse(found: Situation) -> Exception:
    if found.wall.toe < found.front.bottom + HAIR:
        return NotApplicable(f"'{found.wall.name}' leans on the base of the model to stand")
    return NoEquilibrium(f"no length of '{found.wall.name}' within this ground is in balance")


def _cantilever(found: Situation, net: Loading) -> Solution:
    pivot = net.balance(net.moment, found.wall.toe)
    if pivot is None or pivot > found.floor:
        y = np.array([found.wall.top, found.floor])
        note = "the soil stands by itself at its limit, so the wall carries nothing"
        retains = found.behind.level > found.front.level + 5 * HAIR
        return Solution([Span(y, 0 * y, 0 * y)], found.floor, notes=[note] * retains)
    if np.isinf(pivot):
        raise _refuse(found)
    toe = found.floor - EXTRA_EMBEDMENT * (found.floor - pivot)
    return Solution([net.between(found.wall.top, pivot).span()], toe, pivot=pivot)


def _thrust(net: Loading, floor: float, toe: float) -> tuple[float, float]:
    """The resultant of the driving net pressure, and the level where that pressure ends."""
    reach = np.flatnonzero((net.edges <= floor + 1e-6) & (net.edges >= min(toe, floor) - 1e-6))
    end = reach[net.shear[reach].argmax()]
    return max(float(net.shear[end]), 0.0), float(net.edges[end])


def _one_support(found: Situation, net: Loading, level: float) -> Solution:
    wall = found.wall
    toe = net.balance(np.where(net.edges < level, net.about(level), -1e-6), wall.toe)
    if toe is not None and np.isinf(toe):
        raise _refuse(found)
    if toe is not None and toe <= found.floor:
        force, spans = free_earth(net, level, toe)
        return Solution(spans, toe, [force], [_thrust(net, found.floor, toe)[0]])
    # The top leans out over the support, and the ground behind the wall holds the part below.
    upper = net.between(wall.top, level).span()
    loaded = max(found.behind.level, found.behind.water, *(load.top for load in found.loads))
    reach = upper.y <= max(loaded, level) + 1e-6
    mirror = Span(*(v[reach][::-1] for v in (2 * level - upper.y, -upper.shear, upper.moment)))
    thrust, end = _thrust(net, found.floor, wall.toe)
    note = "the support is low, so the pressure above it is mirrored below it, as against a slab"
    force = max(2 * float(upper.shear[-1]), thrust)
    return Solution(
        [upper, mirror], min(mirror.y[-1], end), [force], [thrust], notes=[note] * bool(force)
    )


def _several_supports(found: Situation, net: Loading, levels: list[float]) -> Solution:
    wall, last = found.wall, levels[-1]
    below = net.between(last, net.edges[-1])
    toe = below.balance(below.about(last), wall.toe)
    toe = min(last, found.floor) if toe is None else min(toe, found.floor)
    held = toe >= wall.toe
    thrust, zero = _thrust(net, found.floor, max(toe, wall.toe))
    zero = min(zero, last)
    end = (last + zero) / 2 if held else wall.toe

    # Arching in the soil moves earth pressure only; water and loads stay where they are.
    behind, front = found.pressures(net.edges)
    applied = found.toward * found.applied(net.edges) / -np.diff(net.edges)
    direct = behind.water - front.water + applied
    fixed = Loading(net.edges, direct * (net.edges[1:] >= zero - 1e-6))
    earth, top = max(thrust - float(fixed.shear[-1]), 0), min(wall.top, found.behind.level)
    pressure = (
        redistribution.redistributed(net.edges, earth, top, found.floor, end) + fixed.pressure
    )
    loading = Loading(net.edges, pressure)

    spans = redistribution.upper_spans(loading, levels)
    lowest = redistribution.simply_supported(loading.between(last, zero if held else wall.toe))
    if not held:
        resisting = np.minimum(net.pressure, 0) * (net.edges[1:] < zero)
        hanging = redistribution.hanging(
            Loading(net.edges, pressure + resisting).between(last, end)
        )
        lowest = max(lowest, hanging, key=lambda span: np.abs(span.moment).max())
    loads = redistribution.support_loads(loading, levels, end)
    required, warnings = None if np.isinf(toe) else toe, [] if held else [HANGING]
    if any(stratum.soil.is_clay for stratum in found.front.between(found.floor, wall.toe)):
        warnings.append("clay that yields under the floor can bend the wall far more than this")
    return Solution([*spans, lowest], required, loads, loads, warnings=warnings)
