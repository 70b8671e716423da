"""Pictures of results.

    spont.plot.wall(results, "dig 4").savefig("wall.pdf")
    spont.plot.show(results, quantity="plastic_points")

Each takes results, or the folder that holds them. A phase is a name or a number, and by default the
last that was calculated. What the results do not hold raises `LookupError`.
"""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from spont.post.drawing import quantities
from spont.post.figures.diagrams import (
    PhaseChoice,
    comparison,
    consolidation,
    cross_section,
    earth_pressure,
    envelope,
    field,
    mesh,
    safety,
    settlement,
    supports,
    waling,
    wall,
)
from spont.post.result_set import Source, results_of
from spont.post.scenes import rendering
from spont.post.scenes.series import SceneSeries

if TYPE_CHECKING:
    import pyvista

__all__ = [
    "QUANTITIES",
    "animate",
    "comparison",
    "consolidation",
    "cross_section",
    "earth_pressure",
    "envelope",
    "field",
    "mesh",
    "safety",
    "scene",
    "screenshot",
    "settlement",
    "show",
    "supports",
    "waling",
    "wall",
]

QUANTITIES = (*quantities.CONTOURS, quantities.MECHANISM, *quantities.PATTERNS)


def show(
    results: Source,
    phase: PhaseChoice = None,
    *,
    quantity: str = "displacement",
    section: str | None = None,
    whole: bool = False,
) -> None:
    """Open a window that steps through the phases and the quantities, until it is closed."""
    rendering.show_window(SceneSeries(results_of(results), quantity, section, whole), phase)


def screenshot(
    results: Source,
    path: str | os.PathLike[str],
    phase: PhaseChoice = None,
    *,
    quantity: str = "displacement",
    section: str | None = None,
    whole: bool = False,
) -> Path:
    """Save what the window would show as a PNG file. It needs no screen."""
    series = SceneSeries(results_of(results), quantity, section, whole)
    return rendering.save_picture(series, phase, Path(path))


def animate(
    results: Source,
    path: str | os.PathLike[str],
    *,
    quantity: str = "displacement",
    section: str | None = None,
    whole: bool = False,
) -> Path:
    """Save the construction as a GIF file, with one scale for all phases. It needs no screen."""
    series = SceneSeries(results_of(results), quantity, section, whole)
    return rendering.save_animation(series, Path(path))


def scene(
    results: Source,
    phase: PhaseChoice = None,
    *,
    quantity: str = "displacement",
    section: str | None = None,
    whole: bool = False,
) -> "pyvista.Plotter":
    """A PyVista plotter to add to and to show, in this process."""
    from spont.post.scenes.scene import draw_phase
    from spont.post.scenes.viewer import new_plotter

    series = SceneSeries(results_of(results), quantity, section, whole)
    series.check(phase)
    plotter = new_plotter()
    draw_phase(plotter, series.frame(phase))
    return plotter
