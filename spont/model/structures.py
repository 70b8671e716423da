"""Plates, anchors and struts."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal

import shapely
from pydantic import BeforeValidator, Field

from spont.model.base.errors import Fault
from spont.model.base.marks import ANY_CASE, About, AlsoAs, is_list
from spont.model.base.table import Table
from spont.model.base.values import (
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
    by_form,
)
from spont.model.profiles.member import FROM_PROFILE, UNLESS_PROFILE, Profiled, ProfileName
from spont.model.profiles.section import SteelSection

STEEL_EXPANSION = 1.2e-5
# For slip in the locks, after Kullingsjö & Tornborg (2020), who quote 0.6 to 0.7 for βD.
_BETA_B, _BETA_D = 0.8, 0.65

LockFactor = Annotated[Number, Field(ge=0.3, le=1)]
Side = Annotated[Literal["left", "right"], ANY_CASE]


class Plate(Profiled):
    """A wall or a slab, with its properties for one metre along the wall.

    Without coordinates it is the physical curve of its name in the user's own mesh.

    Attributes:
        x: Where a vertical wall stands (m).
        top: The level of its top (m).
        toe: The level of its toe (m).
        points: Any polyline, in place of `x`, `top` and `toe` (m).
        profile: A steel profile such as "AZ 18-700", in place of `EA`, `EI` and `w`.
        spacing: Between the beams or tubes of a `profile` along the wall (m).
        beta_B: βB of a U-pile, which reduces its section modulus.
        beta_D: βD of a U-pile, which reduces its `EI`.
        EA: Axial stiffness (kN/m).
        EI: Bending stiffness (kNm²/m).
        w: Weight (kN/m²).
        nu: The Poisson's ratio of the shear stiffness.
        Mp: Plastic moment (kNm/m).
        Np: Plastic axial force (kN/m).
        interfaces: False bonds the plate to the soil.
        water_gap: True fills a gap behind the wall with water.
        toe_width: The width of the toe, over which it bears on the soil (m).
        tight: False lets water through.
        hinges: Points at which it is hinged to other plates (m).
        base: "fixed" or "pinned", for a plate that reaches the base of the model.
    """

    x: Annotated[
        Coordinate | None,
        About("where a vertical wall stands", "m", default="required without `points`"),
    ] = None
    top: Annotated[
        Coordinate | None, About("the level of its top", "m", default="required with `x`")
    ] = None
    toe: Annotated[
        Coordinate | None, About("the level of its toe", "m", default="required with `x`")
    ] = None
    points: Annotated[
        Polyline | None, About("any polyline, in place of `x`, `top` and `toe`", "m")
    ] = None
    profile: ProfileName = None
    spacing: Annotated[
        Positive | None, About("between the beams or tubes of a `profile`, along the wall", "m")
    ] = None
    beta_B: Annotated[
        LockFactor | None, About("βB, on the section modulus of a U-pile", default=f"{_BETA_B}")
    ] = None
    beta_D: Annotated[
        LockFactor | None, About("βD, on the `EI` of a U-pile", default=f"{_BETA_D}")
    ] = None
    EA: Annotated[Positive, About("axial stiffness", "kN/m", default=UNLESS_PROFILE)] = FROM_PROFILE
    EI: Annotated[Positive, About("bending stiffness", "kNm²/m", default=UNLESS_PROFILE)] = (
        FROM_PROFILE
    )
    w: Annotated[NonNegative, About("weight", "kN/m²", default="0, or that of the `profile`")] = 0.0
    nu: Annotated[PoissonRatio, About("the Poisson's ratio of the shear stiffness")] = 0.0
    Mp: Annotated[Positive | None, About("plastic moment", "kNm/m", default="elastic")] = None
    Np: Annotated[Positive | None, About("plastic axial force", "kN/m", default="elastic")] = None
    interfaces: Annotated[Flag, About("false bonds the plate to the soil")] = True
    water_gap: Annotated[
        Flag,
        About("[a gap behind the wall](theory.md#interfaces) is full of water up to the ground"),
    ] = False
    toe_width: Annotated[
        Positive | None,
        About(
            "gives the toe [end bearing](theory.md#toes) over that width", "m", default="a point"
        ),
    ] = None
    tight: Annotated[Flag, About("false [lets water through](groundwater.md)")] = True
    hinges: Annotated[
        list[Point],
        About("`[[x, y], …]`: joints where it rotates freely from other plates", "m"),
    ] = Field(default_factory=list)
    base: Annotated[
        Literal["fixed", "pinned"],
        ANY_CASE,
        About("how a plate that reaches the base is held there"),
    ] = "fixed"

    _stiffness: ClassVar[tuple[str, ...]] = "EA", "EI"

    def per_metre(self, section: SteelSection) -> SteelSection:
        """Give its profile's values for a metre of wall, with those of a U-pile reduced."""
        if section.shape != "U":
            return section.times(1 / (self.spacing or 1))
        beta_B, beta_D = self.beta_B or _BETA_B, self.beta_D or _BETA_D
        return replace(section, W=beta_B * section.W, inertia=beta_D * section.inertia)

    def _values_from(self, section: SteelSection) -> dict[str, float]:
        section = self.per_metre(section)
        weight = {} if "w" in self.model_fields_set else {"w": section.weight}
        return super()._values_from(section) | weight

    def _section_faults(self, section: SteelSection) -> Iterator[Fault]:
        if section.is_sheet_pile and section.count > 1:
            yield Fault("profile", "must be one sheet pile, as its values are for a metre of wall")
        if section.is_sheet_pile and self.spacing:
            yield Fault("spacing", "must be left out, as sheet piles are joined")
        elif not section.is_sheet_pile and (self.spacing or 0) < section.b * section.count:
            cause = "is less than their width" if self.spacing else "is missing"
            yield Fault("spacing", f"{cause}; give the distance between the members, in m")
        for key in ("beta_B", "beta_D") if section.shape != "U" else ():
            if getattr(self, key):
                yield Fault(key, "must be left out, as only U-piles have their locks in the middle")

    @property
    def line(self) -> list[tuple[float, float]] | None:
        """The plate's points (x, y) in m, from the toe of a wall; None if the mesh places it."""
        if self.x is not None and self.top is not None and self.toe is not None:
            return [(self.x, self.toe), (self.x, self.top)]
        return self.points

    def _faults(self) -> Iterator[Fault]:
        yield from self._profile_faults()
        for key in ("spacing", "beta_B", "beta_D") if not self.profile else ():
            if getattr(self, key):
                yield Fault(key, "needs a `profile`")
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
    """Find the points where a polyline is at a level. A level stretch gives both its ends."""
    found = {point for point in line if point[1] == level}
    for (x0, y0), (x1, y1) in pairwise(line):
        if min(y0, y1) < level < max(y0, y1):
            found.add((x0 + (x1 - x0) * (level - y0) / (y1 - y0), level))
    return sorted(found)


