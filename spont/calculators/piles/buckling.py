"""The capacity of a bent pile's shaft in clay: the lesser of buckling and yield."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from spont.calculators.piles.column import Column
from spont.calculators.piles.model import (
    LONG_TERM_BED,
    LONG_TERM_LIMIT,
    STEEL_MODULUS,
    Clay,
    Factors,
    Pile,
)
from spont.calculators.working import Worked, Working
from spont.diagnostics import Diagnostic
from spont.model.base.values import Number, Table

# Table 3.3: a further bow, over the buckling length, stands for the residual stresses.
_RESIDUAL_BOW = {"a": 0.0003, "b": 0.0013, "c": 0.0025}
_RESIDUAL_STIFFNESS = 0.9


@dataclass(frozen=True)
class PileCapacity(Worked):
    """The axial capacity of a pile's shaft in clay, after any partial factors.

    Attributes:
        capacity: The load at failure, in kN.
        governs: Whether the pile buckles first, or its steel yields first.
        buckling_load: The peak load if the steel did not yield, in kN.
        buckling_length: The length of a half wave, in m.
        bow: The bow before loading, with the part that stands for residual stresses, in m.
        deflection: What the load has added to the bow at failure, in m.
    """

    capacity: float
    governs: Literal["buckling", "yield"]
    buckling_load: float
    buckling_length: float
    bow: float
    deflection: float


class _Arguments(Factors, Clay, Pile):
    """All arguments in one table, so that an error is named after the argument."""


class _Surface(Table):
    adhesion: Annotated[Number, Field(ge=0, le=1)]


def pile_capacity(
    diameter: float,
    thickness: float,
    fy: float,
    su: float,
    radius: float,
    *,
    E: float = STEEL_MODULUS,
    residual_stresses: Literal["a", "b", "c"] | None = None,
    bed_factor: float = LONG_TERM_BED,
    limit_factor: float = LONG_TERM_LIMIT,
    gamma_n: float = 1.0,
    gamma_m: float = 1.0,
    gamma_k: float = 1.0,
    gamma_delta: float = 1.0,
) -> PileCapacity:
    """Calculate the axial capacity of a slender steel pipe pile that is bent, in clay.

    Raises `ModelError` for bad input. The result's `warnings` say what lies outside the source's
    range, and its `working` can be printed to check the calculation.

    Args:
        diameter: The outer diameter D, in m.
        thickness: The wall thickness, in m.
        fy: The steel's yield stress, in kPa.
        su: The clay's undrained shear strength, in kPa.
        radius: The radius of curvature after driving, in m; `math.inf` for a straight pile.
        E: The steel's modulus, in kPa.
        residual_stresses: The tube's group, from "a" (small) to "c" (large), or None.
        bed_factor: The clay's bed modulus k over su.
        limit_factor: The reaction q at which the clay yields, over D su.
        gamma_n: The factor for the safety class, which divides E, fy and su.
        gamma_m: The factor that divides E and fy.
        gamma_k: The factor that divides su.
        gamma_delta: The factor that multiplies the bow.

    A straight pile buckles at 2 √(EI k), here with EI = 124.0 kNm² and k = 50 su = 350 kPa:

    >>> pile = pile_capacity(0.0761, 0.004, fy=550e3, su=7, radius=math.inf)
    >>> round(pile.capacity), pile.governs
    (417, 'buckling')
    """
    given = _Arguments(**locals())
    return shaft_capacity(given, given, given)


def plastic_limit_factor(adhesion: float) -> float:
    """Give q / (D su) at which clay flows round a pile, by Randolph & Houlsby (1984).

    `adhesion` is the pile's shear strength against the clay over su: 0 if smooth, and 1 if rough.

    >>> round(plastic_limit_factor(0), 2), round(plastic_limit_factor(1), 2)
    (9.14, 11.94)
    """
    angle = math.asin(_Surface(adhesion=adhesion).adhesion)
    fan = 4 * (math.cos(angle / 2) + math.sin(angle / 2))
    return math.pi + 2 * angle + 2 * math.cos(angle) + fan


def shaft_capacity(pile: Pile, clay: Clay, factors: Factors) -> PileCapacity:
    """Calculate the shaft's capacity from the tables of a pile file, and write down the steps."""
    w = Working("The shaft in clay", diagnostics=list(_beyond_the_source(pile, clay)))
    column, length = _design_column(w, pile, clay, factors)
    peak, y = column.peak(), column.failure()
    buckling, capacity = column.load(peak), min(column.load(y), column.yield_load(y))
    if column.bow:
        w.note("The load rises with the added deflection y, until it peaks or the steel yields.")
        w.given("Peak, if the steel did not yield", "Pmax", buckling, "kN")
        first = "The steel yields" if y < peak else "The peak comes"
        w.given(f"{first} first, at", "y", y, "m")
        theta = column.plastic_angle(y)
        if theta:
            w.step("Extent of the yielded clay", "θ = acos(yB / y)", theta, "rad")
            w.step("Secant factor (3.3)", "Φ = θ × yB / y + 1 − sin(θ)", column.secant_factor(y))
        else:
            w.given("The clay is still elastic", "Φ", 1)
        w.step("Equilibrium (3.4)", "Pk = 2 × √(EI × k × Φ) / (1 + δ0 / y)", column.load(y), "kN")
        equation = "Py = fyd × A / (1 + (y + δ0) × A / (2 × W))"
        w.step("First yield (3.17)", equation, column.yield_load(y), "kN")
    else:
        w.step("Buckling (3.1)", "Pk = 2 × √(EI × k)", buckling, "kN")
        w.step("Yield", "Py = fyd × A", column.yield_load(0), "kN")
    # A pile that yields only on the plateau of its curve has buckled.
    governs: Literal["buckling", "yield"] = "yield" if capacity < 0.999 * buckling else "buckling"
    w.step(f"Capacity, where {governs} governs", "R = min(Pk, Py)", capacity, "kN")
    return PileCapacity(capacity, governs, buckling, length, column.bow, y, working=w)


