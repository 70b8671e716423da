"""One wall in one phase as the hand methods see it, with a note of each simplification."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from spont.hand.errors import NotApplicable
from spont.hand.ground.berm import falls_away
from spont.hand.ground.earth_pressure import PressureRules, Pressures, pressures
from spont.hand.ground.end_state import TOLERANCE, EndState, Floats, Soil
from spont.hand.ground.side import Side
from spont.hand.ground.strata import strata_at
from spont.hand.ground.surcharge import Strip
from spont.hand.walls.loads import GroundLoad, WallLoad, acting_loads
from spont.hand.walls.wall import Prop, Wall
from spont.model.model import Model

_STEEPEST_PHI = 50  # degrees; with wall friction, Coulomb's Kp runs away beyond it


@dataclass(frozen=True, eq=False)
class Situation:
    """One wall in one phase, with the ground on each side and the loads on the wall."""

    wall: Wall
    state: EndState
    rules: PressureRules
    toward: int  # the direction in x of the pit
    behind: Side
    front: Side
    loads: tuple[WallLoad, ...]
    pit_width: float
    notes: tuple[str, ...] = ()

    @property
    def props(self) -> list[Prop]:
        """The supports that are active."""
        return [prop for prop in self.wall.props if prop.name in self.state.members]

    @property
    def floor(self) -> float:
        """The excavation level at the wall, or the wall's top if that is lower."""
        return min(self.front.level, self.wall.top)

    @property
    def soils_at_wall(self) -> list[Soil]:
        """The soils that touch the wall: first those behind it, and then those in front."""
        sides, wall = (self.behind, self.front), self.wall
        return [stratum.soil for side in sides for stratum in side.between(wall.top, wall.toe)]

    @property
    def pit_bottom(self) -> float:
        """The lowest ground level within the pit, which is below `floor` if there is a berm."""
        return float(self.front.surface[self.front.distance <= self.pit_width].min())

    @property
    def reaches_base(self) -> bool:
        """Whether the toe stands on the base of the model."""
        return self.wall.toe < self.front.bottom + TOLERANCE

    def pressures(
        self, edges: Floats, arching: Floats | float = 0.0
    ) -> tuple[Pressures, Pressures]:
        """Calculate the pressures behind the wall and in front of it, between levels `edges`."""
        lowest = min(self.front.level, self.front.surface.min())
        gap = self.wall.plate.water_gap and self.behind.level > lowest + 5 * TOLERANCE
        behind = pressures(self.behind, edges, self.rules, gap, arching)
        return behind, pressures(self.front, edges, self.rules, False, arching, in_front=True)

    def share_in_wedge(self, prop: Prop) -> float:
        """Give the share of a grout body that is in Rankine's active wedge from the pit's floor."""
        if prop.grout is None or prop.side == self.toward:
            return 0.0
        along = np.interp(np.arange(100) + 0.5, (0, 100), prop.grout)
        x, y = along * math.cos(prop.angle), prop.level - along * math.sin(prop.angle)
        reach = np.zeros_like(y)
        for stratum in self.behind.strata:
            height = np.minimum(y, stratum.top) - max(stratum.bottom, self.floor)
            spread = math.tan(math.radians(45 - stratum.soil.material.phi / 2))
            reach += spread * np.maximum(height, 0)
        return float(np.mean(x < reach))

    def applied_forces(self, edges: Floats) -> Floats:
        """Give the force in +x, in kN/m, that the loads on the wall put on each cell."""
        forces = np.zeros(len(edges) - 1)
        for load in self.loads:
            forces += load.Fx * np.diff([0, *load.share_above(edges[1:-1]), 1])
        return forces

    def applied_pressure(self, edges: Floats) -> Floats:
        """Give the loads on the wall as a pressure toward the pit, in kPa on each cell."""
        return self.toward * self.applied_forces(edges) / -np.diff(edges)


def situation_of(
    model: Model, wall: Wall, walls: list[Wall], state: EndState, initial: EndState, shift: float
) -> Situation:
    """Simplify the ground round one of the active `walls`, or raise `NotApplicable`.

    `shift` is the share of their distance by which loads are moved toward the wall.
    """
    if moved := sorted(state.members & model.displacements.keys()):
        raise NotApplicable(f"displacement '{moved[0]}' is prescribed")
    on_ground, on_walls = acting_loads(model, state, initial, walls)
    own = tuple(load for load in on_walls if load.x == wall.x)
    sides = {
        sense: _with_initial(
            side_of(model, wall, state, sense), initial, wall.x + sense * TOLERANCE
        )
        for sense in (-1, 1)
    }
    toward = _toward(wall, sides, own, on_ground)
    behind, front = sides[-toward], sides[toward]
    level = abs(behind.level - front.level) < 5 * TOLERANCE
    kept = [g for g in on_ground if (level or not g.variable) and g.level < front.level + 0.1]
    front = replace(front, strips=_strips(kept, wall, front, toward, 0))
    strips = _strips(on_ground, wall, behind, -toward, shift)
    behind = replace(behind, strips=strips + _higher_ground(state, wall, behind, -toward))
    rules, pit_width = PressureRules.of(model.hand), _pit_width(behind, front)
    situation = Situation(wall, state, rules, toward, behind, front, own, pit_width)
    _check_soils(situation)
    _check_free_water(situation)
    return replace(situation, notes=tuple(_notes(situation, len(behind.strips) > len(strips))))


