"""Plates, anchors and struts."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Any, Literal

import shapely
from pydantic import BeforeValidator, Field

from spont.model.errors import Fault
from spont.model.values import (
    FIRST,
    SECOND,
    Coordinate,
    Flag,
    Name,
    NonNegative,
    Number,
    Point,
    PoissonRatio,
    Polyline,
    Positive,
    Table,
    by_form,
    is_list,
)


class Plate(Table):
    """Without coordinates it is the physical curve of its name in the user's own mesh."""

    x: Coordinate | None = None
    top: Coordinate | None = None
    toe: Coordinate | None = None
    points: Polyline | None = None
    EA: Positive
    EI: Positive
    w: NonNegative = 0.0
    nu: PoissonRatio = 0.0
    Mp: Positive | None = None
    Np: Positive | None = None
    interfaces: Flag = True
    water_gap: Flag = False
    tight: Flag = True
    base: Literal["fixed", "pinned"] = "fixed"

    @property
    def line(self) -> list[tuple[float, float]] | None:
        if self.x is not None and self.top is not None and self.toe is not None:
            return [(self.x, self.toe), (self.x, self.top)]
        return self.points

    def _faults(self) -> Iterator[Fault]:
        missing = [key for key in ("x", "top", "toe") if getattr(self, key) is None]
        if self.points is not None:
            line = shapely.LineString(self.points)
            if len(missing) < 3:
                yield Fault("points", "give either points, or x, top and toe")
            elif not line.length or not line.is_simple:
                yield Fault("points", "must have some length, and must not cross itself")
        elif 0 < len(missing) < 3:
            yield from (Fault(key, "is missing") for key in missing)
        elif self.top is not None and self.toe is not None and self.toe >= self.top:
            yield Fault("toe", f"must lie below the top ({self.top:g}); y points up")
        if self.water_gap and not self.interfaces:
            yield Fault("water_gap", "needs interfaces, as no gap can open without them")


def crossings(line: list[tuple[float, float]], level: float) -> list[tuple[float, float]]:
    """Where a line is at a level. A level stretch counts as both its ends."""
    found = {point for point in line if point[1] == level}
    for (x0, y0), (x1, y1) in pairwise(line):
        if min(y0, y1) < level < max(y0, y1):
            found.add((x0 + (x1 - x0) * (level - y0) / (y1 - y0), level))
    return sorted(found)


class Grout(Table):
    length: Positive
    diameter: Positive
    E: Positive
    skin: Positive


class PlateLevel(Table):
    plate: Name
    level: Coordinate


def _plate_and_level(value: Any) -> Any:
    if is_list(value) and len(value) == 2 and isinstance(value[0], str):
        return {"plate": value[0], "level": value[1]}
    return value


FarEnd = Annotated[
    Annotated[Point, FIRST] | Annotated[PlateLevel, SECOND],
    by_form(is_list),
    BeforeValidator(_plate_and_level),
]


class Support(Table):
    plate: Name | None = None
    level: Coordinate
    side: Literal["left", "right"] | None = None
    angle: Annotated[Number, Field(ge=-90, le=90)] = 0.0
    length: Positive | None = None
    to: FarEnd | None = None
    EA: Positive
    spacing: Positive = 1.0
    capacity: Positive | None = None

    def _faults(self) -> Iterator[Fault]:
        for key in "side", "length":
            if self.to is None and getattr(self, key) is None:
                yield Fault(key, "is missing; give side and length, or to")
        for key in "side", "length", "angle":
            if self.to is not None and getattr(self, key):
                yield Fault(key, "must be left out, as `to` places the far end")


class Strut(Support):
    """Carries compression only."""


class Anchor(Support):
    """Carries tension only."""

    grout: Grout | None = None

    def _faults(self) -> Iterator[Fault]:
        yield from super()._faults()
        if self.to is not None and self.grout is not None:
            yield Fault("grout", "must be left out, as `to` holds the far end")
