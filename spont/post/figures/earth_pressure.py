"""The pressure on each face of a plate, against the active, at-rest and passive lines."""

import numpy as np
import shapely
from matplotlib.ticker import FuncFormatter

from spont.post.drawing import colours
from spont.post.drawing.colours import LineStyle
from spont.post.drawing.number_text import short
from spont.post.drawing.soil_shape import NEAR
from spont.post.drawing.view import View
from spont.post.figures.layout.page import Entry, Page, label, styled
from spont.post.figures.layout.plate_panels import PlatePanels
from spont.results.interpolation import Floats
from spont.results.records import FaceResult

_PRESSURES: dict[str, tuple[str, LineStyle]] = {
    "pressure": ("total", {"color": colours.INK}),
    "pore_pressure": ("pore water", {"color": colours.SKY, "lw": 0.9}),
    "active": ("active", {"color": colours.GREEN, "ls": "--", "lw": 0.8}),
    "at_rest": ("at rest", {"color": colours.GREY, "ls": ":", "lw": 0.9}),
    "passive": ("passive", {"color": colours.RED, "ls": "-.", "lw": 0.8}),
}


@styled()
def earth_pressure_figure(view: View, name: str) -> Page:
    """Make a page with the earth pressure on the plate `name`."""
    panels = PlatePanels(Page(), view.site.geometry.plates[name], [1.0], 90)
    panels.mark_floor(view)
    panels.draw_key(draw_pressure(panels, view, name, f"Earth pressure on {label(name)}, kPa"))
    return panels.page


def draw_pressure(panels: PlatePanels, view: View, name: str, title: str) -> list[Entry]:
    """Add a panel with each face's pressures on its own side, and give the entries for a key.

    The passive line may run out of the panel.
    """
    faces, line = view.earth_pressure[name], view.site.geometry.plates[name]
    sides = "inside | outside" if (line[0] == line[-1]).all() else "upper face | lower face"
    axes = panels.add(title, "left face | right face" if panels.is_wall else sides)
    reach = max(max(f.pressure.max(), np.nan_to_num(f.at_rest).max(), 1.0) for f in faces.values())
    for side, face in faces.items():
        sign, s = -1 if side == "left" else 1, _along(line, face)
        for key, (_, style) in reversed(_PRESSURES.items()):
            axes.plot(sign * getattr(face, key), panels.upward(s), **style)
    axes.set_xlim(-1.25 * reach, 1.25 * reach)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: short(abs(value))))
    return [Entry(*line) for line in _PRESSURES.values()]


def _along(line: Floats, face: FaceResult) -> Floats:
    s = shapely.line_locate_point(shapely.LineString(line), shapely.points(face.x, face.y))
    if len(s) > 1 and s[-1] < s[-2] - NEAR:  # a ring ends where it starts
        s[-1] = shapely.LineString(line).length
    return s
