"""The sensitivity plot: a row of panels for each main result, and a column for each key."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from spont.study.outputs.labels import Label, main_results, short_keys
from spont.study.outputs.table import StudyTable, written

_BLUE, _RED = "#1f5f99", "#c0282d"
_PANEL, _GAP, _LEFT, _BELOW = (3.4, 1.7), (0.25, 0.22), 1.0, 1.05  # inches
_MOST_NAMED_LINES = 8
_MOST_TICKS = 8
# The runs with no value in a panel are marked along its foot.
_MISSING: dict[str, dict[str, Any]] = {
    "collapsed": {"marker": "x", "color": _RED, "linestyle": "none"},
    "no result": {"marker": "o", "color": "0.45", "mfc": "none", "linestyle": "none"},
}
_BOUND: dict[str, Any] = {"marker": "^", "mfc": "white", "markersize": 7, "linestyle": "none"}
_LIMIT: dict[str, Any] = {"color": _RED, "linestyle": "--", "linewidth": 1}


def draw(study: StudyTable) -> Figure:
    """Draw the sensitivity plot of a study."""
    keys = list(study.runs[0].values)
    keys = [key for key in keys if len({written(r.values[key]) for r in study.runs}) > 1] or keys
    labels = main_results(study.columns, [criterion.column for criterion in study.criteria])
    with rc_context({"text.parse_math": False, "text.usetex": False, "font.size": 9}):
        figure, panels = _panels(len(labels), len(keys))
        legend: dict[str, dict[str, Any]] = {}
        for key, column in zip(keys, panels.T, strict=True):
            places = _places(column[-1], [run.values[key] for run in study.runs])
            series = _series(study, [k for k in keys if k != key and k not in study.drawn])
            for label, panel in zip(labels, column, strict=True):
                legend |= _draw_panel(panel, study, label, places, series, key)
            column[-1].set_xlabel(textwrap.fill(key, 45))
            if 1 < len(series) <= _MOST_NAMED_LINES:
                _name_series(column[0], series)
        for label, panel in zip(labels, panels[:, 0], strict=True):
            panel.set_ylabel("\n".join([*textwrap.wrap(label.owner, 28)[:2], label.words]))
        if legend:
            marks = [Line2D([], [], **style) for style in legend.values()]
            figure.legend(marks, list(legend), loc="lower center", ncols=4, frameon=False)
        title = textwrap.shorten(study.title or "Sensitivity", 50 * len(keys), placeholder="…")
        figure.suptitle(title, y=1 - 0.1 / figure.get_figheight(), fontweight="bold")
    return figure


def _panels(rows: int, columns: int) -> tuple[Figure, Any]:
    """Make the grid of panels. Fixed margins take a third of the time of matplotlib's layout."""
    width = _LEFT + max(columns, 1.3) * (_PANEL[0] + _GAP[0])
    height = _BELOW + rows * (_PANEL[1] + _GAP[1]) + 0.75
    figure = Figure((width, height), dpi=110)
    spaces = {"wspace": _GAP[0] / _PANEL[0], "hspace": _GAP[1] / _PANEL[1]}
    spaces |= {"left": _LEFT / width, "right": 1 - _GAP[0] / width}
    spaces |= {"bottom": _BELOW / height, "top": 1 - 0.95 / height}
    return figure, figure.subplots(
        rows, columns, sharex="col", sharey="row", squeeze=False, gridspec_kw=spaces
    )


def _places(panel: Axes, values: list[Any]) -> list[float]:
    """Give each value's x, and set the ticks. Values other than numbers keep their order."""
    if all(type(value) in (int, float) for value in values):
        if len(set(values)) <= _MOST_TICKS and _evenly_spaced(sorted(set(values))):
            panel.set_xticks(sorted(set(values)))
        return values
    names = list(dict.fromkeys(map(written, values)))
    short = [name if len(name) < 20 else f"{name[:18]}…" for name in names]
    slant: dict[str, Any] = {"rotation": 15, "ha": "right"} if len("".join(short)) > 40 else {}
    panel.set_xticks(range(len(names)), short, parse_math=False, **slant)
    panel.set_xlim(-0.5, len(names) - 0.5)
    return [names.index(written(value)) for value in values]


