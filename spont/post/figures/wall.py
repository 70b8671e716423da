"""A plate's movement and forces, with their envelopes, and the earth pressure on it."""

from dataclasses import dataclass

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from matplotlib.ticker import FuncFormatter

from spont.post import colours
from spont.post.colours import LineStyle, rounded, short
from spont.post.figures.sheet import WIDTH, Entry, Place, Sheet, label, styled
from spont.post.shape import NEAR, is_wall
from spont.post.tables.run import by_section, converged_phases
from spont.post.view import View
from spont.results.interpolation import Floats
from spont.results.records import FaceResult, PlateResult
from spont.results.results import PhaseResult, Results

# The title, the factor to its unit, and the least reach of its axis.
DIAGRAMS = {
    "ux": ("ux, mm", 1000.0, 0.1),
    "uy": ("uy, mm", 1000.0, 0.1),
    "M": ("M, kNm/m", 1.0, 1.0),
    "Q": ("Q, kN/m", 1.0, 1.0),
    "N": ("N, kN/m", 1.0, 1.0),
}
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
    """The least and the greatest of each value, over the converged phases and all sections."""

    s: Floats
    low: dict[str, Floats]
    high: dict[str, Floats]


def envelope_of(results: Results, name: str) -> Envelope | None:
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


class PlatePanels:
    """Panels side by side, up a wall by its level and along any other plate by its length."""

    def __init__(self, sheet: Sheet, line: Floats, widths: list[float], height: float) -> None:
        self.sheet, self._line, self.is_wall = sheet, line, is_wall(line)
        self._reached = np.cumsum([0, *np.hypot(*np.diff(line, axis=0).T)])
        unit = (WIDTH - 15 - 4 * (len(widths) - 1)) / sum(widths)
        lefts = 12 + unit * np.cumsum([0, *widths]) + 4 * np.arange(len(widths) + 1)
        top = sheet.bottom + 5
        self._places = [
            Place(x, top, unit * w, height) for x, w in zip(lefts, widths, strict=False)
        ]
        self._count, self.marks = 0, list[float]()

    def upward(self, s: Floats) -> Floats:
        return np.interp(s, self._reached, self._line[:, 1]) if self.is_wall else s

    def add(self, title: str, under: str = " ") -> Axes:
        first, upward = self._count == 0, "Level, m" if self.is_wall else "Along the plate, m"
        axes = self.sheet.panel(
            self._places[self._count], title, under, upward * first, numbered="xy" if first else "x"
        )
        self._count += 1
        ends = self.upward(self._reached[[0, -1]])
        axes.set_ylim(ends[0] - 0.02 * np.ptp(ends), ends[1] + 0.02 * np.ptp(ends))
        axes.axvline(0, color=colours.GREY, lw=0.6)
        for mark in self.marks:
            axes.axhline(mark, color=colours.ORANGE, lw=0.6)
        return axes

    def key(self, entries: list[Entry]) -> None:
        floor = [Entry("ground", {"color": colours.ORANGE, "lw": 0.6})] * bool(self.marks)
        self.sheet.key(12, self.sheet.bottom, WIDTH - 13, [*entries, *floor])

    def mark_floor(self, view: View) -> None:
        if (
            self.is_wall
            and (floor := min(view.soil.levels_beside(self._line))) < self._line[-1, 1] - NEAR
        ):
            self.marks.append(floor)


def reach_over(axes: Axes, values: list[Floats], least: float) -> None:
    every = np.concatenate([[0.0], *values])
    margin = max(0.06 * np.ptp(every), (least - np.ptp(every)) / 2)
    axes.set_xlim(every.min() - margin, every.max() + margin)


@styled()
def wall_sheet(
    view: View,
    name: str,
    envelope: Envelope | None,
    along: PlateResult | None = None,
    height: float = 75,
    with_pressure: bool = False,
) -> Sheet:
    """`along` has the largest values along a wall of several sections."""
    line, plate = view.site.geometry.plates[name], view.plates[name]
    keys = [key for key in DIAGRAMS if key != "uy" or not is_wall(line)]
    with_pressure = with_pressure and bool(view.earth_pressure.get(name))
    panels = PlatePanels(Sheet(), line, [1.0] * len(keys) + [1.7] * with_pressure, height)
    panels.mark_floor(view)
    for key in keys:
        title, factor, least = DIAGRAMS[key]
        own = factor * getattr(plate, key)
        every = own if along is None else np.append(own, factor * getattr(along, key))
        axes = panels.add(title, "all: " * (along is not None) + _extremes(every))
        drawn = [own, *_draw_envelope(axes, panels, envelope, key)]
        if along is not None:
            drawn.append(factor * getattr(along, key))
            axes.plot(drawn[-1], panels.upward(along.s), **_ALONG)
        axes.plot(own, panels.upward(plate.s), **_OWN)
        reach_over(axes, drawn, least)
    entries = [Entry("this phase" if view.section is None else label(view.section), _OWN)]
    entries += [Entry("largest of all sections", _ALONG)] * (along is not None)
    entries += [Entry("all phases", colours.PALE)] * (envelope is not None)
    if with_pressure:
        entries += _draw_pressure(panels, view, name, "Earth pressure, kPa")
    panels.key(entries)
    return panels.sheet


@styled()
def envelope_sheet(results: Results, name: str, envelope: Envelope, height: float = 75) -> Sheet:
    line = results.geometry.plates[name]
    keys = [key for key in DIAGRAMS if key != "uy" or not is_wall(line)]
    phases = [phase for phase in converged_phases(results) if name in phase.plates]
    phases = [] if results.model.waling else _governing(phases, name)
    panels = PlatePanels(Sheet(), line, [1.0] * len(keys), height)
    for key in keys:
        title, factor, least = DIAGRAMS[key]
        axes = panels.add(
            title, _extremes(factor * np.append(envelope.low[key], envelope.high[key]))
        )
        reach_over(axes, _draw_envelope(axes, panels, envelope, key, colours.GREY), least)
        for index, phase in enumerate(phases):
            plate = phase.plates[name]
            axes.plot(
                factor * getattr(plate, key),
                panels.upward(plate.s),
                lw=0.9,
                **colours.series(index),
            )
    entries = [Entry(label(phase.name), colours.series(i)) for i, phase in enumerate(phases)]
    panels.key([Entry("envelope of all converged phases", colours.PALE), *entries])
    return panels.sheet


@styled()
def earth_pressure_sheet(view: View, name: str) -> Sheet:
    panels = PlatePanels(Sheet(), view.site.geometry.plates[name], [1.0], 90)
    panels.mark_floor(view)
    panels.key(_draw_pressure(panels, view, name, f"Earth pressure on {label(name)}, kPa"))
    return panels.sheet


def _governing(phases: list[PhaseResult], name: str) -> list[PhaseResult]:
    """Those that give a largest value, and the last."""
    keys = "ux_abs_max", "M_abs_max", "Q_abs_max", "N_abs_max"
    names = {max(phases, key=lambda p: getattr(p.plates[name], key)).name for key in keys}
    return [phase for phase in phases if phase.name in names or phase is phases[-1]]


def _extremes(values: Floats) -> str:
    return f"{rounded(values.min())} to {rounded(values.max())}"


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


def _draw_pressure(panels: PlatePanels, view: View, name: str, title: str) -> list[Entry]:
    """Each face on its own side. The passive line may run out of the panel."""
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
