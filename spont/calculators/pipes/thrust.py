"""The force that the pressure leaves unbalanced at a fitting (§4.1)."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from spont.calculators.inputs import in_unit
from spont.calculators.pipes.model import Diameter, Pipe
from spont.calculators.working import Worked, Working
from spont.model.base.errors import Fault
from spont.model.base.values import NonNegative, Number, Table


@dataclass(frozen=True)
class Thrust(Worked):
    """In kN. The last three are None where the thrust itself was given."""

    force: float  # for a branch, the part across the main
    working_force: float | None  # None too without a working pressure
    axial_force: float | None  # what restrained joints must carry
    along_main: float | None  # None too unless it is a branch


class _Arguments(Table):
    diameter: Diameter
    pressure: Annotated[NonNegative, in_unit("kPa", 0, 5e4, large="Pa")]
    angle: Annotated[Number, Field(ge=0, le=180)] = 0.0
    outlet: Diameter | None = None

    def _faults(self) -> Iterator[Fault]:
        if self.outlet and self.outlet > self.diameter:
            yield Fault("outlet", f"must be at most the diameter, {self.diameter:g} m")


def bend_thrust(diameter: float, pressure: float, angle: float) -> float:
    """T = 2 p A sin(α/2) in kN, from m, kPa and the degrees that the pipe turns through.

    `diameter` is that at the joint's seal, which for most joints is the pipe's outer one.
    """
    given = _checked(diameter=diameter, pressure=pressure, angle=angle)
    return 2 * given.pressure * _area(given.diameter) * math.sin(math.radians(given.angle) / 2)


def branch_thrust(diameter: float, pressure: float, angle: float) -> float:
    """T = p A sin α across the main in kN, from the branch's diameter. p A cos α acts along it."""
    given = _checked(diameter=diameter, pressure=pressure, angle=angle)
    return given.pressure * _area(given.diameter) * math.sin(math.radians(given.angle))


def reducer_thrust(diameter: float, pressure: float, outlet: float) -> float:
    """T = p (A1 − A2) in kN, towards the smaller diameter `outlet`."""
    given = _checked(diameter=diameter, pressure=pressure, outlet=outlet)
    return given.pressure * (_area(given.diameter) - _area(outlet))


def end_thrust(diameter: float, pressure: float) -> float:
    """T = p A in kN, at a cap or a closed valve."""
    given = _checked(diameter=diameter, pressure=pressure)
    return given.pressure * _area(given.diameter)


def _area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def _checked(**arguments: float) -> _Arguments:
    given = _Arguments(**arguments)
    for doubt in _low_pressure(given.pressure):
        warnings.warn(doubt, stacklevel=3)
    return given


def _low_pressure(pressure: float) -> Iterator[str]:
    """A few metres of head can be real, so it is not refused."""
    if 0 < pressure <= 40:
        yield (
            f"a pressure of {pressure:g} kPa is only {pressure / 9.81:.2g} m of water; "
            "1 bar is 100 kPa, and 1 MPa is 1000 kPa"
        )


def thrust_at(pipe: Pipe) -> Thrust:
    w = Working(f"Thrust at the {pipe.fitting}")
    if pipe.diameter is None or pipe.pressure is None:
        return Thrust(w.given("Given", "T", pipe.thrust or 0, "kN"), None, None, None, working=w)
    d = w.given("Diameter at the seal", "d", pipe.diameter, "m")
    p = w.given("Highest pressure", "p", pipe.pressure, "kPa")
    w.warnings += _low_pressure(p)
    axial, along = w.step("Axial force", "N = p × π × d² / 4", p * _area(d), "kN"), None
    if pipe.outlet:
        w.given("Smaller diameter", "d2", pipe.outlet, "m")
        force = axial = p * (_area(d) - _area(pipe.outlet))
        w.step("Thrust", "T = p × π × (d² − d2²) / 4", force, "kN")
    elif pipe.angle is None:
        force = w.given("Thrust, which is N", "T", axial, "kN")
    else:
        angle = math.radians(w.given("Angle", "α", pipe.angle, "°"))
        if pipe.fitting == "bend":
            force = w.step(
                "Thrust", "T = 2 × N × sin(α / 2)", 2 * axial * math.sin(angle / 2), "kN"
            )
        else:
            force = w.step("Across the main", "T = N × sin(α)", axial * math.sin(angle), "kN")
            along = round(axial * abs(math.cos(angle)), 9)
            w.step("Along the main", "T2 = N × abs(cos(α))", along, "kN")
    if along:
        w.warnings.append(
            f"what follows holds T alone; {along:.1f} kN along the main needs holding"
        )
    working_force = None
    if pipe.working_pressure:
        share = w.given("Working pressure", "pw", pipe.working_pressure, "kPa") / p
        working_force = w.step("Thrust in service", "Tw = T × pw / p", force * share, "kN")
        w.warnings += _low_pressure(pipe.working_pressure)
    return Thrust(force, working_force, axial, along, working=w)
