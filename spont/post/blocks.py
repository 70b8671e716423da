"""The tables, remarks and pictures that go to the terminal, the report or a spreadsheet."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, Self

Tone = Literal["plain", "heading", "good", "warning", "bad"]


class Number(str):
    """A number as it is printed, which keeps its full value for the exports."""

    value: float

    def __new__(cls, text: str, value: float) -> Self:
        """Make a cell that shows `text` and holds `value`."""
        number = super().__new__(cls, text)
        number.value = float(value)
        return number

    def __getnewargs__(self) -> tuple[str, float]:  # type: ignore[override]
        return str(self), self.value


def number(value: float | None, digits: int = 1) -> str:
    """Make a table cell with `digits` decimals, or an empty one for None."""
    return "" if value is None else Number(f"{value:z.{digits}f}", value)


def numbers(*values: float | None) -> list[str]:
    """Make a table cell with one decimal for each value."""
    return [number(value) for value in values]


def factor(value: float | None, levelled_off: bool | None = True) -> str:
    """Write a factor of safety, with "at least" before it if it has not levelled off.

    A factor below 1 is never rounded up to 1.
    """
    if value is None:
        return ""
    text = f"{min(value, 0.99) if value < 1 else value:.2f}"
    return Number(text, value) if levelled_off else f"at least {text}"


def printable(words: str) -> str:
    """Replace line breaks and other control characters by spaces."""
    return "".join(letter if letter.isprintable() else " " for letter in words)


@dataclass(frozen=True)
class Table:
    """A table with a title. The first `texts` columns are words, and the rest are numbers."""

    title: str
    headings: Sequence[str]
    rows: list[list[str]]
    texts: int = 1

    @property
    def filled_columns(self) -> list[int]:
        """The indices of the columns that have a value in some row."""
        return [i for i in range(len(self.headings)) if any(row[i] for row in self.rows)]


@dataclass(frozen=True)
class Remark:
    """A paragraph of text, whose tone sets its colour."""

    text: str
    tone: Tone = "plain"
    apart: bool = False  # after an empty line, on the terminal


@dataclass(frozen=True)
class Picture:
    """A figure of the report, as SVG text."""

    caption: str
    svg: str
    captioned: bool = True  # and if not, the picture has its own headings


Block = Table | Remark | Picture


@dataclass(frozen=True)
class Chapter:
    """A chapter of the report: its own blocks, and then its numbered parts."""

    title: str
    blocks: list[Block]
    parts: list["Chapter"] = field(default_factory=list)
    new_page: bool = False