def _design_column(w: Working, pile: Pile, clay: Clay, factors: Factors) -> tuple[Column, float]:
    D, t = w.given("Diameter", "D", pile.diameter, "m"), w.given("Wall", "t", pile.thickness, "m")
    w.given("Yield stress", "fy", pile.fy, "kPa")
    w.given("Modulus", "E", pile.E, "kPa")
    w.given("Shear strength", "su", clay.su, "kPa")
    gamma_n = w.given("Factor for the safety class", "γn", factors.gamma_n)
    on_steel = gamma_n * w.given("Factor on the steel", "γm", factors.gamma_m)
    on_clay = gamma_n * w.given("Factor on the clay", "γk", factors.gamma_k)
    w.given("Factor on the bow", "γδ", factors.gamma_delta)
    area = w.step("Area", "A = π × t × (D − t)", pile.area, "m²")
    inertia = math.pi * (D**4 - (D - 2 * t) ** 4) / 64
    w.step("Second moment of area", "I = π × (D⁴ − (D − 2 × t)⁴) / 64", inertia, "m⁴")
    modulus = w.step("Section modulus", "W = 2 × I / D", 2 * inertia / D, "m³")
    fy = w.step("Design yield stress", "fyd = fy / (γn × γm)", pile.fy / on_steel, "kPa")
    group, EI, reduction = pile.residual_stresses, pile.E * inertia / on_steel, ""
    if group:
        EI, reduction = _RESIDUAL_STIFFNESS * EI, f"{_RESIDUAL_STIFFNESS} × "
    w.step("Bending stiffness", f"EI = {reduction}E × I / (γn × γm)", EI, "kNm²")
    su = w.step("Design shear strength", "sud = su / (γn × γk)", clay.su / on_clay, "kPa")
    k = w.step("Bed modulus", f"k = {clay.bed_factor:g} × sud", clay.bed_factor * su, "kN/m²")
    q = clay.limit_factor * D * su
    w.step("Limiting reaction", f"q = {clay.limit_factor:g} × D × sud", q, "kN/m")
    w.step("Deflection at which the clay yields", "yB = q / k", q / k, "m")
    length = w.step("Buckling length", "lk = π × √(√(EI / k))", math.pi * (EI / k) ** 0.25, "m")
    if math.isinf(pile.radius):
        bow = w.given("The pile is taken as straight", "δG", 0, "m")
    else:
        w.given("Radius of curvature", "ρ", pile.radius, "m")
        bow = w.step("Bow (3.29)", "δG = lk² / (8 × ρ)", length**2 / (8 * pile.radius), "m")
    if group:
        share = _RESIDUAL_BOW[group]
        name = f"Bow for the residual stresses of group {group}"
        bow += w.step(name, f"δF = {share} × lk", share * length, "m")
    equation = "δ0 = γδ × (δG + δF)" if group else "δ0 = γδ × δG"
    bow = w.step("Design bow", equation, factors.gamma_delta * bow, "m")
    return Column(EI, area, modulus, fy, k, q / k, bow if bow > 1e-15 else 0.0), length


def _beyond_the_source(pile: Pile, clay: Clay) -> Iterator[Diagnostic]:
    for key, name, value, low, high, unit in (
        ("pile.diameter", "the diameter", 1000 * pile.diameter, 60, 102, "mm"),
        ("pile.fy", "fy", pile.fy / 1000, 220, 550, "MPa"),
        ("clay.su", "su", clay.su, 7, 30, "kPa"),
    ):
        if not low <= value <= high:
            text = f"{name} is {value:g} {unit}, and the source covers {low} to {high} {unit}"
            yield Diagnostic("outside-source-range", key, text)
    if pile.radius < 150:
        text = f"the radius is {pile.radius:g} m, and the source's piles had to keep above 150 m"
        yield Diagnostic("outside-source-range", "pile.radius", text)
    if pile.radius > 2000:
        text = "no driven pile is this straight: the source measured radii of 28 to 373 m"
        yield Diagnostic("pile-too-straight", "pile.radius", text)
    if clay.bed_factor > LONG_TERM_BED or clay.limit_factor > LONG_TERM_LIMIT:
        text = (
            "above k = 50 su or q = 6 D su the clay creeps, so this is for a short-term load only"
        )
        yield Diagnostic("short-term-load-only", "clay", text)
    if pile.diameter / pile.thickness > 90 * 235e3 / pile.fy:
        text = "D / t is above 90 × 235 MPa / fy, so the wall may buckle locally before it yields"
        yield Diagnostic("pile-local-buckling", "pile.thickness", text)
