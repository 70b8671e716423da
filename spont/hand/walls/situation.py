"""One wall in one phase as the hand methods see it, with a note of each simplification."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from spont.hand.ground.berm import falls_away
from spont.hand.ground.columns import strata_at
from spont.hand.ground.earth_pressure import Pressures, Rules, pressures
from spont.hand.ground.end_state import HAIR, Floats, Site
from spont.hand.ground.loads import GroundLoad, WallLoad, acting_loads
from spont.hand.ground.side import Side
from spont.hand.ground.surcharge import Strip
from spont.hand.records import NotApplicable
from spont.hand.walls.supports import Prop, Wall
from spont.model.model import Model

_STEEPEST_PHI = 50  # degrees; with wall friction, Coulomb's Kp runs away beyond it


@dataclass(frozen=True, eq=False)
class Situation:
    wall: Wall
    site: Site
    rules: Rules
    toward: int  # the direction in x of the pit
    behind: Side
    front: Side
    loads: tuple[WallLoad, ...]
    pit_width: float
    notes: tuple[str, ...] = ()

    @property
    def props(self) -> list[Prop]:
        return [prop for prop in self.wall.props if prop.name in self.site.members]

    @property
    def floor(self) -> float:
        return min(self.front.level, self.wall.top)

    def pressures(
        self, edges: Floats, arching: Floats | float = 0.0
    ) -> tuple[Pressures, Pressures]:
        """Behind the wall, and in front of it."""
        lowest = min(self.front.level, self.front.surface.min())
        gap = self.wall.plate.water_gap and self.behind.level > lowest + 5 * HAIR
        return (
            pressures(self.behind, edges, self.rules, gap, arching),
            pressures(self.front, edges, self.rules, False, arching),
        )

    def applied(self, edges: Floats) -> Floats:
        """The force in +x that loads put on each cell."""
        forces = np.zeros(len(edges) - 1)
        for load in self.loads:
            forces += load.Fx * np.diff([0, *load.share_above(edges[1:-1]), 1])
        return forces


def situation(
    model: Model, wall: Wall, walls: list[Wall], site: Site, initial: Site, load_shift: float
) -> Situation:
    """`load_shift` is the share of its distance by which a load is moved toward the wall."""
    if moved := sorted(site.members & model.displacements.keys()):
        raise NotApplicable(f"displacement '{moved[0]}' is prescribed")
    standing = [other for other in walls if other.name in site.members]
    on_ground, on_walls = acting_loads(
        model, site, initial, [(w.x, w.top, w.toe) for w in standing]
    )
    own = tuple(load for load in on_walls if load.x == wall.x)
    sides = {sense: _side(model, wall, site, sense) for sense in (-1, 1)}
    toward = _toward(wall, sides, own, on_ground)
    behind, front = sides[-toward], sides[toward]
    level = abs(behind.level - front.level) < 5 * HAIR
    kept = [g for g in on_ground if (level or not g.variable) and g.level < front.level + 0.1]
    front = replace(front, strips=_strips(kept, wall, front, toward, 0))
    strips = _strips(on_ground, wall, behind, -toward, load_shift)
    behind = replace(behind, strips=strips + _higher_ground(site, wall, behind, -toward))
    found = Situation(
        wall, site, Rules.of(model.hand), toward, behind, front, own, _pit_width(behind, front)
    )
    _check_soils(found)
    return replace(found, notes=tuple(_notes(found, len(behind.strips) > len(strips))))


def _side(model: Model, wall: Wall, site: Site, sense: int) -> Side:
    beside = np.array([wall.x + sense * HAIR])
    strata = strata_at(site, beside[0], model.ground.gamma_water)
    if not strata:
        raise NotApplicable(f"'{wall.name}' has ground on one side only")
    if any(upper.bottom > lower.top + HAIR for upper, lower in pairwise(strata)):
        raise NotApplicable(f"there is a void in the ground beside '{wall.name}'")
    end = (model.ground.surface or [])[-1 if sense > 0 else 0][0]
    reach = abs(end - wall.x) - 1e-6
    corners = np.concatenate([sense * (body.edges[:, 0] - wall.x) for body in site.bodies])
    distance = np.concatenate([np.linspace(0, 1, 150) ** 2 * reach, corners - 1e-6, corners + 1e-6])
    distance = np.unique(np.clip(distance, HAIR, reach))
    surface = np.maximum(site.surface(wall.x + sense * distance), strata[-1].bottom)
    water = float(site.water_level(beside)[0])
    return Side(tuple(strata), water, model.ground.gamma_water, distance, surface)


def _toward(
    wall: Wall, sides: dict[int, Side], loads: tuple[WallLoad, ...], on_ground: list[GroundLoad]
) -> int:
    """Toward the lower ground at the wall, or else near it; failing that, the way it is pushed."""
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
        if abs(difference) > 5 * HAIR:
            return 1 if difference > 0 else -1
    return 1


def _strips(
    loads: list[GroundLoad], wall: Wall, side: Side, sense: int, shift: float
) -> tuple[Strip, ...]:
    """A load that reaches the side of the model goes on without end."""
    strips = []
    for load in loads:
        near, far = sorted(sense * (x - wall.x) for x in (load.left, load.right))
        if far > HAIR:
            endless = far > side.distance[-1] - HAIR
            strips.append(Strip(max(near, 0), math.inf if endless else far, load.level, load.q))
    moved = shift * min((strip.near for strip in strips), default=0)
    return tuple(replace(s, near=s.near - moved, far=s.far - moved) for s in strips)


def _higher_ground(site: Site, wall: Wall, side: Side, sense: int) -> tuple[Strip, ...]:
    """The weight of the soil that stands above the ground at the wall."""
    if side.surface.max() < side.level + 5 * HAIR:
        return ()
    middles = wall.x + sense * (side.distance[:-1] + side.distance[1:]) / 2
    weight = np.zeros(len(middles))
    for body in site.bodies:
        upper = np.sign(body.edges[:, 0] - body.edges[:, 2])
        levels = body.crossings(middles)
        height = upper @ np.maximum(levels - side.level, 0)
        dry = upper @ np.maximum(levels - np.maximum(side.level, site.water_level(middles)), 0)
        weight += body.soil.material.gamma * dry + body.soil.gamma_sat * (height - dry)
    strips: list[Strip] = []
    for near, far, q in zip(side.distance, [*side.distance[1:-1], math.inf], weight, strict=False):
        if strips and strips[-1].far == near and abs(strips[-1].q - q) < 1e-6:
            near = strips.pop().near
        if q > 1e-6:
            strips.append(Strip(near, far, side.level, q))
    return tuple(strips)


def _pit_width(behind: Side, front: Side) -> float:
    """To where the ground is halfway up again. The side of the model is a plane of symmetry."""
    lowest = np.minimum.accumulate(front.surface)
    risen = front.surface > (lowest + max(behind.level, front.level)) / 2 + 5 * HAIR
    return float(front.distance[risen.argmax()] if risen.any() else 2 * front.distance[-1])


def _check_soils(found: Situation) -> None:
    wall = found.wall
    if found.front.level < wall.toe + HAIR and wall.toe > found.front.bottom + HAIR:
        raise NotApplicable(f"the dig reaches the toe of '{wall.name}'")
    for side in found.behind, found.front:
        for stratum in side.between(wall.top, wall.toe):
            if stratum.soil.is_elastic:
                raise NotApplicable(
                    f"'{stratum.soil.name}' beside '{wall.name}' is elastic, and has no strength"
                )
            if found.rules.wall_friction and stratum.soil.material.phi > _STEEPEST_PHI:
                raise NotApplicable(f"'{stratum.soil.name}' has too high a φ for Coulomb's Kp")


def _notes(found: Situation, rising: bool) -> Iterator[str]:
    wall, behind, front = found.wall, found.behind, found.front
    if rising:
        yield "ground that rises behind the wall is taken as a load on level ground"
    if falls_away(front):
        yield "the ground falls away in front of the wall; passive pressure is that of a berm"
    if falls_away(behind):
        yield "the ground falls away behind the wall; active pressure is that of level ground"
    if behind.level > wall.top + 5 * HAIR:
        yield "the ground stands above the top of the wall, and what holds it there is not checked"
    if found.rules.wall_friction > 0.5:
        yield "Coulomb's plane slip overstates passive pressure where δ exceeds φ/2"
    length = wall.top - wall.toe
    if behind.level > front.level + 0.5 and found.pit_width < 2 * (front.level - wall.toe):
        yield "the pit is narrow, and the support that its two sides give each other is left out"
    for side, sense in (behind, -found.toward), (front, found.toward):
        near = wall.x + sense * side.distance[side.distance < length]
        if not np.allclose(found.site.water_level(near), side.water, rtol=0, atol=0.1):
            yield "the water line is taken as level, as it stands at the wall"
        for body in found.site.bodies:
            x0, y0, x1, y1 = body.edges.T
            beside = (np.minimum(x0, x1) < near.max()) & (np.maximum(x0, x1) > near.min())
            buried = (x1 > x0) & (np.maximum(y0, y1) > wall.toe)
            if (beside & buried & (np.abs(y1 - y0) > 0.1)).any():
                yield "sloping layers are taken as level, as they lie at the wall"
        for stratum in side.between(wall.top, wall.toe):
            if stratum.soil.material.drainage == "undrained-a":
                yield f"'{stratum.soil.name}' is taken as drained, as it has no undrained strength"
    exposed = behind.between(wall.top, front.level)
    if not wall.plate.water_gap and any(stratum.soil.is_clay for stratum in exposed):
        yield "a crack in the clay holds no rainwater; `water_gap = true` on the plate fills it"
    if abs(max(behind.water, wall.toe) - max(front.water, wall.toe)) > 0.1:
        yield "water pressure is hydrostatic on each side, with no seepage round the toe"
