"""A plate's movement and forces with their envelopes, and the earth pressure on it."""

from dataclasses import dataclass

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from matplotlib.ticker import FuncFormatter

from spont.post.drawing import colours
from spont.post.drawing.colours import LineStyle
from spont.post.drawing.number_text import short, value_range
from spont.post.drawing.soil_shape import NEAR, is_wall
from spont.post.drawing.view import View
from spont.post.figures.layout.page import Entry, Page, label, styled
from spont.post.figures.layout.plate_panels import DIAGRAMS, PlatePanels, reach_over
from spont.post.phases import by_section, converged_phases
from spont.results.interpolation import Floats
from spont.results.records import FaceResult, PlateResult
from spont.results.results import PhaseResult, Results

_OWN: LineStyle = {"color": colours.BLUE}
_ALONG: LineStyle = {"color": colours.RED, "ls": "--", "lw": 0.8}
_PRESSURES: dict[str, tuple[str, LineStyle]] = {
    "pressure": ("total", {"color": colours.INK}),
    "pore_pressure": ("pore water", {"color": colours.SKY, "lw": 0.9}),
    "active": ("active", {"color": colours.GREEN, "ls": "--", "lw": 0.8}),
    "at_rest": ("at rest", {"color": colours.GREY, "ls": ":", "lw": 0.9}),
    "passive": ("passive", {"color": colours.RED, "ls": "-.", "lw": 0.8}),
}


@dataclass(frozen=True)
class Envelope:
    """The least and the greatest of a plate's values, at the distances `s` (m) along it."""

    s: Floats
    low: dict[str, Floats]
    high: dict[str, Floats]


def envelope_of(results: Results, name: str) -> Envelope | None:
    """Find a plate's envelope over all converged phases and sections, if it is in any."""
    stages = [own for p in converged_phases(results) for _, own in by_section(p)]
    if not (plates := [stage.plates[name] for stage in stages if name in stage.plates]):
        return None
    places = np.unique(np.concatenate([plate.s for plate in plates]).round(7))
    s = np.column_stack([places - 1e-6, places + 1e-6]).ravel()  # on both sides of any jump
    values = {k: [np.interp(s, p.s, getattr(p, k)) for p in plates] for k in DIAGRAMS}
    return Envelope(
        s,
        {key: np.min(own, axis=0) for key, own in values.items()},
        {key: np.max(own, axis=0) for key, own in values.items()},
    )


@styled()
def wall_figure(
    view: View,
    name: str,
    envelope: Envelope | None,
    along: PlateResult | None = None,
    height: float = 75,
    with_pressure: bool = False,
) -> Page:
    """Draw the movement and forces of the plate `name`, over its envelope. `height` is in mm.

    `along` has the largest values along a wall of several sections.
    """
    line, plate = view.site.geometry.plates[name], view.plates[name]
    keys = [key for key in DIAGRAMS if key != "uy" or not is_wall(line)]
    with_pressure = with_pressure and bool(view.earth_pressure.get(name))
    panels = PlatePanels(Page(), line, [1.0] * len(keys) + [1.7] * with_pressure, height)
    panels.mark_floor(view)
    for key in keys:
        title, factor, least = DIAGRAMS[key]
        own = factor * getattr(plate, key)
        every = own if along is None else np.append(own, factor * getattr(along, key))
        axes = panels.add(title, "all: " * (along is not None) + value_range(every))
        drawn = [own, *_draw_envelope(axes, panels, envelope, key)]
        if along is not None:
            drawn.append(factor * getattr(along, key))
            axes.plot(drawn[-1], panels.upward(along.s), **_ALONG)
        axes.plot(own, panels.upward(plate.s), **_OWN)
        reach_over(axes, drawn, least)
    entries = [Entry("this phase" if view.section is None else label(view.section), _OWN)]
    entries += [Entry("worst section", _ALONG)] * (along is not None)
    entries += [Entry("all phases", colours.PALE)] * (envelope is not None)
    if with_pressure:
        entries += _draw_pressure(panels, view, name, "Earth pressure, kPa")
    panels.draw_key(entries)
    return panels.page


