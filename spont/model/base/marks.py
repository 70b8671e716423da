"""Marks on a key's type. The manual, the JSON Schema and the readers of files all go by them."""

from collections.abc import Iterator
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic.fields import FieldInfo
from pydantic_core import CoreSchema, core_schema

from spont.model.base.keys import folded

Content = Literal[
    "profile", "line", "polygon", "pressures", "movements", "layers", "materials", "measured"
]


class About:
    """What a key means. `default` stands for one that words tell better than its value."""

    def __init__(self, meaning: str, unit: str = "", *, default: str = "") -> None:
        self.meaning, self.unit, self.default = meaning, unit, default


class AnyCase:
    """The words of a `Literal` may be in any letter case, and joined in any way."""

    def __get_pydantic_core_schema__(self, kind: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        words = {folded(word): word for word in get_args(kind)}
        return core_schema.no_info_before_validator_function(
            lambda value: words.get(folded(value), value) if isinstance(value, str) else value,
            handler(kind),
        )


class OneOrMore:
    """A single entry stands for a list of `times` of it."""

    def __init__(self, times: int = 1) -> None:
        self.times = times

    def __get_pydantic_core_schema__(self, kind: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_before_validator_function(
            lambda value: value if is_list(value) else [value] * self.times, handler(kind)
        )

    def __get_pydantic_json_schema__(self, core: CoreSchema, handler: GetJsonSchemaHandler) -> Any:
        several = handler(core)
        return {"anyOf": [several, dict(several["items"])]}


class AlsoAs:
    """A further form that a validator takes, as JSON Schema."""

    def __init__(self, form: dict[str, Any]) -> None:
        self.form = form

    def __get_pydantic_json_schema__(self, core: CoreSchema, handler: GetJsonSchemaHandler) -> Any:
        return {"anyOf": [handler(core), dict(self.form)]}


class FromFile(AlsoAs):
    """A model file may give `{file = …}` in place of the value."""

    def __init__(self, content: Content) -> None:
        super().__init__({"x-file": content})
        self.content: Content = content


class FileName:
    """The name of a file, which a model file gives from its own folder."""


ANY_CASE = AnyCase()


def is_list(value: Any) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str | dict)


def about(field: FieldInfo) -> About:
    return next((mark for mark in field.metadata if isinstance(mark, About)), About(""))


def forms_of(annotation: Any, marks: tuple[Any, ...] = ()) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    """Each plain type that a value may have, with the marks on it."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        yield from forms_of(arguments[0], (*marks, *arguments[1:]))
    elif origin in (Union, UnionType):
        for form in arguments:
            yield from forms_of(form, marks)
    else:
        yield annotation, marks
