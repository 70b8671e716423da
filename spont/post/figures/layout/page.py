"""A figure that is laid out in millimetres from its top left corner.

Matplotlib's own layout, legends and colour bars measure every text several times over. Placing
things directly is what lets a report be drawn in a few seconds.
"""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, Self

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import Affine2D

from spont.post.blocks import printable
from spont.post.drawing import colours
from spont.post.drawing.number_text import short
from spont.post.figures.layout.rulers import SMALL, Panel, Rulers

WIDTH = 180.0  # mm: that of the text on an A4 page
TEXT = 7.0  # points
MM_PER_POINT = 25.4 / 72
_TITLE_HEIGHT, _ROW, _LONGEST_NAME = 7.0, 3.6, 28
_STYLE: dict[Any, Any] = {
    "font.size": TEXT,
    "text.parse_math": False,  # a user's $ is a $
    "text.color": colours.INK,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.5,
    "svg.fonttype": "none",
    "svg.hashsalt": "spont",
}


@contextmanager
def styled() -> Iterator[None]:
    """Put spont's matplotlib settings in force, in place of the user's own."""
    if matplotlib.rcParams["svg.hashsalt"] == _STYLE["svg.hashsalt"]:
        yield  # it is in force already
        return
    defaults = dict(dict.items(matplotlib.rcParamsDefault))  # without choosing a backend
    del defaults["backend"], defaults["interactive"]
    with matplotlib.rc_context(defaults | _STYLE):
        yield


def label(name: str, longest: int = _LONGEST_NAME) -> str:
    """Put a user's name on one line, and cut it short enough for a picture."""
    return printable(name if len(name) <= longest else f"{name[: longest - 1]}…")


def text_width(words: str, size: float = SMALL) -> float:
    """Estimate the width of words in mm. `size` is in points."""
    return 0.56 * size * MM_PER_POINT * len(words)


class Place(NamedTuple):
    """A rectangle on a page, in mm from the top left corner."""

    left: float
    top: float
    width: float
    height: float


class Entry(NamedTuple):
    """An entry of a key: a filled box if the style is a colour, and otherwise a line."""

    words: str
    style: str | colours.LineStyle


class Page(Figure):
    """A figure as wide as the text of an A4 page, which grows downward to hold its content.

    Draw on it within `styled`, and then call `finish`. `bottom` is how far down it is filled, in
    mm.
    """

    def __init__(self) -> None:
        super().__init__(dpi=200)
        self.bottom = 0.0
        self._places: dict[Axes, Place] = {}
        self._downward = Affine2D()
        self.mm = self._downward + self.dpi_scale_trans

    def panel(
        self,
        place: Place,
        title: str,
        x: str,
        y: str,
        grid: str = "xy",
        numbered: str = "xy",
        upright: bool = False,
    ) -> Axes:
        """Add axes, with the labels `x` and `y`. `Rulers` explains the other arguments.

        The title and the labels lie outside the place: 5 mm above, 8 below and 12 to the left.
        """
        axes = self.add_axes(Panel(self, (0, 0, 1, 1)))
        axes.add_artist(Rulers(axes, grid, numbered, upright))
        self._places[axes] = place
        self.bottom = max(self.bottom, place.top + place.height + (8 if x else 2))
        axes.set_title(title, loc="left", y=1, pad=3.5, fontsize=TEXT, fontweight="bold")
        axes.set_xlabel(x, fontsize=SMALL, color=colours.GREY)
        axes.set_ylabel(y, fontsize=SMALL, color=colours.GREY)
        axes.xaxis.set_label_coords(0.5, -4.3 / place.height)
        axes.yaxis.set_label_coords(-8.5 / place.width, 0.5)
        for axis, room in (axes.xaxis, place.width / 10), (axes.yaxis, place.height / 7):
            axis.set_major_locator(MaxNLocator(min(max(round(room), 3), 9), steps=[1, 2, 5, 10]))
            axis.set_major_formatter(FuncFormatter(lambda value, _: short(value)))
        return axes

    def write(self, left: float, top: float, words: str, **style: Any) -> None:
        """Write one line of text, whose middle lies `top` mm down."""
        style = {"fontsize": SMALL, "va": "center_baseline", **style}
        self.text(left, top, words, transform=self.mm, **style)
        self.bottom = max(self.bottom, top + _ROW / 2)

    def box(self, place: Place, colour: str, edge: str = "none") -> None:
        """Draw a filled rectangle."""
        self.add_artist(
            Rectangle(place[:2], *place[2:], fc=colour, ec=edge, lw=0.3, transform=self.mm)
        )

    def draw_key(self, left: float, top: float, width: float, entries: Sequence[Entry]) -> None:
        """Draw a key (a legend) in rows of a width in mm. A width of 0 gives one column."""
        x, y = left, top + _ROW / 2
        for words, style in entries:
            sample = 3.0 if isinstance(style, str) else 5.5
            needed = sample + 1.2 + text_width(words)
            if x > left and x + needed > left + width:
                x, y = left, y + _ROW
            if isinstance(style, str):
                self.box(Place(x, y - 1.1, sample, 2.2), style, colours.GREY)
            else:
                along = [x, x + sample / 2, x + sample]
                self.add_artist(Line2D(along, [y] * 3, transform=self.mm, markevery=[1], **style))
            self.write(x + sample + 1.2, y, words)
            x += needed + 3

    @styled()
    def finish(self, title: str = "", alarming: bool = False) -> Self:
        """Size the page to its content, under a title that is red if it is `alarming`."""
        height = self.bottom + 1
        full = height + (_TITLE_HEIGHT if title else 0)
        if title:
            colour = colours.ALARM if alarming else colours.INK
            self.write(
                1, -_TITLE_HEIGHT / 2, printable(title), fontsize=9, weight="bold", color=colour
            )
        self.set_size_inches(WIDTH / 25.4, full / 25.4)
        self._downward.clear().translate(0, -height).scale(1 / 25.4, -1 / 25.4)
        for axes, (left, top, width, own) in self._places.items():
            axes.set_position(
                (left / WIDTH, (height - top - own) / full, width / WIDTH, own / full)
            )
        return self

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """Save it as matplotlib does, but with spont's settings in force."""
        with styled(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # the picture shows a box for it
            super().savefig(*arguments, **options)

    def svg(self) -> str:
        """Give it as compact SVG, whose words the reader's own fonts draw in any alphabet."""
        stream = io.StringIO()
        unwanted = dict.fromkeys(["Creator", "Date", "Format", "Type"])
        self.savefig(stream, format="svg", metadata=unwanted)
        text = stream.getvalue()
        text = re.sub(r' d="[^"]*"', lambda path: _compact(path[0]), text[text.index("<svg") :])
        return re.sub(r"'DejaVu Sans', [^;\"]*sans-serif", "Arial, Helvetica, sans-serif", text)

    def _repr_svg_(self) -> str:
        """Give the picture that a Jupyter notebook shows."""
        return self.svg()


def _compact(path: str) -> str:
    return re.sub(r"(?<=\.\d\d)\d+", "", path).replace(" \nL", "").replace("\n", "")
