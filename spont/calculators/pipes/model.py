"""The tables of a pipe file that describe the pipe and the ground."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from spont.calculators.inputs import Force, ShearStrength, in_unit
from spont.model.base.errors import Fault
from spont.model.base.values import NonNegative, Number, Positive, Table

Diameter = Annotated[Positive, in_unit("m", 1e-3, 10, large="mm")]
Size = Annotated[Positive, in_unit("m", 0.05, 40, large="mm")]
Movement = Annotated[Positive, in_unit("m", 1e-4, 0.5, large="mm")]
Pressure = Annotated[Positive, in_unit("kPa", 1e-3, 5e4, large="Pa")]
SoilStress = Annotated[Positive, in_unit("kPa", 1, 5000, "MPa", "Pa")]
_UnitWeight = Annotated[Positive, in_unit("kN/m³", 3, 30, "t/m³", "kg/m³")]
_Friction = Annotated[Positive, in_unit("degrees", 10, 50, small="radians")]
_Strain = Annotated[Positive, in_unit("parts of 1", 1e-3, 0.4, large="per cent")]

GAMMA_WATER = 9.81


class Pipe(Table):
    """The fitting and its pipes, with the pressure or the thrust, in m, kPa, kN and degrees."""

    fitting: Literal["bend", "branch", "reducer", "end"] = "bend"
    diameter: Diameter | None = None
    pressure: Pressure | None = None
    working_pressure: Pressure | None = None
    angle: Annotated[Number, Field(ge=0.01, le=180)] | None = None
    outlet: Diameter | None = None
    thrust: Force | None = None
    depth: Size | None = None
    length: Size | None = None

    def _faults(self) -> Iterator[Fault]:
        own = {"bend": "angle", "branch": "angle", "reducer": "outlet"}.get(self.fitting)
        for key in "diameter", "pressure", own:
            if key and self.thrust is None and getattr(self, key) is None:
                yield Fault(key, f"is missing; the thrust at the {self.fitting} needs it")
        for key in "angle", "outlet":
            if key != own and getattr(self, key) is not None:
                yield Fault(key, f'must be left out where fitting = "{self.fitting}"')
        if self.thrust and self.pressure:
            yield Fault("thrust", "give either the thrust or the pressure")
        if self.working_pressure and self.working_pressure > (self.pressure or 0):
            yield Fault("working_pressure", "needs a pressure that is at least as high")
        if self.outlet and self.diameter and self.outlet >= self.diameter:
            yield Fault("outlet", f"must be less than the diameter, {self.diameter:g} m")
        if self.depth and self.diameter and self.depth < self.diameter / 2:
            yield Fault("depth", "is to the pipe's centre, so must be at least half the diameter")
        if self.fitting == "branch" and self.angle == 180:
            yield Fault("angle", "must be less than 180 for a branch")


class Fill(Table):
    """The unit weights of a soil, in kN/m³."""

    gamma: _UnitWeight
    gamma_sat: _UnitWeight | None = None


class Backfill(Fill):
    """The trench's fill, where it is not the natural soil. `phi` is in degrees."""

    phi: _Friction


class Soil(Fill):
    """The natural ground at the pipe's level: sand if it has `phi`, and clay if it has `su`."""

    water_depth: Annotated[NonNegative, in_unit("m", 0, 200, large="mm")] | None = None
    phi: _Friction | None = None
    k0: Annotated[Positive, in_unit("kN/m³", 500, 1e6, small="MN/m³")] | None = None
    su: ShearStrength | None = None
    E: Annotated[Positive, in_unit("kPa", 200, 1e6, "MPa", "Pa")] | None = None
    preconsolidation: SoilStress | None = None
    liquid_limit: Annotated[Positive, in_unit("parts of 1", 0.1, 5, large="per cent")] | None = None
    compression_index: _Strain | None = None

    def _faults(self) -> Iterator[Fault]:
        if (self.phi is None) == (self.su is None):
            yield Fault("", "give either phi, for sand, or su, for clay")
            return
        of_clay = [key for key in ("E", "preconsolidation", "liquid_limit") if getattr(self, key)]
        if self.compression_index:
            if of_clay:
                yield Fault(of_clay[0], "is for firm clay, and compression_index for soft clay")
            of_clay.append("compression_index")
        if self.phi and of_clay:
            yield Fault(of_clay[0], "is for clay, and this soil has phi")
        if self.su and self.k0:
            yield Fault("k0", "is the bed modulus of sand, and this soil has su")
