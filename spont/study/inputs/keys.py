"""Find a value in a model by its key, as error messages write it, and change it."""

import re
from collections.abc import Mapping
from typing import Any, get_args

from pydantic import BaseModel

from spont.model.base.errors import ModelError, key_of, suggestion
from spont.model.base.keys import spelt
from spont.model.model import Model, validated

Location = tuple[str | int, ...]  # here lists count from 0

_PART = re.compile(
    r"""\s*(?: \[\s*(?P<number>-?\d{1,9})\s*\]
             | \[\s*(?:"(?P<a>.*?)"|'(?P<b>.*?)'|(?P<c>[^\]]+?))\s*\]
             | \.\s*(?:"(?P<d>.*?)"|'(?P<e>.*?)'|(?P<f>[^.\[\]]*[^.\[\]\s]))
           )\s*(?=[.\[]|$)""",
    re.VERBOSE,
)


def parts_of(key: str) -> Location:
    """Split a key into its names and its list indices, which then count from 0.

    A name needs quotes only if it holds a full stop or a bracket, since shells remove them.
    """
    text, position, parts = f".{key}", 0, list[str | int]()
    while position < len(text):
        if (found := _PART.match(text, position)) is None:
            raise ModelError.at(key, "is not a key, such as materials.sand.phi or phases[2].water")
        word = found[str(found.lastgroup)]
        parts.append(int(word) - 1 if found.lastgroup == "number" else word)
        position = found.end()
    return tuple(parts)


def locate(model: Model, key: str) -> Location:
    """Find where a key lies in a model, or raise `ModelError`.

    The key need not be in the file, but it must be one that the model can have.
    """
    location: Location = ()
    node: Any = model
    for part in parts_of(key):
        if isinstance(part, str) and _is_lone_table(node):
            location, node = (*location, 0), node[0]
        try:
            step, node = _enter(node, part, location)
        except LookupError as error:
            raise ModelError.at(key, error.args[0]) from None
        location += (step,)
    return location


def with_values(model: Model, values: Mapping[Location, Any]) -> Model:
    """Make a validated copy of a model with other values. The model itself is left as it is."""
    for location, value in values.items():
        model = _replaced(model, location, value)
    return validated(model)


def _is_lone_table(node: Any) -> bool:
    """Tell whether it is a list of one table, which a file may give as `excavate = {…}`."""
    if not isinstance(node, list) or len(node) != 1:
        return False
    return isinstance(node[0], BaseModel) and not hasattr(node[0], "name")


def _enter(node: Any, part: str | int, above: Location) -> tuple[str | int, Any]:
    here = key_of(*above)
    if isinstance(node, list | tuple):
        index = _index(node, part, here)
        return index, node[index]
    if not isinstance(node, BaseModel | dict):
        raise LookupError(f"{here} {'is not given' if node is None else 'is a single value'}")
    if isinstance(part, int):
        raise LookupError(f"{here or 'the model'} is a table, and not a list")
    if isinstance(node, dict):
        # A phase's tables refer to names that stand elsewhere, so a study may add to them.
        if part not in node and above[0] != "phases":
            raise LookupError(f"{here} has no '{part}'" + suggestion(part, node))
        return part, node.get(part)
    fields = type(node).model_fields
    part = spelt(part, [part], fields) or part
    if part not in fields:
        raise LookupError(f"'{part}' is not a known key" + suggestion(part, fields))
    value = getattr(node, part, None)
    if value is None or isinstance(value, bool):  # `safety = true` stands for a table of defaults
        table = _table_in(fields[part].annotation)
        return part, value if table is None else table.model_construct()
    return part, value


def _index(entries: list[Any] | tuple[Any, ...], part: str | int, here: str) -> int:
    names = [entry.name for entry in entries if hasattr(entry, "name")]
    if isinstance(part, int) and 0 <= part < len(entries):
        return part
    if part in names:
        return names.index(part)
    if not entries:
        raise LookupError(f"{here} is not given")
    if isinstance(part, str) and names and not part.isdigit():
        raise LookupError(f"{here} has none named '{part}'" + suggestion(part, names))
    raise LookupError(f"{here} is a list, from {here}[1] to {here}[{len(entries)}]")


def _table_in(annotation: Any) -> type[BaseModel] | None:
    if inner := get_args(annotation):
        return next(filter(None, map(_table_in, inner)), None)
    is_table = isinstance(annotation, type) and issubclass(annotation, BaseModel)
    return annotation if is_table else None


def _replaced(node: Any, location: Location, value: Any) -> Any:
    if not location:
        return value
    step, rest = location[0], location[1:]
    if isinstance(step, int):
        return [*node[:step], _replaced(node[step], rest, value), *node[step + 1 :]]
    if isinstance(node, BaseModel):
        return node.model_copy(update={step: _replaced(getattr(node, step), rest, value)})
    table = node if isinstance(node, dict) else {}
    return table | {step: _replaced(table.get(step), rest, value)}
