"""Words and dimensions on a canvas, kept clear of each other."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.affinity import rotate

from spont.post.drawing import colours
from spont.post.drawing.patterns import arrows
from spont.post.drawing.symbols import Pen
from spont.post.figures.layout.canvas import Canvas
from spont.post.figures.layout.page import text_width
from spont.post.figures.layout.rulers import SMALL
from spont.results.interpolation import Floats

THIN = Pen(colours.INK, 0.4)
_LINE = 2.3  # mm

# A point in the model, and which way the words lie from it: -1, 0 or 1 in x and in y.
Spot = tuple[ArrayLike, int, int]


def level(value: float) -> str:
    """Write a level in m as a drawing has it, such as +2.50 or ±0.00."""
    return f"{value:+z.2f}".replace("-", "−").replace("+0.00", "±0.00")


class Lettering:
    """Places words on a canvas so that they do not overlap. Earlier words choose first."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas, self.mm = canvas, 1 / canvas.scale  # a millimetre of paper, in metres
        self._frame = shapely.box(*canvas.window.grown(self.mm, self.mm))
        self._taken: list[shapely.Geometry] = []

    def keep_clear(self, lines: Sequence[Floats]) -> None:
        """Keep later words off these lines."""
        self._taken += map(shapely.LineString, lines)

    def write(
        self,
        words: str,
        spots: Sequence[Spot],
        angle: float = 0,
        needed: bool = False,
        **style: Any,
    ) -> int | None:
        """Write words at the first free spot, and give its index. `angle` is in degrees.

        If no spot is free, `needed` words go where they overlap least. Others are left out, and
        give None.
        """
        boxes = [self._box(words, spot, angle) for spot in spots]
        inside = [index for index, box in enumerate(boxes) if self._frame.contains(box)]
        taken = np.array(self._taken, dtype=object)
        chosen = next((i for i in inside if not shapely.intersects(boxes[i], taken).any()), None)
        if chosen is None and needed and inside:
            chosen = min(
                inside, key=lambda i: shapely.area(shapely.intersection(boxes[i], taken)).sum()
            )
        if chosen is None:
            return None
        self._taken.append(boxes[chosen])
        point, across, up = spots[chosen]
        x, y = np.asarray(point) + self._turned(0.8 * across, up * (_LINE / 2 + 0.6), angle)
        side = ("center", "left", "right")[across]
        style |= {"rotation": angle, "rotation_mode": "anchor", "fontsize": SMALL, "zorder": 6}
        self._canvas.axes.text(x, y, words, ha=side, va="center_baseline", **style)
        return chosen

    def mark_level(self, points: Floats, colour: str = colours.INK, words: str = "") -> None:
        """Mark a level with a triangle and its value, at the first of the points that has room."""
        marks = points[:, None] + self.mm * np.array([[0, 0.1], [1, 1.7], [-1, 1.7], [0, 0.1]])
        taken = np.array(self._taken, dtype=object)
        # With the gap to their words, so that no wall comes between the two.
        room = shapely.box(*(marks[:, 0] - [2 * self.mm, 0]).T, *(marks[:, 1] + [self.mm, 0]).T)
        marks = marks[~shapely.intersects(room[:, None], taken).any(axis=1)]
        aside = np.array([self.mm, 0])
        beside = [(mark[0] + side * aside, side, 1) for side in (1, -1) for mark in marks]
        words = f"{words} {level(points[0, 1])}".strip()
        if (chosen := self.write(words, beside, color=colour)) is not None:
            mark = marks[chosen % len(marks)]
            self._canvas.draw(THIN._replace(colour=colour), [mark])
            self.keep_clear([mark])

    def dimension(self, start: Floats, end: Floats) -> None:
        """Draw a dimension line with its length. It must run upward or to the right."""
        middle, length = (start + end) / 2, float(np.hypot(*(end - start)))
        if length < 2 * self.mm:
            return
        lines = arrows(np.array([middle, middle]), np.array([start, end]), 1.3 * self.mm)
        upright = abs(end[1] - start[1]) > abs(end[0] - start[0])
        places = [start + share * (end - start) for share in (0.5, 0.3, 0.7, 0.15, 0.85)]
        spots = [(p, side, 0) if upright else (p, 0, side) for p in places for side in (1, -1)]
        self._canvas.draw(THIN, lines)
        self.write(f"{length:.2f} m", spots, needed=length > 5 * self.mm)
        self.keep_clear([np.array([start, end])])

    def _box(self, words: str, spot: Spot, angle: float) -> shapely.Geometry:
        point, across, up = spot
        half = self.mm * np.array([text_width(words), _LINE]) / 2
        middle = point + (half + self.mm * np.array([0.8, 0.6])) * [across, up]
        box = shapely.box(*(middle - half), *(middle + half))
        return rotate(box, angle, tuple(np.asarray(point))) if angle else box

    def _turned(self, along: float, up: float, angle: float) -> Floats:
        turned = complex(along, up) * np.exp(1j * np.radians(angle)) * self.mm
        return np.array([turned.real, turned.imag])
