"""The base of every table: its keys in any letter case, and its faults."""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    ModelWrapValidatorHandler,
    ValidationError,
    model_validator,
)

from spont.model.base.errors import MOST_FAULTS, Fault, ModelError
from spont.model.base.keys import folded, key_of, likely, spelt, suggestion

AnyTable = TypeVar("AnyTable", bound="Table")


class Unreadable(Exception):
    """A check needs a value that is at fault itself, so it has nothing to say."""


if TYPE_CHECKING:
    _TableType = type
else:

    class _TableType(type(BaseModel)):
        def __call__(cls, *args, **keys):
            """A table that is built in code fails as one from a file does."""
            try:
                return super().__call__(*args, **keys)
            except ValidationError as error:
                raise _with_every_fault(cls, keys, error) from None


class Table(BaseModel, **({} if TYPE_CHECKING else {"metaclass": _TableType})):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True, revalidate_instances="always")

    def _faults(self) -> Iterator[Fault]:
        """What is wrong between the table's keys. One that is wrong by itself is `Unreadable`."""
        return iter(())

    @model_validator(mode="wrap")
    @classmethod
    def _check(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        faults: list[Fault] = []
        doubted: Collection[str] = ()
        if isinstance(data, dict) and data.keys() - cls.model_fields.keys():
            data, faults, doubted = respelt(data, cls.model_fields)
        try:
            table = handler(data)
        except ValidationError as error:
            if not faults:
                raise
            others = ModelError.from_pydantic(error).faults
            raise ModelError(faults + [f for f in others if f.key not in doubted]) from None
        if faults or (faults := ModelError(table._faults()).faults):
            raise ModelError(faults)
        return table

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name in type(self).model_fields:
                raise Unreadable(name)
            return super().__getattr__(name)


class Respelt(NamedTuple):
    data: dict[str, Any]  # under the known keys
    faults: list[Fault]
    doubted: set[str]  # keys that are absent, but were probably meant


def respelt(data: dict[Any, Any], known: Collection[str]) -> Respelt:
    found = Respelt({key: data[key] for key in known if key in data}, [], set())
    written = {str(key): value for key, value in data.items()}
    unknown = [key for key in written if key not in known][:MOST_FAULTS]
    strangers = []
    for key in unknown:
        value, meant = written[key], spelt(key, written, known)
        if meant is None:
            strangers.append(key)
        elif meant not in found.data:
            found.data[meant] = value
        elif _apart(found.data[meant], value):
            found.data[meant] = found.data[meant] | value
        else:
            cause = f"is the same key as '{meant}', which is given too; use one spelling"
            found.faults.append(Fault(key_of(key), cause))
    for key in strangers:
        meant, cause = likely(key, known), "is not a known key"
        if meant is not None and folded(meant) == folded(key):
            cause += ", as the case of this symbol has a meaning"
        found.faults.append(Fault(key_of(key), cause + suggestion(key, known)))
        if meant is not None and meant not in found.data:
            found.doubted.add(meant)
    return found


def checked(cls: type[AnyTable], data: object) -> AnyTable:
    """A table from its data, or a copy of one that may have been edited."""
    try:
        return cls.model_validate(data)
    except ValidationError as error:
        raise _with_every_fault(cls, data, error) from None


def _apart(one: object, other: object) -> bool:
    return isinstance(one, dict) and isinstance(other, dict) and one.keys().isdisjoint(other)


def _with_every_fault(cls: type[Table], data: object, error: ValidationError) -> ModelError:
    from spont.model.base.salvage import hidden_faults

    faults = ModelError.from_pydantic(error).faults
    if len(faults) < MOST_FAULTS:
        faults += hidden_faults(cls, data)
    return ModelError(dict.fromkeys(faults))
