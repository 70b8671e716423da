"""Plotters: one to look at, a window that steps through the phases, and frames drawn off screen."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyvista
from numpy.typing import NDArray

from spont.post.drawing import colours
from spont.post.drawing.quantities import find_quantity, quantities_in
from spont.post.scenes.captions import Captions
from spont.post.scenes.scene import draw_phase
from spont.post.scenes.series import SceneSeries

SIZE = 1440, 900
_KEYS = "← → phase    ↑ ↓ quantity    {}z zoom    q quit"


def new_plotter(off_screen: bool | None = None) -> pyvista.Plotter:
    """Make an empty plotter with spont's size and theme, whatever the user's own theme is."""
    theme = pyvista.themes.DocumentTheme()
    return pyvista.Plotter(
        off_screen=off_screen, window_size=list(SIZE), theme=theme, title="spont"
    )


def render(series: SceneSeries, phase: str | int | None, every_phase: bool) -> list[NDArray[Any]]:
    """Draw one phase or all of them off screen, as RGB images (height, width, 3)."""
    plotter, images = new_plotter(off_screen=True), []
    plotter.show(auto_close=False)
    for frame in series.construction() if every_phase else [series.frame(phase)]:
        plotter.clear_actors()
        draw_phase(plotter, frame)
        plotter.render()
        images.append(np.array(plotter.screenshot()))
    plotter.close()
    return images


class Viewer:
    """Binds keys to a plotter, to step through the phases, the quantities and the sections."""

    def __init__(
        self, series: SceneSeries, phase: str | int | None, plotter: pyvista.Plotter
    ) -> None:
        self.series, self.phase, self.plotter = series, series.views.phase(phase).name, plotter
        keys: dict[str, Callable[[], None]] = {
            "Left": partial(self.step_phase, -1),
            "Right": partial(self.step_phase, 1),
            "Up": partial(self.step_quantity, -1),
            "Down": partial(self.step_quantity, 1),
            "n": self.next_section,
            "z": self.zoom,
        }
        for key, action in keys.items():
            plotter.clear_events_for_key(key)
            plotter.add_key_event(key, action)
        self._draw(keep_camera=False)

    def step_phase(self, step: int) -> None:
        """Show the next phase for 1, or the one before for -1."""
        names = [phase.name for phase in self.series.views.calculated]
        self.phase = names[min(max(names.index(self.phase) + step, 0), len(names) - 1)]
        self._draw()

    def step_quantity(self, step: int) -> None:
        """Show the next quantity for 1, or the one before for -1."""
        view = self.series.views.of(self.phase)
        names, window = quantities_in(view), self.series.window
        place = names.index(find_quantity(self.series.quantity, view) or names[0])
        self.series = replace(self.series, quantity=names[(place + step) % len(names)])
        self._draw(keep_camera=self.series.window == window)

    def next_section(self) -> None:
        """Show the next section, and after the last one all of them together."""
        names = [None, *self.series.results[0].sections]
        following = names[(names.index(self.series.section) + 1) % len(names)]
        self.series = replace(self.series, section=following)
        self._draw(keep_camera=False)

    def zoom(self) -> None:
        """Switch between the structure and the whole model."""
        self.series = replace(self.series, whole=not self.series.whole)
        self._draw(keep_camera=False)

    def _draw(self, keep_camera: bool = True) -> None:
        frame = self.series.frame(self.phase)
        self.plotter.clear_actors()
        draw_phase(self.plotter, frame, keep_camera)
        keys = _KEYS.format("n section    " * bool(self.series.results[0].sections))
        Captions(self.plotter).write(0.975, 0.962, keys, 15, colours.GREY, "right")
        if len(frame.sections) > 1:
            self.plotter.enable_terrain_style(mouse_wheel_zooms=True)
        else:
            self.plotter.enable_2d_style()
        self.plotter.render()


def open_window(series: SceneSeries, phase: str | int | None) -> None:
    """Show a `Viewer` in this process, until its window is closed."""
    Viewer(series, phase, new_plotter(off_screen=False)).plotter.show()