def side_of(model: Model, wall: Wall, state: EndState, sense: int) -> Side:
    """Describe the ground on the −x or the +x side of a wall, or raise `NotApplicable`."""
    beside = np.array([wall.x + sense * TOLERANCE])
    strata = strata_at(state, beside[0], model.ground.gamma_water)
    if not strata:
        raise NotApplicable(f"'{wall.name}' has ground on one side only")
    if any(upper.bottom > lower.top + TOLERANCE for upper, lower in pairwise(strata)):
        raise NotApplicable(f"there is a void in the ground beside '{wall.name}'")
    end = (model.ground.surface or [])[-1 if sense > 0 else 0][0]
    reach = abs(end - wall.x) - 1e-6
    corners = np.concatenate([sense * (body.edges[:, 0] - wall.x) for body in state.bodies])
    distance = np.concatenate([np.linspace(0, 1, 150) ** 2 * reach, corners - 1e-6, corners + 1e-6])
    distance = np.unique(np.clip(distance, TOLERANCE, reach))
    surface = np.maximum(state.surface(wall.x + sense * distance), strata[-1].bottom)
    gamma, level = model.ground.gamma_water, strata[0].top
    line, free = float(state.water_level(beside)[0]), float(state.water_on_ground(beside, gamma)[0])
    is_flooded = free > level - 1e-6
    water = free if is_flooded else min(line, level)
    return Side(tuple(strata), water, line, is_flooded, gamma, distance, surface)


def _with_initial(side: Side, initial: EndState, x: float) -> Side:
    if not (strata := strata_at(initial, x, side.gamma_water)):
        return side
    water = float(initial.water_on_ground(np.array([x]), side.gamma_water)[0])
    return replace(side, initial=replace(side, strata=tuple(strata), water=water))


def _toward(
    wall: Wall, sides: dict[int, Side], loads: tuple[WallLoad, ...], on_ground: list[GroundLoad]
) -> int:
    """Find the side of the pit: where the ground is lower, or else where the wall is pushed."""
    left, right = sides[-1], sides[1]
    near = np.linspace(0, 2 * (wall.top - wall.toe), 100)
    mean = [float(np.interp(near, side.distance, side.surface).mean()) for side in (left, right)]
    for difference in (
        left.level - right.level,
        mean[0] - mean[1],
        float(sum(load.Fx for load in loads)),
        max(left.water, wall.toe) - max(right.water, wall.toe),
        float(sum(g.q * (abs(g.left - wall.x) - abs(g.right - wall.x)) for g in on_ground)),
    ):
        if abs(difference) > 5 * TOLERANCE:
            return 1 if difference > 0 else -1
    return 1


def _strips(
    loads: list[GroundLoad], wall: Wall, side: Side, sense: int, shift: float
) -> tuple[Strip, ...]:
    """Turn the loads on one side into strips. One that reaches the model's side has no end."""
    strips = []
    for load in loads:
        near, far = sorted(sense * (x - wall.x) for x in (load.left, load.right))
        if far > TOLERANCE:
            endless = far > side.distance[-1] - TOLERANCE
            strips.append(Strip(max(near, 0), math.inf if endless else far, load.level, load.q))
    moved = shift * min((strip.near for strip in strips), default=0)
    return tuple(replace(s, near=s.near - moved, far=s.far - moved) for s in strips)


def _higher_ground(state: EndState, wall: Wall, side: Side, sense: int) -> tuple[Strip, ...]:
    """The weight of the soil that stands above the ground at the wall."""
    if side.surface.max() < side.level + 5 * TOLERANCE:
        return ()
    middles = wall.x + sense * (side.distance[:-1] + side.distance[1:]) / 2
    weight = np.zeros(len(middles))
    for body in state.bodies:
        upper = np.sign(body.edges[:, 0] - body.edges[:, 2])
        levels = body.crossings(middles)
        height = upper @ np.maximum(levels - side.level, 0)
        dry = upper @ np.maximum(levels - np.maximum(side.level, state.water_level(middles)), 0)
        weight += body.soil.material.gamma * dry + body.soil.gamma_sat * (height - dry)
    strips: list[Strip] = []
    for near, far, q in zip(side.distance, [*side.distance[1:-1], math.inf], weight, strict=False):
        if strips and strips[-1].far == near and abs(strips[-1].q - q) < 1e-6:
            near = strips.pop().near
        if q > 1e-6:
            strips.append(Strip(near, far, side.level, q))
    return tuple(strips)


