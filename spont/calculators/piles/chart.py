"""Capacity and buckling length against su, for each radius of curvature."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spont.calculators.piles.buckling import PileCapacity, shaft_capacity
from spont.calculators.piles.model import Chart, Clay, Factors, Pile, PileModel
from spont.calculators.working import Worked, Working
from spont.model.base.errors import ModelError
from spont.model.base.table import checked
from spont.results.own_files import ResultsError, replacing
from spont.version import __version__

_STRENGTHS, _RADII = (7, 10, 12, 15, 20, 25, 30), (100, 150, 200, 300, 500)
# Okabe & Ito's colours, which colour-blind readers can tell apart; the markers differ too.
_COLOURS = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555"
_MARKERS = "osD^vPX"


@dataclass(frozen=True)
class CapacityChart(Worked):
    """A table of the shaft's capacity, for several strengths and radii of curvature in m."""

    su: list[float]  # kPa, before any factor
    radius: list[float]
    capacity: list[list[float]]  # kN, by su and then by radius
    buckling_length: list[float]  # by su


def capacity_chart(pile: Pile, clay: Clay, factors: Factors, chart: Chart) -> CapacityChart:
    """Tabulate the capacity at the chart's su and radii, or else at the usual ones."""
    strengths = sorted({*(chart.su or (*_STRENGTHS, clay.su))})
    radii = sorted({*(chart.radius or (*_RADII, pile.radius))})
    rows = [[_at(pile, clay, factors, su, radius) for radius in radii] for su in strengths]
    w = Working("Capacity in kN against su and the radius of curvature")
    cells = [
        [f"{su:g}", f"{row[0].buckling_length:.2f}", *map(_cell, row)]
        for su, row in zip(strengths, rows, strict=True)
    ]
    w.table(["su, kPa", "lk, m", *(f"{_label(radius)} " for radius in radii)], cells)
    w.note("* marks where buckling governs. su is before any factor, and the capacity after.")
    capacities = [[result.capacity for result in row] for row in rows]
    lengths = [row[0].buckling_length for row in rows]
    return CapacityChart(strengths, radii, capacities, lengths, working=w)


def _at(pile: Pile, clay: Clay, factors: Factors, su: float, radius: float) -> PileCapacity:
    bent = pile.model_copy(update={"radius": radius})
    return shaft_capacity(bent, clay.model_copy(update={"su": su}), factors)


def _cell(result: PileCapacity) -> str:
    return f"{result.capacity:.1f}" + ("*" if result.governs == "buckling" else " ")


def _label(radius: float) -> str:
    return "straight" if math.isinf(radius) else f"{radius:g} m"


def draw_chart(model: PileModel | Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    """Draw the capacity against su for each radius, and write it to `path` as a PNG.

    `model` is as for `calculate`, and needs `clay`. Raises `ResultsError` rather than replace a
    file that spont did not write.
    """
    from matplotlib.figure import Figure

    model = checked(PileModel, model)
    path, pile, clay, factors = Path(path), model.pile, model.clay, model.factors
    if clay is None:
        raise ModelError.at("clay", "is missing, and the chart needs it")
    _refuse_to_replace(path)
    chart = capacity_chart(pile, clay, factors, model.chart)
    steps = (chart.su[0] + (chart.su[-1] - chart.su[0]) * step / 60 for step in range(61))
    strengths = sorted({*chart.su, *steps})
    figure = Figure(figsize=(8, 7), layout="constrained")
    upper, lower = figure.subplots(2, sharex=True, height_ratios=(3, 1))
    for radius, colour, marker in zip(chart.radius[::-1], _COLOURS, _MARKERS, strict=False):
        results = [_at(pile, clay, factors, su, radius) for su in strengths]
        loads, marks = [r.capacity for r in results], [strengths.index(su) for su in chart.su]
        yielding = [r.capacity if r.governs == "yield" else math.nan for r in results]
        upper.plot(strengths, loads, "--", color=colour, marker=marker, markevery=marks)
        upper.plot(strengths, yielding, color=colour)
        upper.plot([], [], color=colour, marker=marker, label=f"radius {_label(radius)}")
    upper.plot([], [], "k-", label="yield governs")
    upper.plot([], [], "k--", label="buckling governs")
    own = shaft_capacity(pile, clay, factors).capacity
    upper.plot(clay.su, own, "k*", markersize=14, label=f"this pile, {own:.0f} kN")
    lower.plot(strengths, [result.buckling_length for result in results], "k")
    gammas = factors.gamma_n, factors.gamma_m, factors.gamma_k, factors.gamma_delta
    upper.set_ylabel("Design capacity, kN" if max(gammas) > 1 else "Unfactored capacity, kN")
    lower.set(xlabel="Undrained shear strength su before any factor, kPa")
    lower.set(ylabel="Buckling length, m")
    upper.set_ylim(bottom=0)
    upper.legend(loc="lower right", ncols=2)
    for axes in upper, lower:
        axes.grid(color="0.88")
    upper.set_title(
        f"{1000 * pile.diameter:g} × {1000 * pile.thickness:g} mm, fy = {pile.fy / 1000:g} MPa, "
        f"residual stresses: {pile.residual_stresses or 'none'}\n"
        f"k = {clay.bed_factor:g} su, q = {clay.limit_factor:g} D su; "
        + "γn = {:g}, γm = {:g}, γk = {:g}, γδ = {:g}".format(*gammas),
        fontsize="medium",
    )
    figure.suptitle(" ".join(model.title.split()), parse_math=False, wrap=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as partial:
        signature = {"Software": f"spont {__version__}"}
        figure.savefig(partial, format="png", dpi=150, metadata=signature)


def _refuse_to_replace(path: Path) -> None:
    from PIL import Image

    if path.suffix.lower() != ".png":
        raise ResultsError(f"the chart is a PNG picture, so {path} must end in .png")
    if not path.exists():
        return
    try:
        with Image.open(path) as picture:
            software = str(picture.info.get("Software"))
    except OSError:
        software = ""
    if not software.startswith("spont "):
        raise ResultsError(f"{path} was not written by spont, or is damaged; it is left as it is")
