"""What the pile and pipe calculators share: guards on units and on what is missing."""

from typing import Annotated, TypeVar

from pydantic import AfterValidator, Field

from spont.model.base.errors import ModelError
from spont.model.base.values import Number, Positive

_Value = TypeVar("_Value")


def needed(value: _Value | None, key: str, table: str) -> _Value:
    """Return the value, or raise a `ModelError` that says which table needs the missing key."""
    if value is None:
        raise ModelError.at(key, f"is missing, and [{table}] needs it")
    return value


def in_unit(unit: str, low: float, high: float, small: str = "", large: str = "") -> AfterValidator:
    """Make a validator that refuses values outside `low` to `high`, as mistakes of unit.

    `small` and `large` name the unit that a value is likely in, if it is too small or too large.
    """

    def check(value: float) -> float:
        if low <= value <= high:
            return value
        slip = small if value < low else large
        bound = f"at least {low:,.10g}" if value < low else f"at most {high:,.10g}"
        raise ValueError(f"looks like {slip}; " * bool(slip) + f"it must be in {unit}, and {bound}")

    return AfterValidator(check)


Factor = Annotated[Number, Field(ge=1, le=10)]
Force = Annotated[Positive, in_unit("kN", 1e-3, 1e5, large="N")]
ShearStrength = Annotated[Positive, in_unit("kPa", 0.5, 1000, "MPa", "Pa")]
SteelStress = Annotated[Positive, in_unit("kPa", 5e3, 3e6, "MPa", "Pa")]
