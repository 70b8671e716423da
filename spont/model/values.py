"""The kinds of value that a model holds, and the base of its tables."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    ModelWrapValidatorHandler,
    Tag,
    ValidationError,
    model_validator,
)

from spont.model.errors import Fault, ModelError, key_of, suggestion

if TYPE_CHECKING:
    _TableType = type
else:

    class _TableType(type(BaseModel)):
        def __call__(cls, *args, **keys):
            """A table that is built in code fails as one from a file does."""
            try:
                return super().__call__(*args, **keys)
            except ValidationError as error:
                raise ModelError.from_pydantic(error) from None


class Table(BaseModel, **({} if TYPE_CHECKING else {"metaclass": _TableType})):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True, revalidate_instances="always")

    def _faults(self) -> Iterator[Fault]:
        """What is wrong between the table's keys, once each is right by itself."""
        return iter(())

    @model_validator(mode="wrap")
    @classmethod
    def _check(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        keys = data.keys() - cls.model_fields.keys() if isinstance(data, dict) else ()
        faults = [Fault(key_of(str(key)), cls._unknown(str(key))) for key in sorted(keys, key=str)]
        try:
            table = handler(data)
        except ValidationError as error:
            if not faults:
                raise
            raise ModelError(faults + ModelError.from_pydantic(error).faults) from None
        if faults := faults or list(table._faults()):
            raise ModelError(faults)
        return table

    @classmethod
    def _unknown(cls, key: str) -> str:
        return "is not a known key" + suggestion(key, cls.model_fields)


def by_form(tell: Callable[[Any], bool]) -> Discriminator:
    """Check a value as the union's FIRST or SECOND form, so that only that form's faults show."""
    return Discriminator(lambda value: "<first>" if tell(value) else "<second>")


FIRST, SECOND = Tag("<first>"), Tag("<second>")


def is_list(value: Any) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str | dict)


def _number(value: Any) -> Any:
    if isinstance(value, str | bool):
        raise ValueError("must be a number")
    return value


def _pair(value: Any) -> Any:
    if not is_list(value) or len(value) != 2:
        raise ValueError("must be a pair of numbers, such as [0, 10]")
    return tuple(value)


def _rising(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] == span[1]:
        raise ValueError("must be two different numbers")
    return min(span), max(span)


def _left_to_right(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if points[0][0] > points[-1][0]:
        points = points[::-1]
    for (x0, _), (x1, y1) in pairwise(points):
        if x1 < x0:
            raise ValueError(f"must run from left to right, but turns back at [{x1:g}, {y1:g}]")
    return points


def _wide(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if points[0][0] == points[-1][0]:
        raise ValueError("must have some width")
    return points


Number = Annotated[float, Field(ge=-1e30, le=1e30), BeforeValidator(_number)]
Positive = Annotated[float, Field(gt=0, le=1e30), BeforeValidator(_number)]
NonNegative = Annotated[float, Field(ge=0, le=1e30), BeforeValidator(_number)]
Coordinate = Annotated[float, Field(ge=-1e8, le=1e8), BeforeValidator(_number)]
Angle = Annotated[float, Field(ge=0, lt=90), BeforeValidator(_number)]
PoissonRatio = Annotated[float, Field(ge=0, lt=0.5), BeforeValidator(_number)]
Flag = Annotated[bool, Field(strict=True)]
Name = Annotated[str, Field(min_length=1)]
Point = Annotated[tuple[Coordinate, Coordinate], BeforeValidator(_pair)]
Span = Annotated[Point, AfterValidator(_rising)]
Polyline = Annotated[list[Point], Field(min_length=2)]
_Sloping = Annotated[Polyline, AfterValidator(_left_to_right)]
Profile = Annotated[_Sloping, AfterValidator(_wide)]
Level = Annotated[Annotated[_Sloping, FIRST] | Annotated[Coordinate, SECOND], by_form(is_list)]