class Grout(Table):
    """The grout body that holds the far end of an anchor in the soil.

    Attributes:
        length: The length of the body, which starts where the free length ends (m).
        diameter: The diameter of the body (m).
        E: Young's modulus of the body (kPa).
        skin: Pull-out resistance per metre of body (kN/m).
    """

    length: Annotated[Positive, About("of the body, which starts where the free length ends", "m")]
    diameter: Annotated[Positive, About("of the body", "m")]
    E: Annotated[Positive, About("Young's modulus of the body", "kPa")]
    skin: Annotated[Positive, About("pull-out resistance per metre of body", "kN/m")]


class PlateLevel(Table):
    """A point on a plate, where the far end of a support is tied.

    Attributes:
        plate: The name of the plate.
        level: The level of the point (m).
    """

    plate: Annotated[Name, About("its name")]
    level: Annotated[Coordinate, About("where the far end meets it", "m")]


def _plate_and_level(value: Any) -> Any:
    if is_list(value) and len(value) == 2 and isinstance(value[0], str):
        return {"plate": value[0], "level": value[1]}
    return value


FarEnd = Annotated[
    Annotated[Point, FIRST] | Annotated[PlateLevel, SECOND],
    by_form(is_list),
    BeforeValidator(_plate_and_level),
    AlsoAs(
        {"type": "array", "items": {"type": ["string", "number"]}, "minItems": 2, "maxItems": 2}
    ),
]