def _pit_width(behind: Side, front: Side) -> float:
    """Measure to where the ground is halfway up again. The model's side is a symmetry plane."""
    lowest = np.minimum.accumulate(front.surface)
    risen = front.surface > (lowest + max(behind.level, front.level)) / 2 + 5 * TOLERANCE
    return float(front.distance[risen.argmax()] if risen.any() else 2 * front.distance[-1])


def _check_soils(situation: Situation) -> None:
    wall, front = situation.wall, situation.front
    if front.level < wall.toe + TOLERANCE and wall.toe > front.bottom + TOLERANCE:
        raise NotApplicable(f"the dig reaches the toe of '{wall.name}'")
    for soil in situation.soils_at_wall:
        if soil.is_elastic:
            raise NotApplicable(
                f"'{soil.name}' beside '{wall.name}' is elastic, and has no strength"
            )
        if situation.rules.wall_friction and soil.material.phi > _STEEPEST_PHI:
            raise NotApplicable(f"'{soil.name}' has too high a φ for Coulomb's Kp")


def _check_free_water(situation: Situation) -> None:
    """Refuse regions that give the free water more than one level, at the wall or in the pit."""
    state, wall = situation.state, situation.wall
    if not state.pools:
        return
    for side, sense in (situation.behind, -situation.toward), (situation.front, situation.toward):
        y = np.linspace(side.level, max(wall.top, side.level), 50) + TOLERANCE
        x = np.full(len(y), wall.x + sense * TOLERANCE)
        if side is situation.front:
            inside = side.distance < situation.pit_width
            x = np.append(x, wall.x + sense * side.distance[inside])
            y = np.append(y, side.surface[inside] + TOLERANCE)
        free = state.free_water_level(x, y, side.gamma_water)
        depth = np.maximum(free - y, 0)
        if (free != state.water_level(x)).any() and not np.allclose(
            depth, np.maximum(free[0] - y, 0), rtol=0, atol=0.1
        ):
            raise NotApplicable(
                f"the free water beside '{wall.name}' has more than one level; let the region "
                "with its own `pore_pressure` cover all of the pit, up to the top of the wall"
            )


def _notes(situation: Situation, rising: bool) -> Iterator[str]:
    wall, behind, front = situation.wall, situation.behind, situation.front
    if rising:
        yield "ground that rises behind the wall is taken as a load on level ground"
    if falls_away(front):
        yield "the ground falls away in front of the wall; passive pressure is that of a berm"
    if falls_away(behind):
        yield "the ground falls away behind the wall; active pressure is that of level ground"
    if behind.level > wall.top + 5 * TOLERANCE:
        yield "the ground stands above the top of the wall, and what holds it there is not checked"
    if situation.rules.wall_friction > 0.5:
        yield "Coulomb's plane slip overstates passive pressure where δ exceeds φ/2"
    length = wall.top - wall.toe
    if behind.level > front.level + 0.5 and situation.pit_width < 2 * (front.level - wall.toe):
        yield "the pit is narrow, and the support that its two sides give each other is left out"
    for side, sense in (behind, -situation.toward), (front, situation.toward):
        near = wall.x + sense * side.distance[side.distance < length]
        if not np.allclose(situation.state.water_level(near), side.line, rtol=0, atol=0.1):
            yield "the water line is taken as level, as it stands at the wall"
        for body in situation.state.bodies:
            x0, y0, x1, y1 = body.edges.T
            beside = (np.minimum(x0, x1) < near.max()) & (np.maximum(x0, x1) > near.min())
            buried = (x1 > x0) & (np.maximum(y0, y1) > wall.toe)
            if (beside & buried & (np.abs(y1 - y0) > 0.1)).any():
                yield "sloping layers are taken as level, as they lie at the wall"
        for stratum in side.between(wall.top, wall.toe):
            if stratum.soil.material.drainage == "undrained-a":
                yield f"'{stratum.soil.name}' is taken as drained, as it has no undrained strength"
            if stratum.soil.material.mu_star is not None:
                yield f"the creep of '{stratum.soil.name}' is left out"
        if side.water < side.line - 0.1 and side.strata[0].follows_line:
            yield (
                "an emptied region holds less water than the water line gives, but the pore "
                "pressure under it still follows that line"
            )
    if wall.plate.toe_width is not None:
        yield f"the vertical bearing of '{wall.name}' is left out, so its `toe_width` is not used"
    exposed = behind.between(wall.top, front.level)
    if not wall.plate.water_gap and any(stratum.soil.is_clay for stratum in exposed):
        yield "a crack in the clay holds no rainwater; `water_gap = true` on the plate fills it"
    if abs(max(behind.water, wall.toe) - max(front.water, wall.toe)) > 0.1:
        yield "water pressure is hydrostatic on each side, with no seepage round the toe"
