"""Restraints that hand the pipe's axial force to the backfill by friction (§4.32.1, §4.32.3)."""

import math
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from spont.calculators.inputs import Factor, SteelStress, in_unit, needed
from spont.calculators.pipes.design_basis import DesignBasis
from spont.calculators.pipes.model import Size
from spont.calculators.working import Worked, Working
from spont.diagnostics import Diagnostic
from spont.model.base.errors import ModelError
from spont.model.base.values import Number, Positive, Table

_STEEL_MODULUS = 210e6


class _Friction(Table):
    length: Annotated[Positive, in_unit("m", 0.05, 500, large="mm")] | None = None
    trench_width: Size | None = None


class Restrained(_Friction):
    """A length of pipe with restrained joints, which holds by friction round the pipe."""

    factor: Factor = 1.3
    friction_ratio: Annotated[Number, Field(ge=0.1, le=1)] = 2 / 3


class Slab(_Friction):
    """A reinforced slab that holds by friction on both faces. Units are m and kPa."""

    width: Size
    factor: Factor = 1.5
    friction_ratio: Annotated[Number, Field(ge=0.1, le=1)] = 1.0
    steel_stress: SteelStress = 220e3
    bar_diameter: Annotated[Positive, in_unit("m", 0.004, 0.06, large="mm")] = 0.016
    bars: Annotated[int, Field(strict=True, ge=1, le=1000)] | None = None


@dataclass(frozen=True)
class RestrainedLength(Worked):
    """The length in m that friction needs, and the shear in kPa on any clay."""

    required_length: float  # on each side of a bend
    clay_shear: float | None  # on the trench's walls and floor


@dataclass(frozen=True)
class FrictionSlab(RestrainedLength):
    """A friction slab's length and reinforcement, and its elongation in m."""

    required_steel: float  # m²
    bars: int
    elongation: float


def restrained_length(basis: DesignBasis, table: Restrained) -> RestrainedLength:
    """Find the length of pipe whose joints must be restrained."""
    w = Working("Restrained joints")
    shear = _friction(w, basis, table)
    d = w.given("Diameter", "d", basis.diameter, "m")
    grip = 0.75 * shear * math.pi * d
    w.step("Friction, under a mean stress of 0.75 σv", "f = 0.75 × σv × μ × π × d", grip, "kN/m")
    required, _, clay_shear = _lengths(w, basis, table, grip)
    return RestrainedLength(required, clay_shear, working=w)


def friction_slab(basis: DesignBasis, slab: Slab) -> FrictionSlab:
    """Find the slab's length and bars, and check its elongation against the joints."""
    w = Working("Friction slab")
    grip = 2 * _friction(w, basis, slab) * w.given("Width", "B", slab.width, "m")
    w.step("Friction on both faces", "f = 2 × σv × μ × B", grip, "kN/m")
    required, length, clay_shear = _lengths(w, basis, slab, grip)
    N, stress = basis.axial_force, w.given("Allowed steel stress", "σs", slab.steel_stress, "kPa")
    steel = w.step("Steel needed", "As_min = N / σs", N / stress, "m²")
    bar = math.pi * w.given("Bar diameter", "db", slab.bar_diameter, "m") ** 2 / 4
    stretch = N * length / (2 * w.given("Modulus", "E", _STEEL_MODULUS, "kPa"))
    most = basis.allowed_pull_out / 2 if basis.allowed_pull_out else math.inf
    bars = slab.bars or math.ceil(max(steel, stretch / most) / bar)
    w.given("Bars" if slab.bars else "Fewest bars that meet the checks", "n", bars)
    area = w.step("Their area", "As = n × π × db² / 4", bars * bar, "m²")
    w.check("The bars carry the force", "As_min", "As")
    elongation = w.step("Elongation", "ΔL = N × L / (2 × E × As)", stretch / area, "m")
    if basis.allowed_pull_out:
        w.given("Half the allowed pull-out", "ΔLa", most, "m")
        w.check("The joints take the elongation", "ΔL", "ΔLa")
    else:
        w.unchecked.append("the elongation, as there is no [joint]")
    return FrictionSlab(required, clay_shear, steel, bars, elongation, working=w)


def _friction(w: Working, basis: DesignBasis, table: Restrained | Slab) -> float:
    """Write down and return the friction σv μ on a buried face, in kPa."""
    w.given("Axial force", "N", basis.axial_force, "kN")
    vertical = basis.in_backfill.show_stress(w, "D", w.given("Depth", "D", basis.depth, "m"))
    phi = w.given("The backfill's friction angle", "φ", basis.backfill_phi, "°")
    angle = math.radians(phi * w.given("Share of it at the contact", "r", table.friction_ratio))
    mu = math.tan(angle) / w.given("Factor", "F", table.factor)
    return vertical * w.step("Coefficient of friction", "μ = tan(r × φ) / F", mu)


def _lengths(
    w: Working, basis: DesignBasis, table: _Friction, grip: float
) -> tuple[float, float, float | None]:
    """The length needed, the length used, and the shear on any clay round the trench."""
    N, su, perimeter = basis.axial_force, basis.soil.su, None
    required = w.step("Length needed" + " by friction" * bool(su), "Lf = N / f", N / grip, "m")
    if su:
        width = needed(table.trench_width, f"{basis.table}.trench_width", basis.table)
        if width < basis.diameter:
            raise ModelError.at(f"{basis.table}.trench_width", "is less than the pipe's diameter")
        perimeter = 2 * basis.depth + w.given("Width of the trench", "Bt", width, "m")
        w.given("The clay's strength", "su", su, "kPa")
        limit = w.step("Allowed shear on the clay", "τa = 0.25 × su", su / 4, "kPa")
        required = max(required, N / (limit * perimeter))
        w.step("Length needed", "Lf = max(Lf, N / (τa × (2 × D + Bt)))", required, "m")
        if su < 10:
            text = "with su below 10 kPa, the clay's movement needs a study of its own"
            w.diagnostics.append(Diagnostic("very-soft-clay", "soil.su", text))
    side = " on each side" * (basis.pipe.fitting == "bend")
    length = w.given(f"Length{side}", "L", table.length or required, "m")
    w.check("It is long enough", "Lf", "L")
    if perimeter is None:
        return required, length, None
    shear = N / (length * perimeter)
    return required, length, w.step("Shear on the clay", "τ = N / (L × (2 × D + Bt))", shear, "kPa")
