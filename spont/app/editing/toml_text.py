"""Change one value in the text of a TOML file, and keep its comments and its order."""

import re
import tomllib
from contextlib import suppress
from itertools import takewhile
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable, Item, Table

from spont.model.base.keys import Location

_STRING_OR_COMMENT = r"""("{3}(?s:.*?)"{3}|'{3}(?s:.*?)'{3}|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*)"""
# A name with a letter such as å, which spont reads without quotes.
_BARE_NAME = re.compile(
    _STRING_OR_COMMENT + r"|(?<![\w-])([\w-]*[^\W\x00-\x7f][\w-]*)(?=[ \t]*[.=\]])"
)
_BRACE = re.compile(_STRING_OR_COMMENT + r"|\{ *(?=[^ }])|(?<=[^ {]) *\}")
AS_WRITTEN = "The forms cannot change this as it is written. Change it under File text."


class NotEditable(Exception):
    """The forms cannot make this change. The message says why."""


def with_quotes(text: str) -> str:
    """Give names the quotes that standard TOML asks for.

    >>> with_quotes('[materials.morän]  # på')
    '[materials."morän"]  # på'
    """
    return text if text.isascii() else _BARE_NAME.sub(lambda own: own[1] or f'"{own[2]}"', text)


def parsed(text: str, as_written: bool = True) -> Any:
    """Give the text's tables. Values `as_written` know their notation, but are slow to read."""
    try:
        tables = tomllib.loads(text := with_quotes(text))
        return tomlkit.parse(text) if as_written else tables
    except (ValueError, TOMLKitError, RecursionError) as error:
        advice = "Correct that under File text."
        raise NotEditable(f"The forms need standard TOML: {error}. {advice}") from None


def value_at(tables: Any, path: Location) -> Any:
    """Give the value at a path, or None if there is none."""
    for part in path:
        if isinstance(tables, dict if isinstance(part, str) else list):
            with suppress(LookupError):
                tables = tables[part]  # type: ignore[index]
                continue
        return None
    return tables


def with_value(text: str, path: Location, value: Any, insert: bool = False) -> str:
    """Set a value, and any tables that lead to it. None removes it; `insert` adds to a list."""
    tables, expected = parsed(text), tomllib.loads(text := with_quotes(text))
    if value is None and value_at(tables, path) is None:
        return text
    try:
        _change(expected, path, value.unwrap() if isinstance(value, Item) else value, insert)
        _change(tables, path, value, insert)
        new = _evenly_spaced(tomlkit.dumps(tables), text)
        new = (_with_comments_kept if value is None else _added_above_comments)(text, new)
        if _without_empty_tables(tomllib.loads(new)) == _without_empty_tables(expected):
            return new
    except (ValueError, TOMLKitError, LookupError, TypeError):
        pass
    raise NotEditable(AS_WRITTEN)


def _change(holder: Any, path: Location, value: Any, insert: bool) -> None:
    is_plain = type(holder) is dict
    for index, part in enumerate(path[:-1]):
        if isinstance(part, str) and not isinstance(holder.get(part), dict | list):
            # The tables that are missing are added in one piece, and so take one form.
            for inner in reversed(path[index + 1 :]):
                value = {inner: value} if isinstance(inner, str) else [value]
            path = path[: index + 1]
            break
        holder = holder[part]
    if value is None:
        del holder[path[-1]]
        return
    value = value if is_plain else _styled(value, holder, path)
    if insert and isinstance(path[-1], int):
        holder.insert(path[-1], value)
    else:
        holder[path[-1]] = value


def _styled(value: Any, holder: Any, path: Location) -> Any:
    """Give a table a heading near the top level, unless its neighbours are written on one line."""
    if isinstance(value, Item):
        return value
    beside = list(holder.values() if isinstance(holder, dict) else holder)
    on_a_line = isinstance(holder, InlineTable | Array)
    if len(path) == 2 and not isinstance(holder, AoT):
        on_a_line |= not isinstance(value, dict) or any(isinstance(v, InlineTable) for v in beside)
    if on_a_line or len(path) > 2:
        return _inline(value)
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return AoT([_headed(entry) for entry in value])
    if isinstance(value, dict) and len(path) == 1 and value and all(map(_is_table, value.values())):
        outer = tomlkit.table(is_super_table=True)
        outer.update({name: _headed(entry) for name, entry in value.items()})
        return outer
    return _headed(value, len(path) == 2) if isinstance(value, dict) else value


def _is_table(value: Any) -> bool:
    return isinstance(value, dict)


def _headed(value: dict[str, Any], before_another: bool = False) -> Table:
    table = tomlkit.table(is_super_table=False)
    table.update({key: _inline(inner) for key, inner in value.items()})
    return table.add(tomlkit.nl()) if before_another else table


def _inline(value: Any) -> Any:
    if isinstance(value, Item):
        return value
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(inner) for key, inner in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return value


def _evenly_spaced(new: str, old: str) -> str:
    """tomlkit leaves `{ a = 1, b = 2}` when it adds a key, and `{ a = 1  }` when it removes one."""
    kept = set(old.splitlines())

    def spaced(own: re.Match[str]) -> str:
        return own[1] or ("{ " if own[0][0] == "{" else " }")

    lines = new.splitlines(keepends=True)
    return "".join(own if own.rstrip("\n") in kept else _BRACE.sub(spaced, own) for own in lines)


def _with_comments_kept(old: str, new: str) -> str:
    """Put back the comments that ended a removed table, as they belong to what follows it."""
    before, after = old.splitlines(keepends=True), new.splitlines(keepends=True)
    if len(before) <= len(after):
        return new
    shared = _shared_at_end(before, after)
    removed = before[len(after) - shared : len(before) - shared]
    kept: list[str] = []
    while removed and _says_nothing(removed[-1]):
        kept.insert(0, removed.pop())
    if not "".join(kept).strip():
        return new
    return "".join([*after[: len(after) - shared], *kept, *after[len(after) - shared :]])


def _added_above_comments(old: str, new: str) -> str:
    """Keep added lines from parting the next table from the comments above its heading."""
    before, after = old.splitlines(keepends=True), new.splitlines(keepends=True)
    start = place = len(before) - _shared_at_end(before, after)
    added = "".join(after[place : place + len(after) - len(before)]).strip()
    if not added or before[:place] != after[:place] or "".join(before[place:]).lstrip()[:1] != "[":
        return new
    while start and _says_nothing(before[start - 1]):
        start -= 1
    gap = next((index for index in range(start, place) if not before[index].strip()), place)
    if not start or not "".join(before[gap:place]).strip():
        return new
    return "".join([*before[:gap], "\n" * added.startswith("["), added, "\n", *before[gap:]])


def _shared_at_end(before: list[str], after: list[str]) -> int:
    pairs = zip(reversed(before), reversed(after), strict=False)
    return len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))


def _says_nothing(line: str) -> bool:
    return line.lstrip()[:1] in ("", "#")


def _without_empty_tables(value: Any) -> Any:
    """A table vanishes with its last entry if it has no heading of its own."""
    if isinstance(value, list):
        return [_without_empty_tables(entry) for entry in value]
    if not isinstance(value, dict):
        return repr(value)  # so that nan equals nan, and true is not 1
    inner = {key: _without_empty_tables(entry) for key, entry in value.items()}
    return {key: entry for key, entry in inner.items() if entry not in ({}, [])}
