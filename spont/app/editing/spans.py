"""Find where each key and value stands in a text of standard TOML."""

import re

from spont.model.base.keys import Location
from spont.model.source.scanner import Scanner


class Spans:
    """The slices of the text, by the paths of its tables.

    >>> spans = Spans(text := '[[phases]]\\nname = "dig"')
    >>> text[spans.values["phases", 0, "name"]]
    '"dig"'
    """

    def __init__(self, text: str) -> None:
        self.keys: list[tuple[Location, slice]] = []  # a table's name may be written many times
        self.values: dict[Location, slice] = {}
        self.headings: list[tuple[Location, int]] = []  # with the start of their lines
        self._scanner, self._last = Scanner(text), dict[Location, int]()
        table: Location = ()
        while self._more():
            if self._scanner.sees(r"\["):
                table = self._heading()
            else:
                self._pair(table)

    def _more(self, closing: str = "$") -> bool:
        self._scanner.take(r"(?:[\s,]+|#.*)*+")
        return not self._scanner.sees(closing)

    def _heading(self) -> Location:
        start = self._scanner.text.rfind("\n", 0, self._scanner.at) + 1
        is_listed = self._scanner.take(r"\[\[?") == "[["
        path = self._key(())
        if is_listed:
            self._last[path] = self._last.get(path, -1) + 1
            path = (*path, self._last[path])
        self._scanner.take(r"\]+")
        self.headings.append((path, start))
        return path

    def _key(self, path: Location) -> Location:
        scanner = self._scanner
        while True:
            scanner.take(r"[ \t]*")
            start = scanner.at
            path = (*path, scanner.string() if scanner.at_string() else scanner.take(r"[\w-]+"))
            self.keys.append((path, slice(start, scanner.at)))
            if not scanner.take(r"[ \t]*\.?").endswith("."):
                return path
            path = (*path, self._last[path]) if path in self._last else path

    def _pair(self, table: Location) -> None:
        path = self._key(table)
        self._scanner.take(r"=[ \t]*")
        self._value(path)

    def _value(self, path: Location) -> None:
        scanner, start, count = self._scanner, self._scanner.at, 0
        if opening := scanner.take(r"[\[{]"):
            while self._more(r"[\]}]"):
                self._value((*path, count)) if opening == "[" else self._pair(path)
                count += 1
            scanner.take(".")
        elif scanner.at_string():
            scanner.string()
        else:
            scanner.take(r"[^\s,\]}#]+(?: \d\d:[^\s,\]}#]+)?")  # a date may have a time
        self.values[path] = slice(start, scanner.at)

    def block(self, path: Location) -> slice | None:
        """Find the lines of a table under a heading, with its comments and its inner tables."""
        own = [i for i, (at, _) in enumerate(self.headings) if at[: len(path)] == path]
        if not own:
            return None
        text, starts = self._scanner.text, [start for _, start in self.headings]
        start, end = starts[own[0]], [*starts, len(text)][own[-1] + 1]
        end = _above_comments(text, end) if end < len(text) else end
        return slice(_above_comments(text, start), len(text[:end].rstrip()))


def _above_comments(text: str, start: int) -> int:
    """Comments on the lines just above a heading belong to it."""
    lines = text[:start].splitlines(keepends=True)
    while lines and re.match(r"[ \t]*#", lines[-1]):
        start -= len(lines.pop())
    return start


def replaced(text: str, changes: list[tuple[slice, str]]) -> str:
    """Put new words in the place of some slices."""
    for place, words in sorted(changes, key=lambda change: -change[0].start):
        text = text[: place.start] + words + text[place.stop :]
    return text
