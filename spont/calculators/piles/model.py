"""The tables of a pile file."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from spont.calculators.inputs import Factor, Force, ShearStrength, in_unit
from spont.model.base.errors import Fault
from spont.model.base.values import NonNegative, Number, Positive, Table

STEEL_MODULUS = 210e6
LONG_TERM_BED, LONG_TERM_LIMIT = 50.0, 6.0


def _steel_strength(fy: float) -> float:
    # Other values beyond any steel are a way to study buckling alone, and get a warning.
    if fy < 20e3 or 200e6 <= fy < 1e9:
        slip = "MPa" if fy < 20e3 else "Pa"
        raise ValueError(f"looks like {slip}; it must be in kPa, such as 355e3")
    return fy


def _radius(value: Any) -> Any:
    if isinstance(value, str | bool):
        raise ValueError("must be a number, or inf for a straight pile")
    return value


Radius = Annotated[
    float,
    Field(gt=0, allow_inf_nan=True),
    BeforeValidator(_radius),
    in_unit("m", 1, math.inf, small="a curvature or a bow"),
]
Impedance = Annotated[Positive, in_unit("kNs/m", 1, 2e4, "MNs/m", "Ns/m")]
Spring = Annotated[Positive, in_unit("kN/m", 5e3, 1e12, small="MN/m")]
Mass = Annotated[NonNegative, in_unit("kg", 0, 2e4)]
_Pair = Field(min_length=2, max_length=2)


class Pile(Table):
    """The steel tube: its sizes and radius of curvature in m, and fy and E in kPa."""

    diameter: Annotated[Positive, in_unit("m", 0.01, 3, large="mm")]
    thickness: Annotated[Positive, in_unit("m", 1e-4, 0.5, large="mm")]
    fy: Annotated[Positive, AfterValidator(_steel_strength)]
    radius: Radius
    E: Annotated[Positive, in_unit("kPa", 5e6, 1e9, "MPa or GPa", "Pa")] = STEEL_MODULUS
    residual_stresses: Literal["a", "b", "c"] | None = None

    @property
    def area(self) -> float:
        """The steel's cross-section, in m²."""
        return math.pi * self.thickness * (self.diameter - self.thickness)

    def _faults(self) -> Iterator[Fault]:
        if 2 * self.thickness > self.diameter:
            half = f"half the diameter, {self.diameter / 2:g} m"
            yield Fault("thickness", f"must be at most {half}, not {self.thickness:g}")


class Clay(Table):
    """The clay round the shaft: su in kPa, and the factors k / su and q / (D su)."""

    su: ShearStrength
    bed_factor: Annotated[Number, Field(ge=1, le=1000)] = LONG_TERM_BED
    limit_factor: Annotated[Number, Field(ge=1, le=12)] = LONG_TERM_LIMIT


class Factors(Table):
    """The partial factors for the safety class, the steel, the clay and the bow."""

    gamma_n: Factor = 1.0
    gamma_m: Factor = 1.0
    gamma_k: Factor = 1.0
    gamma_delta: Factor = 1.0


class Load(Table):
    """The characteristic axial loads in kN, and their partial factors."""

    permanent: Force
    variable: Annotated[NonNegative, in_unit("kN", 0, 1e5, large="N")] = 0.0
    gamma_G: Factor = 1.0
    gamma_Q: Factor = 1.0


class Chart(Table):
    """The strengths in kPa and radii in m at which the capacity is tabulated."""

    su: Annotated[list[ShearStrength], Field(min_length=2, max_length=50)] | None = None
    radius: Annotated[list[Radius], Field(min_length=1, max_length=7)] | None = None


class Hammer(Table):
    """The hammer's piston and cap, and the pile's joints. Units are m, s, kg and kN."""

    velocity: Annotated[Positive, in_unit("m/s", 0.1, 30)]
    length: Annotated[Positive, in_unit("m", 0.05, 10, large="mm")]
    mass: Annotated[Positive, in_unit("kg", 0.5, 2e4, small="tonnes")] | None = None
    impedance: Impedance | None = None
    cap_mass: Mass
    joints: Annotated[int, Field(strict=True, ge=0, le=100)] = 0
    joint_stiffness: Spring = 1e6

    def _faults(self) -> Iterator[Fault]:
        if (self.mass is None) == (self.impedance is None):
            yield Fault("", "give either the piston's mass or its impedance")


class Pulse(Table):
    """A rectangular wave at the toe, in place of a hammer: its force in kN and duration in s."""

    force: Force
    duration: Annotated[Positive, in_unit("s", 1e-5, 0.05, large="ms")]


class Toe(Table):
    """The soil under the toe, the rate of blows, and any measured set in m per minute."""

    blows_per_minute: Annotated[Number, Field(ge=1, le=5000)]
    shear_wave_speed: Annotated[Positive, in_unit("m/s", 20, 4000)]
    density: Annotated[Positive, in_unit("kg/m³", 800, 3500, small="t/m³ or kN/m³")] = 2000.0
    stiffness: Spring | None = None
    damping: Annotated[NonNegative, in_unit("kNs/m", 0, 1e5)] | None = None
    linear_share: Annotated[Number, Field(ge=0, le=0.9)] = 0.6
    set_per_minute: Annotated[NonNegative, in_unit("m", 0, 0.9, large="mm")] | None = None


class LoadTest(Table):
    """Force in kN and velocity in m/s at the head, when the wave peaks and 2 L / c later."""

    force: Annotated[list[Annotated[Number, in_unit("kN", -1e5, 1e5, large="N")]], _Pair]
    velocity: Annotated[list[Annotated[Number, in_unit("m/s", -30, 30, large="mm/s")]], _Pair]
    Jc: Annotated[Number, Field(ge=0, le=1.5)]
    factor: Factor = 1.0

    def _faults(self) -> Iterator[Fault]:
        for key in "force", "velocity":
            if getattr(self, key)[0] <= 0:
                yield Fault(f"{key}[1]", "must be positive: compression, and downward")


class PileModel(Table):
    """The tables of a pile file, under the same names. Each may be given as a dictionary.

    Only `pile` is always needed. docs/piles.md lists the keys. Units are kN, m, kPa, s and kg.
    """

    format: Literal[1] = 1
    title: str = ""
    pile: Pile
    clay: Clay | None = None
    factors: Factors = Field(default_factory=Factors)
    load: Load | None = None
    chart: Chart = Field(default_factory=Chart)
    hammer: Hammer | None = None
    wave: Pulse | None = None
    toe: Toe | None = None
    load_test: LoadTest | None = None

    def _faults(self) -> Iterator[Fault]:
        if self.hammer and self.wave:
            yield Fault("wave", "give either [hammer] or [wave]")
        if self.toe and not (self.hammer or self.wave):
            yield Fault("toe", "needs a [hammer] or a [wave]")
        if self.wave and not self.toe:
            yield Fault("wave", "needs a [toe]")
        if (self.chart.su or self.chart.radius) and not self.clay:
            yield Fault("chart", "needs [clay]")
        if not (self.clay or self.hammer or self.wave or self.toe or self.load_test):
            yield Fault("", "there is nothing to calculate: add [clay], [hammer] or [load_test]")
