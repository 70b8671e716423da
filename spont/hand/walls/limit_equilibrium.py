"""The wall by limit equilibrium: a cantilever, free earth support, or several supports."""

from dataclasses import dataclass, field

import numpy as np

from spont.diagnostics import Diagnostic
from spont.hand.errors import NoEquilibrium, NotApplicable
from spont.hand.ground.end_state import TOLERANCE
from spont.hand.walls import redistribution
from spont.hand.walls.situation import Situation
from spont.hand.walls.statics import PressureDiagram, Span, cell_edges, net_pressure
from spont.hand.walls.wall import Prop

EXTRA_EMBEDMENT = 1.2  # for the force that holds a cantilever below its pivot
_SAME_LEVEL = 0.05  # m


@dataclass
class WallSolution:
    """The forces in a wall of the required length, and the loads on its supports."""

    spans: list[Span]
    required_toe: float | None
    loads: list[float] = field(default_factory=list)  # kN/m on each level of supports
    thrusts: list[float] = field(default_factory=list)  # what a prestress is measured against
    pivot: float | None = None
    notes: list[str] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)


def support_levels(situation: Situation) -> dict[float, list[Prop]]:
    """Group the supports that hold the wall back by their level, from the top down."""
    levels: dict[float, list[Prop]] = {}
    for prop in sorted(situation.props, key=lambda prop: -prop.level):
        if prop.sense != situation.toward:
            same = [level for level in levels if level - prop.level < _SAME_LEVEL]
            level = same[0] if same else min(prop.level, situation.wall.top)
            levels.setdefault(level, []).append(prop)
    return levels


def solve(situation: Situation) -> tuple[WallSolution, dict[str, float]]:
    """Solve a wall by the method that suits its number of support levels.

    Also gives the size of each support's horizontal force, in kN/m. Raises `NotApplicable` or
    `NoEquilibrium`.
    """
    levels, prestress = support_levels(situation), situation.state.prestress
    if any(prop.sense == situation.toward and prestress.get(prop.name) for prop in situation.props):
        raise NotApplicable("a prestressed support drives the wall toward the pit")
    if any(load.Fx * situation.toward < 0 for load in situation.loads):
        raise NotApplicable("a load pushes the wall away from the pit")
    net = net_pressure(situation, cell_edges(situation, *levels))
    if len(levels) > 1:
        solution = _several_supports(situation, net, list(levels))
    else:
        solution = _one_support(situation, net, *levels) if levels else _cantilever(situation, net)
    forces = {prop.name: 0.0 for prop in situation.props}
    for props, load, thrust in zip(levels.values(), solution.loads, solution.thrusts, strict=True):
        locked = {prop.name: prestress.get(prop.name, 0.0) * prop.per_metre for prop in props}
        added = with_prestress(max(load, 0), thrust, sum(locked.values())) - sum(locked.values())
        for prop in props:
            share = prop.stiffness / sum(other.stiffness for other in props)
            forces[prop.name] = locked[prop.name] + share * added
    if sum(forces.values()) > 1.05 * sum(max(load, 0) for load in solution.loads):
        text = "moment and shear leave out the prestress, and may be far too low"
        solution.diagnostics.append(Diagnostic("prestress-left-out", "", text))
    return solution, forces


def with_prestress(load: float, thrust: float, prestress: float) -> float:
    """Give a prestressed support's force in kN/m, by the empirical rule.

    It is 0.8 PA + 0.4 Q from Q = 0.4 PA on, where PA is the `thrust` and Q the `prestress`. It is
    never less than Q, or than the `load` without prestress.
    """
    empirical = 0.8 * thrust + 0.4 * prestress if prestress >= 0.4 * thrust else 0.0
    return max(load, prestress, empirical)


def free_earth(net: PressureDiagram, level: float, toe: float) -> tuple[float, list[Span]]:
    """Give the support's force in kN/m and the wall's spans, by free earth support.

    `toe` must be the level that balances the moment about the support at `level`.
    """
    force, upper = net.at(net.shear, toe), net.between(net.edges[0], level).span()
    return force, [upper, net.between(level, toe).span(upper.shear[-1] - force, upper.moment[-1])]


def _no_balance(situation: Situation) -> Exception:
    if situation.reaches_base:
        return NotApplicable(f"'{situation.wall.name}' leans on the base of the model to stand")
    return NoEquilibrium(f"no length of '{situation.wall.name}' within this ground is in balance")


