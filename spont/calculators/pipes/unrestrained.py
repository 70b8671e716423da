"""Whether the adjoining pipes can hold a fitting without any restraint (§4.21 and §4.22)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from spont.calculators.inputs import SteelStress, in_unit, needed
from spont.calculators.pipes.design_basis import DesignBasis
from spont.calculators.pipes.model import SoilStress
from spont.calculators.working import Worked, Working
from spont.diagnostics import Diagnostic
from spont.model.base.errors import Fault, ModelError
from spont.model.base.values import Positive, Table


class Unrestrained(Table):
    """The allowed stresses in kPa, and the pipe's wall in m, for a bend with no restraint."""

    allowed_pressure: SoilStress
    thickness: Annotated[Positive, in_unit("m", 1e-4, 0.5, large="mm")] | None = None
    allowed_stress: SteelStress | None = None

    def _faults(self) -> Iterator[Fault]:
        if (self.thickness is None) != (self.allowed_stress is None):
            yield Fault("", "give both thickness and allowed_stress, or neither")


@dataclass(frozen=True)
class RuleOfThumb(Worked):
    """Whether the conventional rule asks for a restraint."""

    restraint_needed: bool  # also where something that the rule asks for is not known


@dataclass(frozen=True)
class SideSupport(Worked):
    """The shear in kN, moment in kNm and stresses in kPa of pipes that bear on the soil."""

    joint_shear: float
    soil_pressure: float
    moment: float
    stress: float | None


def rule_of_thumb(basis: DesignBasis) -> RuleOfThumb:
    """Apply the conventional rule: T ≤ 50 d, with long pipes, enough cover and firm soil."""
    w, pipe, soil = Working("No restraint, by the conventional rule"), basis.pipe, basis.given_soil
    d = w.given("Diameter", "d", basis.diameter, "m")
    w.given("Thrust", "T", basis.thrust.force, "kN")
    if pipe.fitting in ("reducer", "end"):
        w.given("The thrust is along the pipe, where loose joints hold nothing", "Tmax", 0, "kN")
    else:
        w.step("Most that the adjoining pipes hold", "Tmax = 50 × d", 50 * d, "kN")
    if w.check("The thrust is small enough", "T", "Tmax"):
        for name, symbol, least, unit, value, key in (
            ("Adjoining pipes' length", "L", 4, "m", pipe.length, "pipe.length"),
            ("Cover", "c", 1, "m", pipe.depth and pipe.depth - d / 2, "pipe.depth"),
            *([] if soil and soil.phi else [("Clay", "su", 20, "kPa", soil and soil.su, "[soil]")]),
        ):
            if isinstance(value, float):
                w.given(name, symbol, value, unit)
                w.given("The rule asks for", f"{symbol}_min", least, unit)
                w.check(name, f"{symbol}_min", symbol)
            else:
                w.unchecked.append(f"{symbol} of at least {least} {unit}, as {key} is not given")
        if soil and soil.su:
            w.unchecked.append("that the clay stays below its preconsolidation pressure")
        w.note("The rule takes the pipes as stiff, and their joints as able to carry shear.")
    restraint_needed = w.verdict != "passes"
    w.note(f"By this rule {'a' if restraint_needed else 'no'} restraint is needed.")
    return RuleOfThumb(restraint_needed, working=w)


def side_support(basis: DesignBasis, table: Unrestrained) -> SideSupport:
    """Check the pipes beside a bend, each as a stiff beam that turns about its far joint."""
    w, pipe = Working("No restraint, with the pipes bearing on the soil"), basis.pipe
    if pipe.fitting != "bend" or pipe.angle == 180:
        raise ModelError.at("unrestrained", "is for bends of less than 180° only")
    N, d = w.given("Axial force", "N", basis.axial_force, "kN"), basis.diameter
    w.given("Diameter", "d", d, "m")
    angle = math.radians(w.given("Angle", "α", needed(pipe.angle, "pipe.angle", basis.table), "°"))
    L = w.given("Pipes' length", "L", needed(pipe.length, "pipe.length", basis.table), "m")
    shear = w.step("Shear in the joint", "R1 = N × tan(α / 2)", N * math.tan(angle / 2), "kN")
    q = w.step("Peak of the soil's triangular reaction", "q = 3 × R1 / L", 3 * shear / L, "kN/m")
    pressure = w.step("Pressure on the soil", "Δσ = q / d", q / d, "kPa")
    w.given("Allowed pressure", "σa", table.allowed_pressure, "kPa")
    w.check("The soil carries it", "Δσ", "σa")
    if basis.soil.phi:
        vertical = basis.in_soil.show_stress(w, "D", w.given("Depth", "D", basis.depth, "m"))
        friction = math.tan(math.radians(w.given("Friction angle", "φ", basis.soil.phi, "°")))
        w.step("Limit of the method", "σlim = σv × tan(φ)", vertical * friction, "kPa")
        w.check("The reaction stays triangular", "Δσ", "σlim")
    else:
        w.unchecked.append("that the clay stays below its preconsolidation pressure")
    moment = w.step("Moment in the pipe", "M = q × L² / (9 × √(3))", q * L**2 / 243**0.5, "kNm")
    stress = None
    if table.thickness is None or table.allowed_stress is None:
        w.unchecked.append("the pipe's bending, as thickness and allowed_stress are not given")
    elif 2 * table.thickness >= d:
        raise ModelError.at("unrestrained.thickness", "must be less than half the diameter")
    else:
        bore = d - 2 * w.given("Wall", "t", table.thickness, "m")
        stress = 32 * moment * d / (math.pi * (d**4 - bore**4))
        w.step("Bending stress", "σx = 32 × M × d / (π × (d⁴ − (d − 2 × t)⁴))", stress, "kPa")
        allowed = w.given("Allowed stress", "f", table.allowed_stress, "kPa")
        w.step("Share left for bending", "fb = f / 3", allowed / 3, "kPa")
        w.check("The pipe carries it", "σx", "fb")
    w.note("The joints must carry R1, and be pushed home so that they can carry N in compression.")
    text = "the source proposes this untested, and for stiff pipes only: not plastic"
    w.diagnostics.append(Diagnostic("untested-method", "unrestrained", text))
    return SideSupport(shear, pressure, moment, stress, working=w)
