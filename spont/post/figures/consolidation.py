"""Movement, excess pore pressure and the factor of safety against time."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, NullLocator

from spont.model.sequence import steps
from spont.post.drawing import colours
from spont.post.drawing.number_text import short
from spont.post.figures.layout.page import WIDTH, Entry, Page, Place, label, styled
from spont.results.interpolation import Floats
from spont.results.records import SafetyResult
from spont.results.results import PhaseResult, Results

_LARGEST: colours.LineStyle = {"color": colours.GREY, "lw": 2.2, "alpha": 0.45}
_FACTORS: dict[str, colours.LineStyle] = {
    "undrained": {"color": colours.RED, "ls": ":", "marker": "^"},
    "drained": {"color": colours.BLUE, "ls": "--", "marker": "v"},
    "factor": {"color": colours.INK, "marker": "o"},
    "davis": {"color": colours.GREY, "ls": ":", "marker": "x"},
    "deep": {"color": colours.GREEN, "ls": "-.", "marker": "s"},
}
_WORDS = {
    "factor": "F",
    "drained": "F drained",
    "undrained": "F undrained",
    "davis": "Davis's F",
    "deep": "deep factor",
}
_WIDE = 30  # times from the first wait's end to the last, past which time is logarithmic
_MOST_POINTS = 7


def timelines(results: Results) -> list[list[PhaseResult]]:
    """List, for each branch in which time passes, the phases that lead to its end."""
    parents = {step.phase.name: step.parent for step in steps(results.model)}
    lines: dict[str, list[PhaseResult]] = {}
    for phase in results.phases:
        if phase.status == "converged" or phase.consolidation is not None:
            lines[phase.name] = [*lines.get(parents.get(phase.name, ""), []), phase]
    continued = {parents.get(name) for name in lines}
    return [line for name, line in lines.items() if name not in continued and line[-1].time > 0]


@styled()
def time_figure(phases: list[PhaseResult], height: float = 38) -> Page:
    """Draw one of the `timelines` against time in days. `height` is each panel's, in mm."""
    page, waits = Page(), [phase for phase in phases if phase.consolidation is not None]
    names = list(dict.fromkeys(name for phase in waits for name in phase.points))[:_MOST_POINTS]
    ends = [phase.time for phase in waits if phase.time > 0]

    def panel(index: int, title: str, unit: str) -> Axes:
        left, top = 13 + index % 2 * WIDTH / 2, 5 + index // 2 * (height + 15)
        axes = page.panel(Place(left, top, WIDTH / 2 - 17, height), title, "Days", unit)
        _scale_time(axes, ends)
        return axes

    panels: list[tuple[str, str, str, int, str | None]] = [
        ("Horizontal movement", "mm", "ux", 1000, None),
        ("Vertical movement", "mm", "uy", 1000, None),
    ] * bool(names) or [("Movement", "mm", "", 1000, "displacement_max")]
    panels.append(("Excess pore pressure", "kPa", "excess_pore_pressure", 1, "excess_max"))
    for index, (title, unit, of_point, times, of_model) in enumerate(panels):
        axes = panel(index, title, unit)
        axes.axhline(0, color=colours.GREY, lw=0.6)
        if of_model is not None:
            time, values = _joined([phase.consolidation for phase in waits], of_model)
            axes.plot(time, times * values, **_LARGEST)
        for number, name in enumerate(names):
            histories = [phase.points[name].history for phase in waits if name in phase.points]
            time, values = _joined(histories, of_point)
            axes.plot(time, times * values, **colours.series(number))
    entries = [Entry(label(name), colours.series(number)) for number, name in enumerate(names)]
    entries.append(Entry("largest in the model", _LARGEST))
    if having := [(phase.time, phase.safety) for phase in phases if phase.safety is not None]:
        bounds = any(own and not own.levelled_off for _, s in having for own in (s, s.deep))
        axes = panel(len(panels), "Factor of safety" + "; some are lower bounds" * bounds, "F")
        for key, style in _FACTORS.items():
            if found := [(t, f) for t, safety in having if (f := _factor(safety, key))]:
                axes.plot(*np.transpose(found), clip_on=False, **style)
                entries.append(Entry(_WORDS[key], style))
        axes.margins(y=0.12)
    page.draw_key(13, page.bottom, WIDTH - 15, entries)
    return page


def _factor(safety: SafetyResult, key: str) -> float | None:
    return (safety.deep.factor if safety.deep else None) if key == "deep" else getattr(safety, key)


def _joined(records: Sequence[object], key: str) -> tuple[Floats, Floats]:
    time, values = (np.concatenate([getattr(r, name) for r in records]) for name in ("time", key))
    return time, values


def _scale_time(axes: Axes, ends: list[float]) -> None:
    if max(ends) > _WIDE * min(ends):
        last = math.ceil(math.log10(max(ends)))
        first = max(math.floor(math.log10(min(ends))), last - 5)
        axes.set_xscale("symlog", linthresh=10.0**first, linscale=0.7)
        axes.xaxis.set_major_locator(FixedLocator([0, *10.0 ** np.arange(first, last + 1)]))
        axes.xaxis.set_minor_locator(NullLocator())
        axes.xaxis.set_major_formatter(lambda value, _: short(value))
    axes.set_xlim(0, max(ends))
