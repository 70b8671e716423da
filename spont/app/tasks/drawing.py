"""A picture for the page, and where the model's coordinates lie in it."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, cast

import numpy as np
from matplotlib.figure import Figure

from spont.app.editing.toml_text import with_value
from spont.model.base.keys import Location
from spont.post.drawing.window import Window
from spont.post.figures.layout.page import Page

Line = list[tuple[float, float]]


@dataclass(frozen=True)
class Target:
    """Something that is clicked to open its form. One that `waits` is not active in this phase."""

    location: Location
    lines: list[Line]
    is_area: bool = False
    waits: bool = False


class Bar(NamedTuple):
    """Where a bar starts, its side (−1 is left), and its angle in degrees below the horizontal."""

    x: float
    y: float
    side: int
    angle: float


@dataclass(frozen=True)
class Handle:
    """A point that is dragged to change the value at `location`: its x, its y, or the pair.

    The end of a `bar` gives its length, and if it is "polar" also the angle beside that length.
    """

    location: Location
    axes: Literal["x", "y", "xy", "along", "polar"]
    point: tuple[float, float]
    bar: Bar | None = None

    def moved(self, text: str, value: Any) -> str:
        """Give the file's text with the value that page.js gave for the new place."""
        if self.axes == "polar" and self.bar is not None:
            value, angle = value
            if angle != self.bar.angle:
                text = with_value(text, (*self.location[:-1], "angle"), angle)
        return with_value(text, self.location, value)


@dataclass(frozen=True)
class Drawing:
    """An SVG picture of `size` mm. Its first panel fills `frame`, in mm from the lower left
    corner, and shows the `window` of the model.
    """

    svg: str
    size: tuple[float, float]
    frame: Window
    window: Window
    targets: list[Target] = field(default_factory=list)
    handles: list[Handle] = field(default_factory=list)

    @classmethod
    def of(cls, figure: Figure) -> "Drawing":
        """Draw one of spont's figures."""
        svg, (width, height) = cast(Page, figure).svg(), 25.4 * figure.get_size_inches()
        axes = figure.axes[0]
        frame = np.multiply(axes.get_position().extents, [width, height, width, height])
        (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
        window = Window(*map(float, (left, bottom, right, top)))
        return cls(svg, (float(width), float(height)), Window(*frame.tolist()), window)
