"""Diagrams that compare the phases: the settlement of the surface, and the support forces."""

import numpy as np
import shapely
from matplotlib.ticker import FixedFormatter, FixedLocator

from spont.post.drawing import colours
from spont.post.drawing.soil_shape import NEAR, is_wall
from spont.post.drawing.view import View
from spont.post.figures.layout.page import WIDTH, Entry, Page, Place, label, styled, text_width
from spont.post.phases import converged_phases, reset_note
from spont.results.interpolation import Floats
from spont.results.results import Results

MEASURED: colours.LineStyle = {
    "marker": "o",
    "ls": "none",
    "color": colours.INK,
    "markerfacecolor": "white",
}
_MARKERS = "osD^v<>"
_MOST_LINES = 10


def settlement_of(view: View) -> Floats:
    """Give x and uy (n, 2), in m, along the ground that is not dug, with NaN at each gap."""
    soil = view.soil
    sides = soil.surface
    ends = soil.points[sides[:, [0, -1]]]
    over = ends.mean(axis=1) + np.array([0, 10 * NEAR])
    sides = sides[~shapely.intersects_xy(view.site.ground, *over.T)]
    rows = np.stack([soil.points[sides, 0], view.fields.point_data["displacement"][sides, 1]], -1)
    breaks = np.flatnonzero(rows[1:, 0, 0] - rows[:-1, -1, 0] > NEAR) + 1
    return np.insert(rows, breaks, np.nan, axis=0).reshape(-1, 2)


def deepest_settlement(sections: list[View]) -> dict[str, Floats]:
    """Give the settlement of the section that settles most, by its title, unless all is dug."""
    lines = [(view.title, line) for view in sections if len(line := settlement_of(view))]
    return dict(sorted(lines, key=lambda line: _deepest(line[1]))[:1])


def _deepest(settlement: Floats) -> float:
    return float(np.nanmin(settlement[:, 1], initial=0))


@styled()
def settlement_figure(results: Results, lines: dict[str, Floats], height: float = 55) -> Page:
    """Draw lines of settlement by their names. `height` is in mm.

    Of many lines, only some that are evenly spread are drawn, with the deepest and the last.
    """
    names = list(lines)
    if len(names) > _MOST_LINES:
        kept = {*names[:: -(len(names) // 6)], min(names, key=lambda name: _deepest(lines[name]))}
        names = [name for name in names if name in kept]
    page = Page()
    title = "Settlement of the ground that is not dug"
    axes = page.panel(
        Place(12, 5, WIDTH - 14, height), title, "x, m", "uy, mm; settlement is negative"
    )
    axes.axhline(0, color=colours.GREY, lw=0.6)
    for index, name in enumerate(names):
        axes.plot(lines[name][:, 0], 1000 * lines[name][:, 1], **colours.series(index))
    entries = [Entry(label(name, 40), colours.series(index)) for index, name in enumerate(names)]
    for name, line in results.geometry.plates.items():
        if is_wall(line):
            axes.axvline(line[-1, 0], color=colours.INK, lw=2)
            entries.append(Entry(f"plate '{label(name)}'", {"color": colours.INK, "lw": 2}))
    axes.margins(x=0.01)
    page.draw_key(12, page.bottom, WIDTH - 14, entries)
    if words := reset_note(results):
        page.write(12, page.bottom + 2, label(words, 130), color=colours.GREY)
    return page


def support_forces(results: Results) -> dict[str, dict[str, float]]:
    """Give the forces in kN by support and converged phase; of a waling's struts, the worst."""
    forces: dict[str, dict[str, float]] = {}
    for phase in converged_phases(results):
        for name, support in phase.supports.items():
            forces.setdefault(name, {})[phase.name] = support.force
        for name, own in ({} if phase.waling is None else phase.waling.struts).items():
            forces.setdefault(name, {})[phase.name] = min(f for f in own if f is not None)
    return forces


@styled()
def supports_figure(results: Results, height: float = 50) -> Page:
    """Draw each support's force by phase, with what was measured. `height` is in mm."""
    forces, page = support_forces(results), Page()
    phases = [p.name for p in results.phases if any(p.name in own for own in forces.values())]
    names = [label(phase, 22) for phase in phases]
    longest = max(map(text_width, names))
    upright = longest > (WIDTH - 16) / len(names) - 1
    title = "Support forces" + ", the largest along the wall" * (results.model.waling is not None)
    axes = page.panel(
        Place(14, 5, WIDTH - 16, height), title, "", "kN each; tension is positive", upright=upright
    )
    axes.axhline(0, color=colours.GREY, lw=0.6)
    entries, measured = [], results.model.measured
    for index, (name, own) in enumerate(forces.items()):
        style = colours.series(index)
        style["marker"] = _MARKERS[index % len(_MARKERS)]
        axes.plot([own.get(phase, np.nan) for phase in phases], **style)
        seen = [measured[p].supports.get(name, np.nan) if p in measured else np.nan for p in phases]
        axes.plot(seen, marker=style["marker"], color=style["color"], ls="none", mfc="white", ms=5)
        entries.append(Entry(label(name), style))
    if any(own.supports for own in measured.values()):
        entries.append(Entry("measured", MEASURED))
    axes.xaxis.set_major_locator(FixedLocator(range(len(names))))
    axes.xaxis.set_major_formatter(FixedFormatter(names))
    axes.set_xlim(-0.5, len(names) - 0.5)
    page.draw_key(14, page.bottom + (longest if upright else 3), WIDTH - 16, entries)
    return page
