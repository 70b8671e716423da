"""A short sheet pile wall on firm ground, held by inclined ties (§4.33)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from spont.calculators.inputs import Factor, Force, in_unit
from spont.calculators.pipes.design_basis import DesignBasis
from spont.calculators.working import Worked, Working
from spont.diagnostics import Diagnostic
from spont.model.base.errors import Fault
from spont.model.base.values import Number, Positive, Table

_Angle = Annotated[Number, Field(ge=0, le=75)]
_Count = Annotated[int, Field(strict=True, ge=1, le=100)]


class TiedWall(Table):
    """The ties and sheets of a tied wall, in degrees, m and kN. Values are for one of each."""

    inclination: _Angle
    splay: _Angle = 0.0
    ties: _Count = 2
    sheets: _Count = 3
    factor: Factor = 2.0
    sheet_area: Annotated[Positive, in_unit("m²", 1e-4, 0.2, large="cm² or mm²")] | None = None
    sheet_capacity: Force | None = None
    tie_strength: Force | None = None
    tie_EA: Annotated[Positive, in_unit("kN", 2e3, 1e8, "MN", "N")] | None = None
    tie_length: Annotated[Positive, in_unit("m", 0.1, 200, large="mm")] | None = None

    def _faults(self) -> Iterator[Fault]:
        if (self.tie_EA is None) != (self.tie_length is None):
            yield Fault("", "give both tie_EA and tie_length, or neither")
        if self.splay and self.ties % 2:
            yield Fault("ties", "must be an even number, so that splayed ties balance in pairs")


@dataclass(frozen=True)
class TieForces(Worked):
    """The forces in a tied wall in kN, the sheets' stress in kPa, and the movement in m."""

    vertical_force: float  # on all the sheets
    sheet_stress: float | None
    tie_force: float  # in each, and so its prestress
    required_strength: float
    proof_load: float
    movement: float | None  # without prestress


def tied_wall(basis: DesignBasis, wall: TiedWall) -> TieForces:
    """Resolve the thrust into the ties and the sheets, and check those that have a capacity."""
    w = Working("Tied wall")
    T = w.given("Thrust", "T", basis.thrust.force, "kN")
    dip = math.radians(w.given("The ties' angle below horizontal", "λ", wall.inclination, "°"))
    splay = math.radians(w.given("Their angle to the thrust, in plan", "ω", wall.splay, "°"))
    ties, sheets = w.given("Ties", "nt", wall.ties), w.given("Sheets", "ns", wall.sheets)
    factor, cosines = w.given("Factor", "F", wall.factor), math.cos(dip) * math.cos(splay)
    force = T / (ties * cosines)
    w.step("Force in a tie, and so its prestress", "P = T / (nt × cos(λ) × cos(ω))", force, "kN")
    strength = w.step("Breaking load needed", "Pu = F × P", factor * force, "kN")
    proof = w.step("Proof load", "Pp = 0.75 × Pu", 0.75 * strength, "kN")
    vertical = ties * force * math.sin(dip)
    w.step("Load down the wall", "V = nt × P × sin(λ)", vertical, "kN")
    w.step("Bearing needed under a sheet", "Vu = F × V / ns", factor * vertical / sheets, "kN")
    for name, key, demand, symbol in (
        ("A tie's strength", "tie_strength", "Pu", "Rt"),
        ("A sheet's bearing capacity", "sheet_capacity", "Vu", "Rs"),
    ):
        if getattr(wall, key) is None:
            w.unchecked.append(f"{name.lower()}, as tied_wall.{key} is not given")
        else:
            w.given(name, symbol, getattr(wall, key), "kN")
            w.check(name, demand, symbol)
    stress = movement = None
    if wall.sheet_area:
        area = sheets * w.given("Area of a sheet", "As", wall.sheet_area, "m²")
        stress = w.step("Axial stress in the sheets", "σ = V / (ns × As)", vertical / area, "kPa")
    if wall.tie_EA and wall.tie_length:
        stretch = force * w.given("Free length", "Lt", wall.tie_length, "m")
        movement = stretch / (w.given("A tie's stiffness", "EA", wall.tie_EA, "kN") * cosines)
        equation = "δ = P × Lt / (EA × cos(λ) × cos(ω))"
        w.step("Movement, if the ties were not prestressed", equation, movement, "m")
    if sheets < 3:
        text = "the source asks for at least three sheets"
        w.diagnostics.append(Diagnostic("too-few-sheets", "tied_wall.sheets", text))
    return TieForces(vertical, stress, force, strength, proof, movement, working=w)
