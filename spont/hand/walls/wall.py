"""The walls that the hand methods treat, and what holds each of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from spont.hand.ground.end_state import TOLERANCE, EndState
from spont.model.base.errors import ModelError, key_of
from spont.model.model import Model, key_of_member, plate_of, supports_of
from spont.model.structures import Plate, PlateLevel, Support


@dataclass(frozen=True)
class Prop:
    """A support of a wall, as a spring: an anchor, a strut or a slab."""

    name: str
    level: float
    side: int  # where it lies: −1 or +1 in x
    pulls: bool
    angle: float  # radians below the horizontal
    spacing: float
    axial_stiffness: float  # kN/m per member
    capacity: float = math.inf
    is_slab: bool = False
    grout: tuple[float, float] | None = None  # its ends, in m along the anchor from the wall

    @property
    def sense(self) -> int:
        """The direction in x of its force on the wall."""
        return self.side if self.pulls else -self.side

    @property
    def per_metre(self) -> float:
        """The horizontal force on a metre of wall for each kN in the member."""
        return math.cos(self.angle) / self.spacing

    @property
    def stiffness(self) -> float:
        """The horizontal stiffness, in kN/m for each metre of wall."""
        return self.axial_stiffness * math.cos(self.angle) * self.per_metre

    def member_force(self, horizontal: float) -> float:
        """Convert the size of a horizontal force in kN/m to kN in the member, tension positive."""
        return (1 if self.pulls else -1) * horizontal / self.per_metre + 0.0


@dataclass(frozen=True, eq=False)
class Wall:
    """A vertical plate, with every support that holds it in any phase."""

    name: str
    plate: Plate
    x: float
    top: float
    toe: float
    props: tuple[Prop, ...] = ()

    @property
    def key(self) -> str:
        """Its key in the model, for errors and warnings."""
        return key_of("plates", self.name)

    def touches(self, point: tuple[float, float]) -> bool:
        """Tell whether a point (x, y) lies on the wall."""
        return max(abs(point[0] - self.x), point[1] - self.top, self.toe - point[1]) < TOLERANCE


def walls_of(model: Model, states: list[EndState]) -> list[Wall]:
    """Find the vertical plates, other than those that only hold the far end of an anchor."""
    walls = []
    for name, plate in model.plates.items():
        x, y = np.array(plate.line).T
        if np.ptp(x) < TOLERANCE:
            walls.append(Wall(name, plate, float(x[0]), float(y.max()), float(y.min())))
            _check_place(model, walls[-1])
    ends = [end for anchor in model.anchors.values() if (end := far_end(model, anchor))]
    walls = [wall for wall in walls if not any(map(wall.touches, ends)) or _retains(wall, states)]
    return [replace(wall, props=tuple(_props(model, wall, walls))) for wall in walls]


def _check_place(model: Model, wall: Wall) -> None:
    surface, bottom = model.ground.surface, model.ground.bottom
    assert surface is not None and bottom is not None
    if not surface[0][0] <= wall.x <= surface[-1][0] or wall.toe < bottom - TOLERANCE:
        cause = "reaches past the sides or the bottom of the ground"
        raise ModelError.at(wall.key, cause)


def _retains(wall: Wall, states: list[EndState]) -> bool:
    beside = wall.x + np.array([-TOLERANCE, TOLERANCE])
    levels = (state.surface(beside) for state in states)
    return any(not math.isclose(left, right, abs_tol=0.1) for left, right in levels)


def far_end(model: Model, support: Support) -> tuple[float, float] | None:
    """Give the point that a support is tied to, or None if it has a length instead."""
    if isinstance(support.to, PlateLevel):
        return point_on(model, support.to.plate, support.to.level)
    return support.to


def point_on(model: Model, plate: str, level: float) -> tuple[float, float]:
    """Give the point of a plate at a level."""
    x, y = np.array(sorted(model.plates[plate].line or [], key=lambda point: point[1])).T
    return float(np.interp(level, y, x)), level


def _props(model: Model, wall: Wall, walls: list[Wall]) -> Iterator[Prop]:
    for name, support in supports_of(model).items():
        start = support.at or point_on(model, plate_of(model, support), support.level or 0.0)
        end, own = far_end(model, support), plate_of(model, support) == wall.name
        if own:
            if support.at is not None and not wall.touches(support.at):
                raise ModelError.at(
                    f"{key_of_member(model, name)}.at", f"must lie on '{wall.name}'"
                )
            _check_level(model, name, wall, start[1])
        elif end is not None and wall.touches(end):
            start, end = end, start
        else:
            continue
        if end is None:
            side, length = 1 if support.side == "right" else -1, support.length or 0.0
            angle = math.radians(support.angle)
        else:
            side, length = 1 if end[0] > start[0] else -1, math.dist(start, end)
            angle = math.atan2(start[1] - end[1], abs(end[0] - start[0]))
            if any(other is not wall and other.touches(end) for other in walls):
                length /= 2  # its middle is taken to stand still
        if math.cos(angle) < 0.01 or length == 0:
            cause = "has no horizontal reach, so the hand methods cannot use it"
            raise ModelError.at(key_of_member(model, name), cause)
        pulls, capacity = name in model.anchors, support.capacity or math.inf
        stiffness = support.EA / length
        prop = Prop(name, start[1], side, pulls, angle, support.spacing, stiffness, capacity)
        if pulls and (grout := model.anchors[name].grout):
            capacity = min(capacity, grout.skin * grout.length)
            prop = replace(prop, capacity=capacity, grout=(length, length + grout.length))
        yield prop
    yield from _slabs(model, wall)
    yield from _waling_struts(model, wall)


def _check_level(model: Model, name: str, wall: Wall, level: float) -> None:
    if not wall.touches((wall.x, level)):
        cause = f"must lie on '{wall.name}', from {wall.toe:g} to {wall.top:g}"
        raise ModelError.at(f"{key_of_member(model, name)}.level", cause)


def _slabs(model: Model, wall: Wall) -> Iterator[Prop]:
    for name, plate in model.plates.items():
        line = plate.line or []
        for near, far in (line[0], line[-1]), (line[-1], line[0]):
            reach = far[0] - near[0]
            if wall.touches(near) and abs(far[1] - near[1]) < 0.1 * abs(reach):
                side, stiffness = 1 if reach > 0 else -1, plate.EA / abs(reach)
                yield Prop(name, near[1], side, False, 0, 1, stiffness, plate.Np or math.inf, True)


def _waling_struts(model: Model, wall: Wall) -> Iterator[Prop]:
    """Spread each group of struts along the wall, at the widest share that one carries."""
    if (waling := model.waling) is None or plate_of(model, waling) != wall.name:
        return
    _check_level(model, "waling", wall, waling.level)
    length = sum(section.length for section in waling.sections)
    for name, strut in waling.struts.items():
        at = np.unique(strut.at)
        shares = np.diff([0, *(at[:-1] + at[1:]) / 2, length])
        for index, end, place in (0, waling.ends[0], 0.0), (-1, waling.ends[1], length):
            if end == "symmetric" and abs(at[index] - place) < TOLERANCE:
                shares[index] *= 2
        side, angle = 1 if strut.side == "right" else -1, math.radians(strut.angle)
        stiffness, capacity = strut.EA / strut.length, strut.capacity or math.inf
        yield Prop(name, waling.level, side, False, angle, float(shares.max()), stiffness, capacity)