@styled()
def envelope_figure(results: Results, name: str, envelope: Envelope, height: float = 75) -> Page:
    """Draw a plate's envelope, with the phases that govern it. `height` is in mm."""
    line = results.geometry.plates[name]
    keys = [key for key in DIAGRAMS if key != "uy" or not is_wall(line)]
    phases = [phase for phase in converged_phases(results) if name in phase.plates]
    phases = [] if results.model.waling else _governing(phases, name)
    panels = PlatePanels(Page(), line, [1.0] * len(keys), height)
    for key in keys:
        title, factor, least = DIAGRAMS[key]
        every = factor * np.append(envelope.low[key], envelope.high[key])
        axes = panels.add(title, value_range(every))
        reach_over(axes, _draw_envelope(axes, panels, envelope, key, colours.GREY), least)
        for index, phase in enumerate(phases):
            plate = phase.plates[name]
            values = factor * getattr(plate, key)
            axes.plot(values, panels.upward(plate.s), lw=0.9, **colours.series(index))
    entries = [Entry(label(phase.name), colours.series(i)) for i, phase in enumerate(phases)]
    panels.draw_key([Entry("envelope of all converged phases", colours.PALE), *entries])
    return panels.page


def _governing(phases: list[PhaseResult], name: str) -> list[PhaseResult]:
    """Keep the phases that give the plate's largest movement or forces, and the last phase."""
    keys = "ux_abs_max", "M_abs_max", "Q_abs_max", "N_abs_max"
    names = {max(phases, key=lambda p: getattr(p.plates[name], key)).name for key in keys}
    return [phase for phase in phases if phase.name in names or phase is phases[-1]]


def _draw_envelope(
    axes: Axes, panels: PlatePanels, envelope: Envelope | None, key: str, edge: str = colours.RULE
) -> list[Floats]:
    if envelope is None:
        return []
    low, high = (DIAGRAMS[key][1] * side[key] for side in (envelope.low, envelope.high))
    upward = panels.upward(envelope.s)
    outline = np.column_stack([np.append(low, high[::-1]), np.append(upward, upward[::-1])])
    axes.add_artist(Polygon(outline, fc=colours.PALE, ec=edge, lw=0.4))
    return [low, high]


@styled()
def earth_pressure_figure(view: View, name: str) -> Page:
    """Make a page with the earth pressure on the plate `name`."""
    panels = PlatePanels(Page(), view.site.geometry.plates[name], [1.0], 90)
    panels.mark_floor(view)
    panels.draw_key(_draw_pressure(panels, view, name, f"Earth pressure on {label(name)}, kPa"))
    return panels.page


def _draw_pressure(panels: PlatePanels, view: View, name: str, title: str) -> list[Entry]:
    """Add a panel with each face's pressures on its own side, and give the entries for a key.

    The passive line may run out of the panel, and so may the pressure at the edge of a toe.
    """
    faces, line = view.earth_pressure[name], view.site.geometry.plates[name]
    sides = "inside | outside" if (line[0] == line[-1]).all() else "upper face | lower face"
    axes = panels.add(title, "left face | right face" if panels.is_wall else sides)
    reach = max(max(_peak(line, f), np.nan_to_num(f.at_rest).max(), 1.0) for f in faces.values())
    for side, face in faces.items():
        sign, s = -1 if side == "left" else 1, _along(line, face)
        for key, (_, style) in reversed(_PRESSURES.items()):
            axes.plot(sign * getattr(face, key), panels.upward(s), **style)
    axes.set_xlim(-1.25 * reach, 1.25 * reach)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: short(abs(value))))
    return [Entry(*line) for line in _PRESSURES.values()]


def _peak(line: Floats, face: FaceResult) -> float:
    """Give the largest pressure away from the plate's ends, where it has no bound in theory."""
    share = _along(line, face) / shapely.LineString(line).length
    return float(face.pressure[np.abs(share - 0.5) < 0.49].max(initial=0))


def _along(line: Floats, face: FaceResult) -> Floats:
    s = shapely.line_locate_point(shapely.LineString(line), shapely.points(face.x, face.y))
    if len(s) > 1 and s[-1] < s[-2] - NEAR:  # a ring ends where it starts
        s[-1] = shapely.LineString(line).length
    return s
