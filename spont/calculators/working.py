"""A calculation as an engineer would write it down: formula, numbers put in, result, verdict."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from spont.diagnostics import Diagnostic

Kind = Literal["plain", "passes", "fails", "caution"]
Verdict = Literal["passes", "fails", "incomplete"]

_SYMBOL = re.compile(r"(?<![\d.])[A-Za-zΑ-Ωα-ω][A-Za-zΑ-Ωα-ω\d_']*")


class Line(NamedTuple):
    """One printed line of a calculation. Its kind chooses its colour."""

    text: str
    kind: Kind = "plain"


class _Quantity(NamedTuple):
    value: float
    digits: str
    unit: str

    def __str__(self) -> str:
        if self.unit == "m" and 0 < abs(self.value) < 0.05:
            return f"{self.digits} m ({figure(1000 * self.value)} mm)"
        return self.digits + (" " if self.unit not in ("", "°") else "") + self.unit

    @property
    def as_term(self) -> str:
        """The number as it is put into a formula."""
        bare = self.digits + "°" * (self.unit == "°")
        return f"({bare})" if self.value < 0 else bare


def figure(value: float, digits: int = 4) -> str:
    """Format a number to so many significant digits, with an exponent only if it is extreme."""
    rounded = float(f"{value:.{digits}g}")
    if rounded == 0 or 1e-4 <= abs(rounded) < 1e7:
        return f"{rounded + 0.0:.10g}"
    return re.sub(r"\.?0*e\+?(-?)0*", r"e\1", f"{rounded:.{digits}e}")


@dataclass
class Working:
    """The written steps of one part of a calculation. `str()` gives them as they are printed.

    `utilisation` holds demand over resistance for each check, by name. `unchecked` says what could
    not be checked, and `diagnostics` holds the warnings.
    """

    title: str
    lines: list[Line] = field(default_factory=list, repr=False)
    utilisation: dict[str, float] = field(default_factory=dict)
    unchecked: list[str] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    _known: dict[str, _Quantity] = field(default_factory=dict, repr=False)

    @property
    def verdict(self) -> Verdict | None:
        """Whether the checks pass, fail or are incomplete. None if there is nothing to check."""
        if not all(map(_holds, self.utilisation.values())):
            return "fails"
        if self.unchecked:
            return "incomplete"
        return "passes" if self.utilisation else None

    @property
    def warnings(self) -> list[str]:
        """The text of each warning."""
        return [record.text for record in self.diagnostics]

    def given(self, name: str, symbol: str, value: float, unit: str = "") -> float:
        """Write down an input under a symbol that later steps can use, and return its value."""
        as_typed = figure(value, 6)
        digits = as_typed if float(as_typed) == round(value, 12) else figure(value)
        self._known[symbol] = _Quantity(value, digits, unit)
        self.note(f"{name}: {symbol} = {self._known[symbol]}")
        return value

    def step(self, name: str, equation: str, value: float, unit: str = "") -> float:
        """Write down a formula with its numbers put in, and return `value`, its result.

        `equation` is written in earlier symbols, with × for each product. It is shown, not
        evaluated.
        """
        symbol, formula = equation.split(" = ")
        numbers = _SYMBOL.sub(self._put_in, formula)
        self._known[symbol] = _Quantity(value, figure(value), unit)
        self.note(f"{name}: {equation.replace(' × ', ' ')}")
        self.note(f"    = {numbers} = {self._known[symbol]}")
        return value

    def check(self, name: str, demand: str, limit: str) -> bool:
        """Write down and return whether the symbol `demand` is within the symbol `limit`."""
        needs, has = self._known[demand], self._known[limit]
        used = needs.value / has.value if has.value > 0 else float("inf")
        self.utilisation[name] = used
        sign, word = ("≤", "holds") if _holds(used) else (">", "FAILS")
        share = f", {used:.0%} used" if used < 100 else ""
        text = f"{name}: {demand} = {needs} {sign} {limit} = {has}: {word}{share}"
        self.lines.append(Line(text, "passes" if _holds(used) else "fails"))
        return _holds(used)

    def note(self, text: str) -> None:
        """Add a line of plain text."""
        self.lines.append(Line(text))

    def table(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        """Add a table, with its columns aligned to the right."""
        widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
        for row in headings, *rows:
            self.note("   ".join(map(str.rjust, row, widths)).rstrip())

    def all_lines(self) -> Iterator[Line]:
        """Yield the steps, then what was not checked, and then the warnings."""
        yield from self.lines
        yield from (Line(f"Not checked: {text}", "caution") for text in self.unchecked)
        yield from (Line(f"Warning: {text}", "caution") for text in self.warnings)

    def __str__(self) -> str:
        return "\n  ".join([self.title, *(line.text for line in self.all_lines())])

    def _put_in(self, symbol: re.Match[str]) -> str:
        return self._known[symbol[0]].as_term if symbol[0] in self._known else symbol[0]


def _holds(utilisation: float) -> bool:
    return utilisation <= 1 + 1e-9  # what is sized to its limit must not fail by rounding


@dataclass(frozen=True, kw_only=True)
class Worked:
    """A result that can show how it was reached: print its `working`."""

    working: Working = field(repr=False, compare=False)

    @property
    def verdict(self) -> Verdict | None:
        """Whether the checks pass, fail or are incomplete. None if there is nothing to check."""
        return self.working.verdict

    @property
    def warnings(self) -> list[str]:
        """The text of each warning."""
        return self.working.warnings

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The warnings as records, each with a stable code and the key that it concerns."""
        return self.working.diagnostics