class Support(Table):
    """What anchors and struts share: a row of bars that hold a plate."""

    plate: Annotated[
        Name | None, About("the plate that it starts from", default="the only one, or that of `at`")
    ] = None
    level: Annotated[
        Coordinate | None, About("where it starts", "m", default="required without `at`")
    ] = None
    at: Annotated[Point | None, About("`[x, y]` on a plate, in place of `level`", "m")] = None
    side: Annotated[
        Side | None,
        About(
            "of the plate, where the member lies",
            default="required unless it is vertical or has `to`",
        ),
    ] = None
    angle: Annotated[
        Number, Field(ge=-90, le=90), About("below the horizontal; negative is upward", "°")
    ] = 0.0
    length: Annotated[
        Positive | None,
        About(
            "the free length, to a fixed end or to the grout", "m", default="required without `to`"
        ),
    ] = None
    to: Annotated[
        FarEnd | None, About("`[x, y]` or `{plate, level}`: ties the far end to the model", "m")
    ] = None
    EA: Annotated[Positive, About("axial stiffness of one member", "kN")]
    spacing: Annotated[Positive, About("between members along the wall", "m")] = 1.0
    capacity: Annotated[
        Positive | None, About("the force at which one yields", "kN", default="none")
    ] = None

    alpha: Annotated[Positive, About("thermal expansion, for `temperature`", "1/°C")] = (
        STEEL_EXPANSION
    )

    def _faults(self) -> Iterator[Fault]:
        if self.at is None and self.level is None:
            yield Fault("level", "is missing; give level, or at")
        elif self.at is not None and self.level is not None:
            yield Fault("level", "must be left out, as `at` gives the start")
        for key in ["side"] * (abs(self.angle) < 90) + ["length"]:
            if self.to is None and getattr(self, key) is None:
                yield Fault(key, "is missing; give side and length, or to")
        for key in "side", "length", "angle":
            if self.to is not None and getattr(self, key):
                yield Fault(key, "must be left out, as `to` places the far end")


class Strut(Support, Profiled):
    """A row of struts, which carry compression only.

    Attributes:
        plate: The plate that it starts from.
        level: The level where it meets the plate (m).
        at: The point (x, y) where it meets the plate, in place of `level` (m).
        side: "left" or "right": the side of the plate where it lies.
        angle: The angle below the horizontal; negative is upward (degrees).
        length: The free length, to a fixed end or to the grout (m).
        to: A point (x, y) or a `{plate, level}` that the far end is tied to (m).
        EA: Axial stiffness of one member (kN).
        spacing: The distance between members along the wall (m).
        capacity: The force at which one yields (kN).
        alpha: The coefficient of thermal expansion (1/°C).
        profile: A steel profile such as "HEB 300", in place of `EA`.
    """

    EA: Annotated[
        Positive, About("axial stiffness of one member", "kN", default=UNLESS_PROFILE)
    ] = FROM_PROFILE
    profile: ProfileName = None

    _stiffness: ClassVar[tuple[str, ...]] = ("EA",)

    def _faults(self) -> Iterator[Fault]:
        yield from self._profile_faults()
        yield from super()._faults()


class Anchor(Support):
    """A row of anchors, which carry tension only.

    Attributes:
        plate: The plate that it starts from.
        level: The level where it meets the plate (m).
        at: The point (x, y) where it meets the plate, in place of `level` (m).
        side: "left" or "right": the side of the plate where it lies.
        angle: The angle below the horizontal; negative is upward (degrees).
        length: The free length, to a fixed end or to the grout (m).
        to: A point (x, y) or a `{plate, level}` that the far end is tied to (m).
        EA: Axial stiffness of one member (kN).
        spacing: The distance between members along the wall (m).
        capacity: The force at which one yields (kN).
        alpha: The coefficient of thermal expansion (1/°C).
        grout: The body that holds the far end, which is otherwise fixed.
    """

    grout: Annotated[
        Grout | None,
        About("anchors only: the body that holds the far end", default="a fixed far end"),
    ] = None

    def _faults(self) -> Iterator[Fault]:
        yield from super()._faults()
        if self.to is not None and self.grout is not None:
            yield Fault("grout", "must be left out, as `to` holds the far end")
