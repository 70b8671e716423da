"""The manual's schematic figures."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spont.post.drawing.colours import BLUE, GREEN, GREY, INK, RED, material_colour
from spont.post.figures.layout.page import styled

Point = tuple[float, float]
SAND, CLAY = material_colour(0), material_colour(1)


class Sketch:
    """Axes in true proportions, without a frame."""

    def __init__(self, left: float, right: float, bottom: float, top: float) -> None:
        self.figure = Figure(figsize=(7.2, 7.2 * (top - bottom) / (right - left)))
        self.axes: Axes = self.figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(bottom, top))
        self.axes.set_axis_off()

    def area(self, *points: Point, colour: str) -> None:
        self.axes.fill(*np.transpose(points), fc=colour, ec=GREY, lw=0.5)

    def line(self, *points: Point, colour: str = INK, width: float = 1, dashes: str = "-") -> None:
        self.axes.plot(*np.transpose(points), color=colour, lw=width, ls=dashes)

    def arrow(self, start: Point, end: Point, colour: str = INK, head: str = "-|>") -> None:
        style = {"arrowstyle": head, "color": colour, "lw": 0.9, "shrinkA": 0, "shrinkB": 0}
        self.axes.annotate("", end, start, arrowprops=style)

    def write(self, x: float, y: float, words: str, align: str = "center", **style: Any) -> None:
        self.axes.text(x, y, words, ha=align, va="center", **{"fontsize": 8.5, **style})

    def key(self, x: float, y: float, words: str, align: str = "center", **style: Any) -> None:
        self.write(x, y, words, align, family="monospace", **style)


def _curve(x: Sequence[float], y: Sequence[float]) -> list[Point]:
    return list(zip(x, y, strict=True))


def signs() -> Sketch:
    own = Sketch(-13, 21, -10.5, 3)
    own.area((-12, 0), (0, 0), (0, -6), (8, -6), (8, -10), (-12, -10), colour=SAND)
    own.line((0, 0), (0, -9), width=3)
    y = np.linspace(-1, -9, 30)
    own.line(*_curve(1.3 * np.sin(np.pi * (y + 1) / -8), y), colour=BLUE, dashes="--")
    own.write(1.7, -3.9, "M > 0: this face\nis in tension", "left", color=BLUE)
    own.line((0, -1), (8, -1), colour=GREY, width=2.5)
    own.write(4.2, -0.2, "a strut pushes: force < 0")
    own.arrow((-0.9, -8.6), (-0.9, -5.6))
    own.write(-1.3, -7.1, "s runs upward\nQ = dM/ds", "right")
    own.arrow((-11, -4.5), (-8, -4.5))
    own.arrow((-11, -4.5), (-11, -1.5))
    own.write(-7.7, -4.5, "x, ux", "left")
    own.write(-11, -1, "y, uy")
    for x in np.linspace(-8, -2, 5):
        own.arrow((x, 1.3), (x, 0), RED)
    own.write(-5, 2, "q > 0 pushes down", color=RED)
    own.line((11, -1), (20, -1), width=3)
    x = np.linspace(11, 20, 30)
    own.line(*_curve(x, -1 - np.sin(np.pi * (x - 11) / 9)), colour=BLUE, dashes="--")
    own.write(15.5, -3, "M > 0: the underside\nis in tension", color=BLUE)
    own.arrow((11, -0.2), (14, -0.2))
    own.write(14.4, -0.2, "s, in a slab", "left")
    own.write(
        11,
        -7.5,
        "Stresses and N:\ntension is positive.\n\nPore pressure:\ncompression is positive.",
        "left",
    )
    return own


def supports() -> Sketch:
    own = Sketch(-21, 13, -11, 3)
    own.area((-20, 0), (0, 0), (0, -7), (12, -7), (12, -10.5), (-20, -10.5), colour=SAND)
    own.line((0, 0), (0, -10), width=3)
    axis = np.array([-np.cos(np.radians(25)), -np.sin(np.radians(25))])
    head = np.array([0, -1.5])
    free, end = head + 10 * axis, head + 17 * axis
    own.line(tuple(head), tuple(free))
    own.line(tuple(free), tuple(end), colour=GREY, width=5)
    own.line((0, -1.5), (-7, -1.5), colour=GREY, dashes=":")
    own.key(-5.2, -2.4, "angle")
    own.key(-4.6, -4.7, "length", rotation=25)
    own.key(-11.8, -8.1, "grout.length", rotation=25)
    own.key(0.5, -1.5, "level", "left")
    own.write(-10, 1.9, "An anchor takes tension only", weight="bold")
    own.key(-10, 0.8, 'side = "left"')
    own.line((0, -4.5), (12, -4.5), colour=GREY, width=2.5)
    own.line((12, -5.1), (12, -3.9))
    own.key(6, -3.8, "length")
    own.write(11.6, -5.6, "a fixed end", "right")
    own.write(6.5, 1.9, "A strut takes compression only", weight="bold")
    own.key(6.5, 0.8, 'side = "right"')
    own.write(6.2, -8.8, "EA and forces are for one\nmember, at each spacing")
    return own


def water_boundaries() -> Sketch:
    own = Sketch(-27, 19, -14.5, 3.5)
    own.area((-20, 0), (0, 0), (0, -5), (9, -5), (9, -12), (-20, -12), colour=SAND)
    own.line((0, 0), (0, -8.5), width=3)
    own.line((-20, -1.5), (0, -1.5), colour=BLUE, dashes="--")
    own.line((0, -5.3), (9, -5.3), colour=BLUE, dashes="--")
    own.write(-6, -0.8, "the water line that you give", color=BLUE)
    x = np.linspace(-20, 0, 30)
    own.line(*_curve(x, -1.5 - 1.3 * np.sin(np.pi / 2 * (x + 20) / 20)), colour=BLUE)
    own.write(-8, -3.5, "the free surface that is found", color=BLUE)
    path = [(-19, -7), (-10, -7.6), (-4, -9.1), (0, -10), (3, -9.3), (4.5, -7.5)]
    own.line(*path, colour=BLUE, width=0.8)
    own.arrow(path[-1], (4.8, -5.6), BLUE)
    own.line((-20, 0), (-20, -12), colour=GREEN, width=2.5)
    own.write(-20.6, -6, "An open side\nholds the head\nof the line", "right")
    own.line((9, -5), (9, -12), (-20, -12), colour=RED, width=2.5)
    own.write(9.6, -9, "Close the pit's\ncentre line", "left")
    own.key(-5, -13.2, 'closed = ["right", "bottom"]', color=RED)
    own.write(1, -3.4, "The floor is pumped down to the line", "left")
    own.write(-0.6, -6.4, "A plate is tight", "right")
    own.write(-10, 1.6, "Above the line, water may seep out,\nand only rain enters")
    return own


def waling() -> Sketch:
    own = Sketch(-2, 32, -6.2, 6.2)
    own.write(-1.5, 5.6, "Seen from above", "left", weight="bold")
    own.area((0, 0), (30, 0), (30, 3.5), (0, 3.5), colour=CLAY)
    own.write(15, 2.6, "the retained soil; each strip is a whole 2D model", backgroundcolor=CLAY)
    for x in np.arange(0, 30.1, 2):
        own.line((x, 0), (x, 3.5), colour=GREY, width=0.4)
    own.area((0, -0.6), (10, -0.6), (10, -4), (0, -4), colour="#d9dde2")
    own.area((20, -0.6), (30, -0.6), (30, -4), (20, -4), colour=CLAY)
    own.line((0, 0), (30, 0), width=2)
    own.line((0, -0.35), (30, -0.35), colour=RED, width=3)
    own.write(15, -1.2, "the waling", color=RED)
    for x in 12, 15, 18:
        own.arrow((x, 1.7), (x, 0.1), RED)
    for x in 7, 9, 21, 23:
        own.arrow((x, -2.1), (x, -0.6), BLUE)
    for x, words in (5, "dug, with its slab"), (15, "the open bay"), (25, "not yet dug"):
        own.write(x, -3, words)
        own.arrow((x - 5, -4.7), (x + 5, -4.7), GREY, "<|-|>")
        own.write(x, -5.4, "a section", color=GREY)
    own.arrow((0, 4.3), (4, 4.3))
    own.write(4.4, 4.3, "s, along the wall", "left")
    return own


def draw_all(folder: Path) -> None:
    for draw in signs, supports, water_boundaries, waling:
        with styled():
            name = f"{draw.__name__.replace('_', '-')}.svg"
            draw().figure.savefig(folder / name, metadata={"Date": None, "Creator": None})
