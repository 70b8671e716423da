"""Materials, the ground and its regions."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

import shapely
from pydantic import Field

from spont.model.errors import Fault, key_of
from spont.model.groundwater import PorePressure
from spont.model.values import (
    FIRST,
    SECOND,
    Angle,
    Coordinate,
    Flag,
    Level,
    Name,
    NonNegative,
    Point,
    PoissonRatio,
    Positive,
    Profile,
    Table,
    by_form,
)

Tension = Annotated[
    Annotated[Literal["none"], FIRST] | Annotated[NonNegative, SECOND],
    by_form(lambda value: isinstance(value, str)),
]


class Interface(Table):
    """Each key that is given overrides what `R_inter` and the soil give."""

    kn: Positive | None = None
    ks: Positive | None = None
    c: NonNegative | None = None
    phi: Angle | None = None
    psi: Angle | None = None
    tension: Tension | None = None


class Material(Table):
    model: Literal["mohr-coulomb", "linear-elastic"] = "mohr-coulomb"
    drainage: Literal["drained", "undrained-a", "undrained-b", "undrained-c", "non-porous"] = (
        "drained"
    )
    gamma: NonNegative
    gamma_sat: NonNegative | None = None
    E: Positive
    nu: PoissonRatio
    c: NonNegative | None = None
    phi: Angle = 0.0
    psi: Angle = 0.0
    tension: Tension = 0.0
    E_inc: NonNegative = 0.0
    c_inc: NonNegative = 0.0
    y_ref: Coordinate | None = None
    K0: NonNegative | None = None
    R_inter: Annotated[NonNegative, Field(le=1)] = 1.0
    interface: Interface = Field(default_factory=Interface)
    k: Positive | None = None
    kx: Positive | None = None
    ky: Positive | None = None
    reduce: Flag = True

    @property
    def at_rest(self) -> float:
        """K0, or else 1 − sin φ."""
        return 1 - math.sin(math.radians(self.phi)) if self.K0 is None else self.K0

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
    material: Name
    top: Level | None = None
    pore_pressure: PorePressure | None = None


class Ground(Table):
    """With the user's own mesh, its physical names may stand in for the first three keys."""

    surface: Profile | None = None
    bottom: Coordinate | None = None
    layers: list[Layer] = Field(default_factory=list)
    water: Level | None = None
    gamma_water: Positive = 9.81
    closed: list[Literal["left", "right", "bottom"]] = Field(default=["bottom"])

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
                if min(levels) > ceiling:
                    yield Fault(
                        key, "lies above the layer before it; list layers from the top down"
                    )
                ceiling = max(levels)


class Region(Table):
    """Without a polygon it is the physical surface of its name in the user's own mesh."""

    polygon: Annotated[list[Point], Field(min_length=3)] | None = None
    material: Name | None = None
    active: Flag = True
    pore_pressure: PorePressure | None = None
    reduce: Flag = True

    def _faults(self) -> Iterator[Fault]:
        if self.polygon is not None and not shapely.Polygon(self.polygon).is_valid:
            yield Fault("polygon", "must enclose an area, and must not cross or touch itself")
