"""Where a key was written."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from spont.model.base.document import Document, Source
from spont.model.base.errors import Fault, ModelError, Place
from spont.model.base.keys import Location, folded, location_of
from spont.model.base.table import Table
from spont.model.io.text import UNREAD
from spont.model.io.toml import Parser


class Places:
    """With the `document` as it is now, a value that was changed in code has no place."""

    def __init__(self, source: Source, document: Document | None = None) -> None:
        self._source, self._now = source, document
        self._loaded = None if document is None else type(document).model_validate(source.data)
        typed = {at: Place(source.file, line) for at, line in Parser(source.text).lines.items()}
        self._places: dict[Location, dict[Location, Place]] = defaultdict(dict)
        for location, place in (typed | source.imported).items():
            self._places[_loosely(location)][location] = place
        for location, place in source.imported.items():  # of tables that only another file gives
            for outer in (location[:depth] for depth in range(1, len(location))):
                self._places.setdefault(_loosely(outer), {outer: place})

    def locate(self, fault: Fault) -> Fault:
        location = location_of(fault.key)
        if fault.file is not None or self._is_edited(location):
            return fault
        if named := re.match(r"there is no .+? named '(.*?)'(;|$)", fault.cause):
            location += (named[1],)  # it may be a key there, with a line of its own
        return Fault(fault.key, fault.cause, *self._nearest(location))

    def error(self, faults: list[Fault]) -> ModelError:
        """In the order of the lines, and the model's own file first."""
        own = None, self._source.file
        found = map(self.locate, faults)
        return ModelError(
            sorted(found, key=lambda f: ("" if f.file in own else f.file, f.line or 0))
        )

    def mention(self, fault: Fault) -> str:
        """The place for the end of a warning. That is stored and passed on, so it has no folder."""
        own = fault.file in (None, self._source.file)
        place = str(Place(None if own else Path(str(fault.file)).name, fault.line, fault.sheet))
        return f" ({place})" if place else ""

    def is_unread(self, key: str) -> bool:
        value: Any = self._source.data
        for part in location_of(key):
            if value is not UNREAD:
                value = _entry(value, part)
        return value is UNREAD

    def _nearest(self, location: Location) -> Place:
        """Of the key, or else of the closest table around it."""
        place, reached = Place(self._source.file), list[str | int]()
        for part in location:
            if spellings := self._places.get(_loosely((*reached, part))):
                reached.append(part)
                likeness = {sum(map(_same, at, reached)): found for at, found in spellings.items()}
                place = likeness[max(likeness)]
            elif part != 0:  # a list of one may have been written as that one alone
                break
        return place

    def _is_edited(self, location: Location) -> bool:
        then, now = self._loaded, self._now
        for part in location:
            then, now = _entry(then, part), _entry(now, part)
            if isinstance(part, int) and _entry(then, "name") != _entry(now, "name"):
                return True
        return repr(then) != repr(now)


def _same(one: str | int, other: str | int) -> bool:
    return one == other


def _loosely(location: Location) -> Location:
    return tuple(folded(part) if isinstance(part, str) else part for part in location)


def _entry(value: Any, part: str | int) -> Any:
    if isinstance(value, Table):
        value = vars(value)
    if isinstance(part, int):
        entries = value if isinstance(value, list | tuple) else [value]
        return entries[part] if 0 <= part < len(entries) else None
    if not isinstance(value, dict):
        return None
    alike = (entry for key, entry in value.items() if folded(str(key)) == folded(part))
    return value[part] if part in value else next(alike, None)
