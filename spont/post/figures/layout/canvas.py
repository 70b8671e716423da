"""A panel that shows the ground in true proportions."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from spont.post.drawing import colours, symbols
from spont.post.drawing.soil_shape import lines_of
from spont.post.drawing.symbols import Pen, Stroke
from spont.post.drawing.view import View
from spont.post.drawing.window import Window, around
from spont.post.figures.layout.page import Page, Place, text_width
from spont.results.interpolation import Floats


class Canvas:
    """A panel to draw the model on, in model coordinates.

    It fills the place as far as the model allows, with `headroom` mm over the ground. `scale` is in
    mm of paper to a metre. `window` is all that it shows, and `ground` is that without the
    headroom. `arrow` is the length of a load's arrow, in m.
    """

    def __init__(
        self, page: Page, place: Place, view: View, wanted: Window, title: str, headroom: float
    ) -> None:
        limits = around(view.site.whole, view.soil.outline.bounds)
        if wanted.top >= view.site.whole.top:
            water = -np.inf if view.water is None else view.water[:, 1].max()
            wanted = wanted._replace(top=max(limits.top, water))
        room = place.height - headroom
        self.ground = wanted.filling(place.width / room, limits)
        self.scale = min(place.width / self.ground.width, room / self.ground.height)
        self.window = self.ground._replace(top=self.ground.top + headroom / self.scale)
        width, height = self.scale * self.window.width, self.scale * self.window.height
        self.page, self.view = page, view
        self.place = place._replace(width=width, height=height)
        self.arrow = 0.6 * min(headroom, 7) / self.scale

        self.axes = page.panel(self.place, title, "x, m", "Level, m", grid="")
        self.axes.set(xlim=self.window[::2], ylim=self.window[1::2], aspect="equal")
        widest = text_width(f"{max(map(abs, self.window[::2])):.0f}") + 7
        count = int(np.clip(width / max(widest, 11), 2, 9))
        self.axes.xaxis.set_major_locator(MaxNLocator(count, steps=[1, 2, 5, 10]))

    def draw(self, pen: Pen, lines: Sequence[Floats], layer: float = 3) -> None:
        """Draw lines (points, 2) with one pen. A higher `layer` lies on top."""
        if len(lines):
            dashes = (0, (4, 2)) if pen.dashed else "-"
            style = PathPatch(_path(lines), fill=False, ec=pen.colour, lw=pen.width, ls=dashes)
            style.set(zorder=layer, joinstyle="round", capstyle="butt")
            self.axes.add_artist(style)

    def draw_all(self, strokes: Iterable[Stroke]) -> None:
        """Draw lines with several pens, and the plates on top."""
        by_pen: dict[Pen, list[Floats]] = {}
        for pen, lines in strokes:
            by_pen.setdefault(pen, []).extend(lines)
        for pen, lines in by_pen.items():
            self.draw(pen, lines, 4 if pen == symbols.PLATE else 3)

    def fill(self, area: shapely.Geometry | Floats, colour: str, edge: str = "none") -> None:
        """Fill an area, or anticlockwise polygons given as (polygons, points, 2)."""
        rings = list(area) if isinstance(area, np.ndarray) else lines_of(area)
        if rings:
            self.axes.add_artist(PathPatch(_path(rings), fc=colour, ec=edge, lw=0.3, zorder=1))

    def draw_materials(self) -> None:
        """Fill the soil with the colours of its materials."""
        for index, area in self.view.soil.areas.items():
            self.fill(area, colours.material_colour(index), colours.GREY)

    def draw_mesh(self) -> None:
        """Draw the edges of the elements."""
        edges = self.view.soil.points[self.view.soil.edges[:, [0, -1]]]
        self.draw(symbols.MESH, list(edges[self.window.meets(edges)]), 2)

    def draw_structure(self) -> None:
        """Draw the open water, the ground's outline, the members and the loads."""
        self.fill(symbols.open_water(self.view), colours.OPEN_WATER)
        self.draw_all(symbols.ground_strokes(self.view))
        self.draw_all(symbols.member_strokes(self.view, self.arrow))


def _path(lines: Sequence[Floats]) -> Path:
    """Join many lines into one path, which is drawn far faster than they are one by one."""
    points = np.concatenate(lines)
    codes = np.full(len(points), Path.LINETO)
    codes[np.cumsum([0, *map(len, lines[:-1])])] = Path.MOVETO
    return Path(points, codes)
