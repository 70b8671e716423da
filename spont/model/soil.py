"""Materials, the ground and its regions."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

import shapely
from pydantic import Field

from spont.model.base.errors import Fault, key_of
from spont.model.base.limits import MOST_NAMES
from spont.model.base.marks import ANY_CASE, About, FromFile, OneOrMore
from spont.model.base.table import Table
from spont.model.base.values import (
    FIRST,
    NEAR,
    SECOND,
    Angle,
    Coordinate,
    Flag,
    Level,
    Name,
    NonNegative,
    PoissonRatio,
    Polygon,
    Positive,
    Profile,
    by_form,
)
from spont.model.groundwater import PorePressure

Drainage = Literal["drained", "undrained-a", "undrained-b", "undrained-c", "non-porous"]
Boundary = Annotated[Literal["left", "right", "bottom"], ANY_CASE]
Tension = Annotated[
    Annotated[Literal["none"], ANY_CASE, FIRST] | Annotated[NonNegative, SECOND],
    by_form(lambda value: isinstance(value, str)),
]


class Interface(Table):
    """The contact between a soil and a plate.

    Each key that is given overrides what `R_inter` and the soil give.

    Attributes:
        kn: Normal stiffness (kN/m³).
        ks: Shear stiffness (kN/m³).
        c: Adhesion (kPa).
        phi: Wall friction (degrees).
        psi: Dilatancy (degrees).
        tension: Tensile strength, or `"none"` for no cut-off (kPa).
    """

    kn: Annotated[Positive | None, About("normal stiffness", "kN/m³")] = None
    ks: Annotated[Positive | None, About("shear stiffness", "kN/m³")] = None
    c: Annotated[NonNegative | None, About("adhesion", "kPa")] = None
    phi: Annotated[Angle | None, About("wall friction", "°")] = None
    psi: Annotated[Angle | None, About("dilatancy", "°")] = None
    tension: Annotated[
        Tension | None, About('tensile strength, or `"none"` for no cut-off', "kPa")
    ] = None


class Material(Table):
    """The weight, stiffness, strength and permeability of a soil or another solid.

    Attributes:
        model: "mohr-coulomb" or "linear-elastic".
        drainage: "drained", "undrained-a", "undrained-b", "undrained-c" or "non-porous".
        gamma: Unit weight above the water line (kN/m³).
        gamma_sat: Total unit weight below the water line (kN/m³).
        E: Young's modulus (kPa).
        nu: Poisson's ratio.
        c: Cohesion, or su in undrained B and C; `c` or `phi` must be above zero (kPa).
        phi: Friction angle (degrees).
        psi: Dilatancy angle (degrees).
        tension: Tensile strength, or `"none"` for no cut-off (kPa).
        E_inc: Growth of `E` below `y_ref` (kPa/m).
        c_inc: Growth of `c` below `y_ref` (kPa/m).
        y_ref: The level above which `E` and `c` are constant (m).
        K0: Horizontal over vertical stress at rest; FE uses it in the K0 start only.
        R_inter: The share of c and tan φ that acts against a plate.
        interface: Overrides what `R_inter` and the soil give.
        k: Permeability, needed for seepage and consolidation (m/day).
        kx: Horizontal permeability; with `ky`, in place of `k` (m/day).
        ky: Vertical permeability (m/day).
        reduce: False keeps full strength in a safety analysis.
    """

    model: Annotated[
        Literal["mohr-coulomb", "linear-elastic"], ANY_CASE, About("how stress follows strain")
    ] = "mohr-coulomb"
    drainage: Annotated[Drainage, ANY_CASE, About("how the pore water acts")] = "drained"
    gamma: Annotated[NonNegative, About("unit weight above the water line", "kN/m³")]
    gamma_sat: Annotated[
        NonNegative | None, About("total unit weight below it", "kN/m³", default="`gamma`")
    ] = None
    E: Annotated[Positive, About("Young's modulus", "kPa")]
    nu: Annotated[PoissonRatio, About("Poisson's ratio")]
    c: Annotated[
        NonNegative | None,
        About(
            "cohesion, or su in undrained B and C; `c` or `phi` must be above zero",
            "kPa",
            default="0",
        ),
    ] = None
    phi: Annotated[Angle, About("friction angle", "°")] = 0.0
    psi: Annotated[Angle, About("dilatancy angle", "°")] = 0.0
    tension: Annotated[Tension, About('tensile strength, or `"none"` for no cut-off', "kPa")] = 0.0
    E_inc: Annotated[NonNegative, About("growth of `E` below `y_ref`", "kPa/m")] = 0.0
    c_inc: Annotated[NonNegative, About("growth of `c` below `y_ref`", "kPa/m")] = 0.0
    y_ref: Annotated[
        Coordinate | None,
        About(
            "above it, `E` and `c` are constant",
            "m",
            default="the highest point of [the layer or region](#growth-with-depth)",
        ),
    ] = None
    K0: Annotated[
        NonNegative | None,
        About(
            "horizontal over vertical stress at rest; FE uses it in the K0 start only",
            default="1 − sin φ",
        ),
    ] = None
    R_inter: Annotated[
        NonNegative,
        Field(le=1),
        About(
            "the share of c and tan φ that acts against a plate; for a smooth one, give "
            "`interface = {c = 0, phi = 0}`"
        ),
    ] = 1.0
    interface: Annotated[Interface, About("overrides what `R_inter` and the soil give")] = Field(
        default_factory=Interface
    )
    k: Annotated[
        Positive | None,
        About("permeability, needed for [seepage and consolidation](groundwater.md)", "m/day"),
    ] = None
    kx: Annotated[
        Positive | None, About("horizontal permeability; with `ky`, in place of `k`", "m/day")
    ] = None
    ky: Annotated[Positive | None, About("vertical permeability", "m/day")] = None
    reduce: Annotated[Flag, About("false keeps full strength in a safety analysis")] = True

    @property
    def at_rest(self) -> float:
        """The coefficient of earth pressure at rest: `K0` if it is given, or else 1 − sin φ."""
        return 1 - math.sin(math.radians(self.phi)) if self.K0 is None else self.K0

    def continues(self, other: "Material") -> bool:
        """Say whether c and E, where they grow with depth, have the same start and rate in `other`.

        It is then the same deposit, and the growth does not start again from this material's top.
        """
        same_c = not self.c_inc or (self.c or 0, self.c_inc) == (other.c or 0, other.c_inc)
        same_E = not self.E_inc or (self.E, self.E_inc) == (other.E, other.E_inc)
        return same_c and same_E and other.y_ref is None and bool(self.c_inc or self.E_inc)

    def _faults(self) -> Iterator[Fault]:
        if self.model == "linear-elastic":
            for key in "c", "c_inc", "psi":
                if getattr(self, key):
                    yield Fault(key, "has no effect: a linear-elastic material never yields")
        elif not (self.c or self.c_inc or self.phi):
            yield Fault("c", "the soil has no strength: give c or phi above zero")
        if self.phi and self.drainage in ("undrained-b", "undrained-c"):
            yield Fault("phi", f"must be 0 in {self.drainage}, where c is the undrained strength")
        if self.R_inter == 0:
            yield Fault(
                "R_inter", "must be above 0; for a smooth wall, give interface = {c = 0, phi = 0}"
            )
        if self.psi > self.phi:
            yield Fault("psi", f"must not exceed phi ({self.phi:g})")
        if self.drainage in ("undrained-a", "undrained-b") and self.nu >= 0.495:
            yield Fault("nu", f"must be the effective ratio in {self.drainage}, such as 0.3")
        if self.drainage == "non-porous" and self.gamma_sat not in (None, self.gamma):
            yield Fault("gamma_sat", "must equal gamma in a non-porous material")
        if self.k is not None and (self.kx is not None or self.ky is not None):
            yield Fault("k", "give either k, or kx and ky")
        elif (self.kx is None) != (self.ky is None):
            yield Fault("kx" if self.kx is None else "ky", "is missing; give k, or kx and ky")


class Layer(Table):
    """A layer of soil, which reaches from its top down to the next layer.

    Attributes:
        material: The name of its material.
        top: Its top, as a level or a polyline; left out for the first layer (m).
        pore_pressure: The steady pore pressure in the layer.
    """

    material: Annotated[Name, About("its name")]
    top: Annotated[
        Level | None, About("a level or a polyline", "m", default="required after the first")
    ] = None
    pore_pressure: Annotated[
        PorePressure | None,
        About("the [steady pore pressure](#pore-pressure) in the layer", default='`"water-line"`'),
    ] = None


class Ground(Table):
    """The ground before construction: its surface, its layers and its water.

    With the user's own mesh, physical names may stand in for `surface`, `bottom` and `layers`.

    Attributes:
        surface: Points from one side to the other; vertical steps are allowed (m).
        bottom: The level of the base, which is fixed; the sides are on rollers (m).
        layers: The layers, from the top down.
        water: The water line: a level or a polyline (m).
        gamma_water: Unit weight of water (kN/m³).
        closed: Which of `"left"`, `"right"` and `"bottom"` let no water through.
    """

    surface: Annotated[
        Profile | None,
        About(
            "points from one side to the other; vertical steps are allowed", "m", default="required"
        ),
    ] = None
    bottom: Annotated[
        Coordinate | None,
        About(
            "the level of the base, which is fixed; the sides are on rollers",
            "m",
            default="required",
        ),
    ] = None
    layers: Annotated[
        list[Layer],
        Field(max_length=MOST_NAMES),
        FromFile("layers"),
        About("from the top down", default="required"),
    ] = Field(default_factory=list)
    water: Annotated[
        Level | None, About("the water line: a level or a polyline", "m", default="dry")
    ] = None
    gamma_water: Annotated[Positive, About("unit weight of water", "kN/m³")] = 9.81
    closed: Annotated[
        list[Boundary],
        OneOrMore(),
        About('which of `"left"`, `"right"` and `"bottom"` [let no water through](groundwater.md)'),
    ] = Field(default=["bottom"])

    def _faults(self) -> Iterator[Fault]:
        if self.surface is not None and self.bottom is not None:
            levels = [y for _, y in self.surface]
            if self.bottom > min(levels) or self.bottom >= max(levels):
                yield Fault("bottom", f"must lie below the surface, which falls to {min(levels):g}")
        ceiling = math.inf
        for index, layer in enumerate(self.layers):
            key = key_of("layers", index, "top")
            if index == 0 and layer.top is not None:
                yield Fault(key, "must be left out: the first layer starts at the surface")
            elif index > 0 and layer.top is None:
                yield Fault(key, "is missing")
            elif layer.top is not None:
                levels = [y for _, y in layer.top] if isinstance(layer.top, list) else [layer.top]
                if min(levels) > ceiling + NEAR:
                    yield Fault(
                        key, "lies above the layer before it; list layers from the top down"
                    )
                ceiling = max(levels)


class Region(Table):
    """A polygon of soil that overrides the layers or adds fill, and that phases can change.

    Without a polygon it is the physical surface of its name in the user's own mesh.

    Attributes:
        polygon: Its corners; it may rise above the surface, as fill (m).
        material: The name of its material, if it is not that of the layers.
        active: False leaves it empty until a phase activates it.
        pore_pressure: The steady pore pressure in the region.
        reduce: False keeps full strength in a safety analysis.
    """

    polygon: Annotated[
        Polygon | None,
        About("its corners; it may rise above the surface, as fill", "m", default="required"),
    ] = None
    material: Annotated[Name | None, About("its name", default="the layers'")] = None
    active: Annotated[Flag, About("false leaves it empty until a phase activates it")] = True
    pore_pressure: Annotated[
        PorePressure | None, About("the [steady pore pressure](#pore-pressure) in the region")
    ] = None
    reduce: Annotated[Flag, About("false keeps full strength in a safety analysis")] = True

    def _faults(self) -> Iterator[Fault]:
        if self.polygon is not None and not shapely.Polygon(self.polygon).is_valid:
            yield Fault("polygon", "must enclose an area, and must not cross or touch itself")
