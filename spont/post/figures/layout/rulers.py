"""A panel's axes, ticks and grid as one artist.

Matplotlib makes five artists for every tick, which would be half of the time that a report takes.
These follow the panel's limits, locators, formatters and labels just as its own would.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis, YAxis
from matplotlib.backend_bases import RendererBase
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Bbox, IdentityTransform

from spont.post.drawing import colours

SMALL = 6.5  # points


class _Tickless:
    """A mixin for an axis that makes no ticks. Clearing it would make them by these methods."""

    def set_tick_params(self, *arguments: Any, **options: Any) -> None:
        pass

    def set_clip_path(self, *arguments: Any, **options: Any) -> None:
        pass


class _Across(_Tickless, XAxis):
    pass


class _Upward(_Tickless, YAxis):
    pass


class Panel(Axes):
    """Axes that make no ticks of their own, and leave them for `Rulers` to draw."""

    def _init_axis(self) -> None:
        self.xaxis, self.yaxis = _Across(self, clear=False), _Upward(self, clear=False)


class Rulers(Artist):
    """The artist that draws a panel's frame, ticks, numbers and grid.

    `grid` and `numbered` name the directions that have them: "x", "y", both or none. `upright`
    turns the numbers along x by 90°.
    """

    def __init__(self, axes: Axes, grid: str, numbered: str, upright: bool) -> None:
        super().__init__()
        self._panel, self._grid, self._numbered = axes, grid, numbered
        style = {"fontsize": SMALL, "color": colours.GREY, "parse_math": False}
        self._numbers = {
            "x": Text(ha="center", va="top", rotation=90 * upright),
            "y": Text(ha="right", va="center_baseline"),
        }
        for text in self._numbers.values():
            text.set(figure=axes.figure, transform=IdentityTransform(), **style)
        self.set(zorder=0.5, clip_on=False)
        axes.set_axis_off()

    def draw(self, renderer: RendererBase) -> None:
        """Draw them for the panel's present limits. Matplotlib calls this."""
        left, bottom, right, top = self._panel.bbox.extents
        tick = 2 * self._panel.figure.dpi / 72
        frame, grid = [[(left, bottom), (right, bottom)]], []
        if "y" in self._numbered:
            frame.append([(left, bottom), (left, top)])
        for share, words in _ticks(self._panel.xaxis):
            x = left + share * (right - left)
            grid += [[(x, bottom), (x, top)]] * ("x" in self._grid)
            frame.append([(x, bottom), (x, bottom - tick)])
            self._number(renderer, "x", (x, bottom - 2 * tick), words)
        for share, words in _ticks(self._panel.yaxis):
            y = bottom + share * (top - bottom)
            grid += [[(left, y), (right, y)]] * ("y" in self._grid)
            frame += [[(left, y), (left - tick, y)]] * ("y" in self._numbered)
            self._number(renderer, "y", (left - 2 * tick, y), words)
        _rule(renderer, grid, colours.PALE)
        _rule(renderer, frame, colours.GREY)
        self._panel.xaxis.label.draw(renderer)
        self._panel.yaxis.label.draw(renderer)

    def get_window_extent(self, renderer: RendererBase | None = None) -> Bbox:
        """Give the panel's box with room for the numbers, in case the figure is cropped."""
        return self._panel.bbox.padded(0.5 * self._panel.figure.dpi)

    def _number(
        self, renderer: RendererBase, axis: str, at: tuple[float, float], words: str
    ) -> None:
        if axis in self._numbered:
            self._numbers[axis].set_position(at)
            self._numbers[axis].set_text(words)
            self._numbers[axis].draw(renderer)


def _ticks(axis: Axis) -> list[tuple[float, str]]:
    """Give each visible tick as its share of the way along the axis, and its label."""
    values = np.asarray(axis.get_majorticklocs(), dtype=float)
    start, end = axis.get_transform().transform(axis.get_view_interval())
    shares = (axis.get_transform().transform(values) - start) / (end - start)
    labels = axis.get_major_formatter().format_ticks(values.tolist())
    return [tick for tick in zip(shares, labels, strict=True) if -1e-6 <= tick[0] <= 1 + 1e-6]


def _rule(renderer: RendererBase, lines: Sequence[list[tuple[float, float]]], colour: str) -> None:
    if lines:
        pen = renderer.new_gc()
        pen.set_foreground(colour)
        pen.set_linewidth(0.5)
        path = Path(np.reshape(lines, (-1, 2)), [Path.MOVETO, Path.LINETO] * len(lines))
        renderer.draw_path(pen, path, IdentityTransform())
        pen.restore()
