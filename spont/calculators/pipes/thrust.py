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
from spont.diagnostics import Diagnostic
from spont.model.base.errors import Fault
from spont.model.base.values import NonNegative, Number, Table


@dataclass(frozen=True)
class Thrust(Worked):
    """The forces at a fitting, in kN. Only `force` is known if the thrust itself was given."""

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
    """Calculate the thrust at a bend, T = 2 p A sin(α/2), in kN.

    Raises `ModelError` for bad input, and warns of a pressure so low that it may be in bar.

    Args:
        diameter: That at the joint's seal, in m. For most joints it is the pipe's outer one.
        pressure: The pressure in the pipe, in kPa.
        angle: The angle that the pipe turns through, in degrees.

    At 60°, the thrust is p A:

    >>> round(bend_thrust(diameter=0.4, pressure=1000, angle=60), 1)
    125.7
    """
    given = _checked(diameter=diameter, pressure=pressure, angle=angle)
    return 2 * given.pressure * _area(given.diameter) * math.sin(math.radians(given.angle) / 2)


def branch_thrust(diameter: float, pressure: float, angle: float) -> float:
    """Calculate the thrust of a branch across the main, T = p A sin α, in kN.

    `diameter` is the branch's in m, `pressure` is in kPa, and `angle` is that to the main in
    degrees. A further p A cos α acts along the main.
    """
    given = _checked(diameter=diameter, pressure=pressure, angle=angle)
    return given.pressure * _area(given.diameter) * math.sin(math.radians(given.angle))


def reducer_thrust(diameter: float, pressure: float, outlet: float) -> float:
    """Calculate the thrust at a reducer, T = p (A1 − A2), in kN.

    It acts from `diameter` toward the smaller `outlet`, both in m. `pressure` is in kPa.
    """
    given = _checked(diameter=diameter, pressure=pressure, outlet=outlet)
    return given.pressure * (_area(given.diameter) - _area(outlet))


def end_thrust(diameter: float, pressure: float) -> float:
    """Calculate the thrust at a cap or a closed valve, T = p A, in kN from m and kPa."""
    given = _checked(diameter=diameter, pressure=pressure)
    return given.pressure * _area(given.diameter)


def _area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def _checked(**arguments: float) -> _Arguments:
    given = _Arguments(**arguments)
    for record in _low_pressure("pressure", given.pressure):
        warnings.warn(record.text, stacklevel=3)
    return given


def _low_pressure(key: str, pressure: float) -> Iterator[Diagnostic]:
    """Warn of a pressure that may be in bar. It can be real, so it is not refused."""
    if 0 < pressure <= 40:
        text = (
            f"a pressure of {pressure:g} kPa is only {pressure / 9.81:.2g} m of water; "
            "1 bar is 100 kPa, and 1 MPa is 1000 kPa"
        )
        yield Diagnostic("low-pipe-pressure", key, text)


def thrust_at(pipe: Pipe) -> Thrust:
    """Calculate the forces at the file's fitting, and write down the steps."""
    w = Working(f"Thrust at the {pipe.fitting}")
    if pipe.diameter is None or pipe.pressure is None:
        return Thrust(w.given("Given", "T", pipe.thrust or 0, "kN"), None, None, None, working=w)
    d = w.given("Diameter at the seal", "d", pipe.diameter, "m")
    p = w.given("Highest pressure", "p", pipe.pressure, "kPa")
    w.diagnostics += _low_pressure("pipe.pressure", p)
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
            force = 2 * axial * math.sin(angle / 2)
            w.step("Thrust", "T = 2 × N × sin(α / 2)", force, "kN")
        else:
            force = w.step("Across the main", "T = N × sin(α)", axial * math.sin(angle), "kN")
            along = round(axial * abs(math.cos(angle)), 9)
            w.step("Along the main", "T2 = N × abs(cos(α))", along, "kN")
    if along:
        text = f"what follows holds T alone; {along:.1f} kN along the main needs holding"
        w.diagnostics.append(Diagnostic("thrust-along-main", "pipe.angle", text))
    working_force = None
    if pipe.working_pressure:
        share = w.given("Working pressure", "pw", pipe.working_pressure, "kPa") / p
        working_force = w.step("Thrust in service", "Tw = T × pw / p", force * share, "kN")
        w.diagnostics += _low_pressure("pipe.working_pressure", pipe.working_pressure)
    return Thrust(force, working_force, axial, along, working=w)
