"""The wall in elevation, and the waling's movement and forces along it."""

import numpy as np
from matplotlib.axes import Axes

from spont.model.model import plate_of
from spont.post.drawing import colours
from spont.post.drawing.colours import LineStyle
from spont.post.drawing.number_text import value_range
from spont.post.drawing.view import View, section_borders
from spont.post.figures.layout.page import WIDTH, Entry, Page, Place, label, styled, text_width
from spont.results.records import WalingResult

_DIAGRAMS = {
    "ux": ("ux since it was fitted, mm", 1000),
    "transfer": ("Force on the wall, in +x, kN/m", 1),
    "Q": ("Q, kN", 1),
    "M": ("M, kNm", 1),
}
_DUG, _SOIL = "#f3f5f7", colours.material_colour(0)
_SUPPORT: LineStyle = {"color": colours.BLUE, "lw": 1.7}
_BEAM: LineStyle = {"color": colours.INK, "lw": 1.5}
_STRUT: LineStyle = {"color": colours.RED, "marker": "s", "ls": "none"}


@styled()
def waling_figure(sections: list[View], waling: WalingResult | None, compact: bool = False) -> Page:
    """Draw the wall in elevation, and the waling's diagrams in one column, or two if `compact`."""
    page, borders = Page(), section_borders(sections[0].site.model)
    height = 14 if compact else 24
    _draw_elevation(page, sections, waling, height)
    if waling is None:
        return page
    top, columns = page.bottom + 6, 2 if compact else 1
    width = WIDTH / columns - 14
    for index, (key, (title, factor)) in enumerate(_DIAGRAMS.items()):
        row, column = divmod(index, columns)
        place = Place(12 + column * WIDTH / 2, top + row * (height + 7), width, height)
        lowest = index >= len(_DIAGRAMS) - columns
        axes = page.panel(place, title, "Along the wall, m" * lowest, "", "y", "x" * lowest + "y")
        values = factor * getattr(waling, key)
        _draw_borders(axes, borders.tolist(), colours.PALE)
        axes.axhline(0, color=colours.GREY, lw=0.6)
        axes.fill_between(waling.s, values, color=colours.BLUE, alpha=0.12, lw=0)
        axes.plot(waling.s, values, color=colours.BLUE)
        margin = max(0.08 * np.ptp(np.append(values, 0)), 0.05)
        axes.set_ylim(min(values.min(), 0) - margin, max(values.max(), 0) + margin)
        extremes = value_range(values)
        page.write(place.left + width, place.top - 2.1, extremes, ha="right", color=colours.GREY)
    return page


def _draw_borders(axes: Axes, borders: list[float], colour: str) -> None:
    axes.vlines(borders, 0, 1, colour, lw=0.5, transform=axes.get_xaxis_transform(), zorder=1.5)
    axes.set_xlim(0, borders[-1])


def _draw_elevation(
    page: Page, sections: list[View], waling: WalingResult | None, height: float
) -> None:
    site, model = sections[0].site, sections[0].site.model
    assert model.waling is not None
    wall, borders = site.geometry.plates[plate_of(model, model.waling)], section_borders(model)
    floors = [min(view.soil.levels_beside(wall)) for view in sections]
    top = wall[:, 1].max()
    digs = [y for p in model.phases for dig in p.excavate for _, y in dig.floor]
    bottom = min(*floors, *digs, model.waling.level)
    bottom -= max(0.3 * (top - bottom), 0.5)

    place = Place(12, 8, WIDTH - 14, height)
    axes = page.panel(place, "", "", "Level, m", grid="", numbered="y")
    page.write(place.left, 2, "The wall in elevation", weight="bold", fontsize=7)
    axes.set_ylim(bottom, top)
    axes.axhspan(bottom, top, color=_DUG, lw=0)
    axes.stairs(floors, borders, baseline=bottom, fill=True, fc=_SOIL, ec=colours.GREY)
    _draw_borders(axes, borders.tolist(), colours.RULE)
    entries = [Entry("soil in front of the wall", _SOIL)]
    for view, start, end in zip(sections, borders, borders[1:], strict=False):
        room = place.width * (end - start) / borders[-1]
        if (letters := int(room / text_width("n"))) >= 2:
            middle = place.left + place.width * (start + end) / 2 / borders[-1]
            page.write(middle, place.top - 2, label(view.section or "", letters), ha="center")
        for line in view.acting(site.geometry.supports).values():
            axes.plot([start, end], [line[0, 1]] * 2, solid_capstyle="butt", **_SUPPORT)
    if any(view.acting(site.geometry.supports) for view in sections):
        entries.append(Entry("supports", _SUPPORT))
    if waling is not None:
        axes.plot([0, borders[-1]], [model.waling.level] * 2, **_BEAM)
        places = [
            s
            for name, forces in waling.struts.items()
            for s, force in zip(model.waling.struts[name].at, forces, strict=True)
            if force is not None
        ]
        axes.plot(places, [model.waling.level] * len(places), clip_on=False, **_STRUT)
        entries += [Entry("waling", _BEAM), *[Entry("its struts", _STRUT)] * bool(places)]
    page.draw_key(place.left, place.top + height + 0.8, place.width, entries)
