"""A lenient TOML reader, which gives the line of every key and reads on past syntax errors.

tomllib does neither. The dialect is released, so it must stay, but it should not grow.
"""

import re
from typing import Any

from spont.model.base.errors import MOST_FAULTS, UNREAD, Fault, shown
from spont.model.base.keys import Location, key_of
from spont.model.base.limits import MOST_NESTING
from spont.model.source.scanner import BadToml, Scanner, bare_value

_STATEMENT = re.compile(r"""(?m)^[ \t]*(?:\[\[?[^\W\d][^,\n]*$|[\w"'][^=#{\[\n]*=)""")
_BARE = r"[^#\n]*"
_BARE_IN_LIST = r"[^#\n,\]}]*"
# In an inline table, digits after a comma are the rest of a number unless they begin a key.
_BARE_IN_TABLE = r"""(?:[^#\n,\]}]|,(?=\d[^=,}\n"']*+(?![="'])))*"""


class Parser:
    """Parse a text into `data`, with `lines` for each key and `faults` for its syntax errors.

    `lost` is true if an error has left it unknown which table the keys after it belong to.
    """

    def __init__(self, text: str) -> None:
        self.data: dict[str, Any] = {}
        self.lines: dict[Location, int] = {}
        self.faults: list[Fault] = []
        self.lost = False
        self._scan = scan = Scanner(text)
        self._headed: set[Location] = set()
        self._table = self.data
        self._place: Location = ()
        self._key: Location = ()
        while scan.take(r"(?:\s+|#.*|```.*)*+") or scan.at < len(text):
            if scan.at < len(text):
                self._statement()
            if len(self.faults) >= MOST_FAULTS:
                self.lost = True
                break

    def _statement(self) -> None:
        scan, start, told = self._scan, self._scan.at, len(self.faults)
        is_heading, self._key = scan.sees(r"\[") is not None, ()
        try:
            if is_heading:
                self._heading()
            else:
                self._pair(self._table, self._place, _BARE)
            if not scan.sees(r"[ \t]*(#|\n|$)"):
                rest = scan.take(".*").strip()
                raise BadToml(f"{shown(rest)} is left over at the end of the line")
        except BadToml as error:
            following = _STATEMENT.search(scan.text, scan.text.find("\n", start) + 1 or 10**9)
            resume = following.start() if following else len(scan.text)
            line = scan.line(scan.at if scan.at < resume else start)
            self.faults[told:] = [Fault(key_of(*self._key), str(error), line=line)]
            self.lost |= is_heading or not self._key
            if is_heading:
                self._table = {}
            scan.at = resume

    def _heading(self) -> None:
        scan = self._scan
        closing = "]" * len(scan.take(r"\[\[?"))
        *parents, name = scan.dotted_key()
        if not scan.take(re.escape(closing)):
            raise BadToml(
                f"the heading needs its {closing}; a name with a space in it needs quotes"
            )
        table, place = self._descend(self.data, (), parents)
        self._key = place = (*place, name)
        first = self.lines.setdefault(place, scan.line())
        entry = table.setdefault(name, [] if closing == "]]" else {})
        if closing == "]]" and isinstance(entry, list):
            self._table, self._place = {}, (*place, len(entry))
            entry.append(self._table)
            self.lines[self._place] = scan.line()
        elif closing == "]" and isinstance(entry, dict) and place not in self._headed:
            self._table, self._place = entry, place
            self._headed.add(place)
        else:
            way = "each needs a name of its own, or [[double brackets]] if they are a list"
            raise BadToml(f"is given twice, first on line {first}; {way}")

    def _descend(
        self, table: dict[str, Any], place: Location, names: list[str]
    ) -> tuple[dict[str, Any], Location]:
        if len(place) + len(names) > MOST_NESTING:
            raise BadToml("is nested too deeply")
        for name in names:
            place = (*place, name)
            first = self.lines.setdefault(place, self._scan.line())
            entry = table.setdefault(name, {})
            if isinstance(entry, list) and entry:
                place, entry = (*place, len(entry) - 1), entry[-1]
            if not isinstance(entry, dict):
                raise BadToml(f"'{name}' is given a value on line {first}, so it cannot hold keys")
            table = entry
        return table, place

    def _pair(self, table: dict[str, Any], place: Location, bare: str) -> None:
        *parents, name = self._scan.dotted_key()
        table, place = self._descend(table, place, parents)
        self._key = place = (*place, name)
        if name in table:
            self._tell(place, f"is given twice, first on line {self.lines[place]}")
            table = {}
        self.lines.setdefault(place, self._scan.line())
        table[name] = UNREAD
        if not self._scan.take(r"=[ \t]*"):
            raise BadToml("needs = and a value; a name with a space in it needs quotes")
        table[name] = self._value(place, bare)

    def _value(self, place: Location, bare: str) -> Any:
        scan = self._scan
        if len(place) > MOST_NESTING:
            raise BadToml("is nested too deeply")
        if scan.at_string():
            return scan.string(is_path=str(place[-1]).lower() == "file")
        if scan.take(r"\["):
            return self._list(place)
        if scan.take(r"\{"):
            table: dict[str, Any] = {}
            while self._goes_on(place, "}", bool(table)):
                self._pair(table, place, _BARE_IN_TABLE)
            return table
        start, token = scan.at, scan.take(bare).strip()
        if "=" in token and bare != _BARE:
            scan.at = start
            raise BadToml(f"a comma or a closing bracket is missing at {shown(token)}")
        value = bare_value(token)
        # What begins as a number is left to its key's own check, which can say what is wrong.
        if not isinstance(value, str) or re.match(r"[-+−–]? ?[.,]?\d", token):
            return value
        cause = f"{shown(token)} is not a number, and text needs quotes"
        self._tell(place, cause if token else "has no value")
        return UNREAD

    def _list(self, place: Location) -> Any:
        scan, start = self._scan, self._scan.at
        entries: list[Any] = []
        while self._goes_on(place, "]", bool(entries)):
            self.lines[(*place, len(entries))] = scan.line()
            entries.append(self._value((*place, len(entries)), _BARE_IN_LIST))
        written = re.sub("#.*", "", scan.text[start : scan.at - 1]).strip().rstrip(",")
        numbers = all(isinstance(entry, int | float) for entry in entries)
        if (
            numbers
            and ", " in written
            and (split := re.search(r"(?<![.\d])\d+,\d+(?![.\d])", written))
        ):
            self._tell(
                place,
                f"{split[0]} may have a decimal comma; write {split[0].replace(',', '.')} for one "
                f"number, or {split[0].replace(',', ', ')} for two",
            )
            return UNREAD
        return entries

    def _goes_on(self, place: Location, closing: str, has_entries: bool) -> bool:
        """Move to the next entry of a list or an inline table, or else past its end."""
        scan, end, self._key = self._scan, self._scan.at, place
        scan.skip_blank()
        separated = not has_entries or scan.take(",")
        scan.skip_blank()
        if scan.take(re.escape(closing)):
            return False
        if not separated or scan.sees(r"[\]}]|\Z"):
            scan.at = end
            raise BadToml(f"a comma or the closing {closing} is missing")
        return True

    def _tell(self, place: Location, cause: str) -> None:
        self.faults.append(Fault(key_of(*place), cause, line=self._scan.line()))