def _cantilever(situation: Situation, net: PressureDiagram) -> WallSolution:
    pivot = net.balance(net.moment, situation.wall.toe)
    if pivot is None or pivot > situation.floor:
        y = np.array([situation.wall.top, situation.floor])
        note = "the soil stands by itself at its limit, so the wall carries nothing"
        retains = situation.behind.level > situation.front.level + 5 * TOLERANCE
        return WallSolution([Span(y, 0 * y, 0 * y)], situation.floor, notes=[note] * retains)
    if np.isinf(pivot):
        raise _no_balance(situation)
    toe = situation.floor - EXTRA_EMBEDMENT * (situation.floor - pivot)
    return WallSolution([net.between(situation.wall.top, pivot).span()], toe, pivot=pivot)


def _thrust(net: PressureDiagram, floor: float, toe: float) -> tuple[float, float]:
    """The resultant of the driving net pressure, and the level where that pressure ends."""
    reach = np.flatnonzero((net.edges <= floor + 1e-6) & (net.edges >= min(toe, floor) - 1e-6))
    end = reach[net.shear[reach].argmax()]
    return max(float(net.shear[end]), 0.0), float(net.edges[end])


def _one_support(situation: Situation, net: PressureDiagram, level: float) -> WallSolution:
    wall, behind = situation.wall, situation.behind
    toe = net.balance(np.where(net.edges < level, net.about(level), -1e-6), wall.toe)
    if toe is not None and np.isinf(toe):
        raise _no_balance(situation)
    if toe is not None and toe <= situation.floor:
        force, spans = free_earth(net, level, toe)
        return WallSolution(spans, toe, [force], [_thrust(net, situation.floor, toe)[0]])
    # The top leans out over the support, and the ground behind the wall holds the part below.
    upper = net.between(wall.top, level).span()
    loaded = max(behind.level, behind.water, *(load.top for load in situation.loads))
    reach = upper.y <= max(loaded, level) + 1e-6
    mirror = Span(*(v[reach][::-1] for v in (2 * level - upper.y, -upper.shear, upper.moment)))
    thrust, end = _thrust(net, situation.floor, wall.toe)
    note = "the support is low, so the pressure above it is mirrored below it, as against a slab"
    force = max(2 * float(upper.shear[-1]), thrust)
    toe = min(mirror.y[-1], end)
    return WallSolution([upper, mirror], toe, [force], [thrust], notes=[note] * bool(force))


def _several_supports(
    situation: Situation, net: PressureDiagram, levels: list[float]
) -> WallSolution:
    wall, last = situation.wall, levels[-1]
    below = net.between(last, net.edges[-1])
    toe = below.balance(below.about(last), wall.toe)
    toe = min(last, situation.floor) if toe is None else min(toe, situation.floor)
    held = toe >= wall.toe
    thrust, zero = _thrust(net, situation.floor, max(toe, wall.toe))
    zero = min(zero, last)
    end = (last + zero) / 2 if held else wall.toe

    # Arching in the soil moves earth pressure only; water and loads stay where they are.
    behind, front = situation.pressures(net.edges)
    direct = behind.water - front.water + situation.applied_pressure(net.edges)
    fixed = PressureDiagram(net.edges, direct * (net.edges[1:] >= zero - 1e-6))
    earth, top = max(thrust - float(fixed.shear[-1]), 0), min(wall.top, situation.behind.level)
    spread = redistribution.redistributed(net.edges, earth, top, situation.floor, end)
    diagram = PressureDiagram(net.edges, spread + fixed.pressure)

    spans = redistribution.upper_spans(diagram, levels)
    lowest = redistribution.simply_supported(diagram.between(last, zero if held else wall.toe))
    if not held:
        resisting = np.minimum(net.pressure, 0) * (net.edges[1:] < zero)
        resisted = PressureDiagram(net.edges, diagram.pressure + resisting)
        hanging = redistribution.hanging(resisted.between(last, end))
        lowest = max(lowest, hanging, key=lambda span: np.abs(span.moment).max())
    loads = redistribution.support_loads(diagram, levels, end)
    required, diagnostics = None if np.isinf(toe) else toe, []
    if not held:
        text = "the soil cannot hold the toe, so the wall is taken to hang from its lowest support"
        diagnostics.append(Diagnostic("wall-hangs-from-support", "", text))
    if any(stratum.soil.is_clay for stratum in situation.front.between(situation.floor, wall.toe)):
        text = "clay that yields under the floor can bend the wall far more than this"
        diagnostics.append(Diagnostic("clay-movement-left-out", "", text))
    return WallSolution([*spans, lowest], required, loads, loads, diagnostics=diagnostics)
