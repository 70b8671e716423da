"""A calculation as an engineer would write it down: formula, numbers put in, result, verdict."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Kind = Literal["plain", "passes", "fails", "caution"]
Verdict = Literal["passes", "fails", "incomplete"]

_SYMBOL = re.compile(r"(?<![\d.])[A-Za-zΑ-Ωα-ω][A-Za-zΑ-Ωα-ω\d_']*")


class Line(NamedTuple):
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
        bare = self.digits + "°" * (self.unit == "°")
        return f"({bare})" if self.value < 0 else bare


def figure(value: float, digits: int = 4) -> str:
    rounded = float(f"{value:.{digits}g}")
    if rounded == 0 or 1e-4 <= abs(rounded) < 1e7:
        return f"{rounded + 0.0:.10g}"
    return re.sub(r"\.?0*e\+?(-?)0*", r"e\1", f"{rounded:.{digits}e}")


@dataclass
class Working:
    """One part of a calculation. `str()` gives it as the commands print it."""

    title: str
    lines: list[Line] = field(default_factory=list, repr=False)
    utilisation: dict[str, float] = field(default_factory=dict)
    unchecked: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _known: dict[str, _Quantity] = field(default_factory=dict, repr=False)

    @property
    def verdict(self) -> Verdict | None:
        """None where there is nothing to check."""
        if not all(map(_holds, self.utilisation.values())):
            return "fails"
        if self.unchecked:
            return "incomplete"
        return "passes" if self.utilisation else None

    def given(self, name: str, symbol: str, value: float, unit: str = "") -> float:
        as_typed = figure(value, 6)
        digits = as_typed if float(as_typed) == round(value, 12) else figure(value)
        self._known[symbol] = _Quantity(value, digits, unit)
        self.note(f"{name}: {symbol} = {self._known[symbol]}")
        return value

    def step(self, name: str, equation: str, value: float, unit: str = "") -> float:
        """`equation` is written in earlier symbols, with × for each product."""
        symbol, formula = equation.split(" = ")
        numbers = _SYMBOL.sub(self._put_in, formula)
        self._known[symbol] = _Quantity(value, figure(value), unit)
        self.note(f"{name}: {equation.replace(' × ', ' ')}")
        self.note(f"    = {numbers} = {self._known[symbol]}")
        return value

    def check(self, name: str, demand: str, limit: str) -> bool:
        """Whether the symbol `demand` is within the symbol `limit`."""
        needs, has = self._known[demand], self._known[limit]
        used = needs.value / has.value if has.value > 0 else float("inf")
        self.utilisation[name] = used
        sign, word = ("≤", "holds") if _holds(used) else (">", "FAILS")
        share = f", {used:.0%} used" if used < 100 else ""
        text = f"{name}: {demand} = {needs} {sign} {limit} = {has}: {word}{share}"
        self.lines.append(Line(text, "passes" if _holds(used) else "fails"))
        return _holds(used)

    def note(self, text: str) -> None:
        self.lines.append(Line(text))

    def table(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
        for row in headings, *rows:
            self.note("   ".join(map(str.rjust, row, widths)).rstrip())

    def all_lines(self) -> Iterator[Line]:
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
    """A result that can show how it was reached."""

    working: Working = field(repr=False, compare=False)

    @property
    def verdict(self) -> Verdict | None:
        return self.working.verdict

    @property
    def warnings(self) -> list[str]:
        return self.working.warnings
