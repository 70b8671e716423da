"""Find the file and line where a key was written."""

from collections import defaultdict
from dataclasses import replace
from operator import eq
from pathlib import Path
from typing import Any, NamedTuple

from spont.diagnostics import Diagnostic
from spont.model.base.errors import UNREAD, Fault, ModelError, Place, UnknownName
from spont.model.base.keys import Location, folded, location_of
from spont.model.base.table import Table


class Note(NamedTuple):
    """A warning about how a file was read, and the place in that file."""

    warning: Diagnostic
    place: Place

    def under(self, key: str) -> "Note":
        """Attach the note to the model key that the file gives a value to."""
        return Note(replace(self.warning, key=key, text=f"{key}: {self.warning.text}"), self.place)


class Source(NamedTuple):
    """What is kept of a file, so that lines can be found even if it is later changed or lost."""

    file: str
    text: str
    data: dict[str, Any]  # with what other files gave
    imported: dict[Location, Place]
    notes: list[Note]  # what the user should know of how it was read


class Places:
    """An index from keys to the places where they were written.

    If `document` is given, a value in it that was changed in code has no place.
    """

    def __init__(self, source: Source, document: Table | None = None) -> None:
        from spont.model.source.toml import Parser  # a clean file does not need it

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
        """Add the file and line to a fault that has none."""
        if fault.file is not None:
            return fault
        name = fault.name if isinstance(fault, UnknownName) else None
        return Fault(fault.key, fault.cause, *self.of_key(fault.key, name))

    def of_key(self, key: str, name: str | None = None) -> Place:
        """Find where a key was written, or the entry `name` in it if that has a line of its own."""
        location = location_of(key)
        if self._is_edited(location):
            return Place()
        return self._nearest(location if name is None else (*location, name))

    def error(self, faults: list[Fault]) -> ModelError:
        """Make an error of the faults with their places: the model file's first, and by line."""
        own = None, self._source.file
        found = map(self.locate, faults)
        return ModelError(
            sorted(found, key=lambda f: ("" if f.file in own else f.file, f.line or 0))
        )

    def mention(self, warning: Diagnostic, place: Place) -> Diagnostic:
        """End a warning with its place. Warnings are stored and passed on, so it has no folder."""
        file = None if place.file in (None, self._source.file) else Path(str(place.file)).name
        where = str(place._replace(file=file))
        return replace(warning, text=f"{warning.text} ({where})") if where else warning

    def is_unread(self, key: str) -> bool:
        """Tell whether the key's value could not be read, which has been reported already."""
        value: Any = self._source.data
        for part in location_of(key):
            if value is not UNREAD:
                value = _entry(value, part)
        return value is UNREAD

    def _nearest(self, location: Location) -> Place:
        """Find the place of the key, or else of the closest table around it."""
        place, reached = Place(self._source.file), list[str | int]()
        for part in location:
            if spellings := self._places.get(_loosely((*reached, part))):
                reached.append(part)
                likeness = {sum(map(eq, at, reached)): found for at, found in spellings.items()}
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