def _evenly_spaced(values: list[float]) -> bool:
    steps = np.diff(values)
    return all(map(math.isfinite, values)) and np.allclose(steps, steps[:1])


def _series(study: StudyTable, others: list[str]) -> dict[str, list[int]]:
    """Group the runs into lines, by the values of the grid's other keys, and name each line."""
    series: dict[str, list[int]] = {}
    short = dict(zip(others, short_keys(others), strict=True))
    for index, run in enumerate(study.runs):
        name = ", ".join(f"{short[key]} = {written(run.values[key])}" for key in others)
        series.setdefault(name, []).append(index)
    return series


def _colours(count: int) -> list[Any]:
    if count == 1 or count > _MOST_NAMED_LINES:
        return [_BLUE] * count
    return list(colormaps["viridis"](np.linspace(0, 0.85, count)))


def _name_series(panel: Axes, series: dict[str, list[int]]) -> None:
    marks = [Line2D([], [], color=colour) for colour in _colours(len(series))]
    names = [textwrap.shorten(name, 40, placeholder="…") for name in series]
    columns = max(1, 48 // (max(map(len, names)) + 6), math.ceil(len(names) / 4))
    style: dict[str, Any] = {"fontsize": 7, "frameon": False, "handlelength": 1, "borderpad": 0}
    panel.legend(marks, names, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, **style)


def _draw_panel(
    panel: Axes,
    study: StudyTable,
    label: Label,
    places: list[float],
    series: dict[str, list[int]],
    key: str,
) -> dict[str, dict[str, Any]]:
    """Draw one result against one key, and give the marks that the legend must explain."""
    x, used = np.array(places, dtype=float), {}
    y = label.scale * np.array([r.outcome.results.get(label.column, np.nan) for r in study.runs])
    bound = np.array([label.column in run.outcome.ceilings for run in study.runs])
    if any(c.absolute for c in study.criteria if c.column == label.column):
        y = abs(y)
    for colour, runs in zip(_colours(len(series)), series.values(), strict=True):
        own = np.array(sorted(runs, key=places.__getitem__))
        line = {"linestyle": "none", "alpha": 0.6} if study.drawn else {"linewidth": 1.2}
        panel.plot(x[own], y[own], color=colour, marker="o", markersize=3.5, **line)
        if len(own := own[bound[own]]):
            panel.plot(x[own], y[own], color=colour, **_BOUND)
            used["at least this"] = _BOUND | {"color": _BLUE}
    foot = panel.get_xaxis_transform()
    collapsed = np.array([run.outcome.status == "collapsed" for run in study.runs])
    for name, style in _MISSING.items():
        if len(lost := x[np.isnan(y) & (collapsed if name == "collapsed" else ~collapsed)]):
            panel.plot(lost, np.full(len(lost), 0.04), transform=foot, **style)
            used[name] = style
    for criterion in study.criteria:
        if criterion.column == label.column:
            panel.axhline(label.scale * criterion.limit, **_LIMIT)
            used["required"] = _LIMIT
    if key in study.drawn and (ranked := _rank_correlation(x, y, ~bound, series)) is not None:
        words = f"rank correlation {ranked:+z.2f}"
        panel.text(0.98, 0.97, words, transform=panel.transAxes, ha="right", va="top", fontsize=8)
    panel.margins(y=0.18)
    panel.yaxis.get_major_formatter().set_useOffset(False)  # type: ignore[attr-defined]
    panel.grid(color="0.9")
    return used


def _rank_correlation(x: Any, y: Any, exact: Any, series: dict[str, list[int]]) -> float | None:
    """Find Spearman's rank correlation at each point of the grid, and give the mean."""
    found = []
    for runs in map(np.array, series.values()):
        own = runs[exact[runs] & ~np.isnan(y[runs])]
        if len(own) >= 5 and np.ptp(y[own]) > 1e-9 * abs(y[own]).max():
            found.append(np.corrcoef(x[own].argsort().argsort(), y[own].argsort().argsort())[0, 1])
    return float(np.mean(found)) if found else None
