"""The words and the colour key that lie over a scene."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib
import numpy as np
import pyvista
from vtkmodules.vtkRenderingCore import (
    vtkActor2D,
    vtkCoordinate,
    vtkPolyDataMapper2D,
    vtkTextRenderer,
)

from spont.post.blocks import printable
from spont.post.drawing import colours
from spont.post.drawing.colours import Bands

_FONT = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")  # VTK's own lack σ and −
_KEY_COLUMNS = 6


def text_style(style: pyvista.TextProperty, size: int, colour: str, across: str) -> None:
    """Set a text's font, size, colour and horizontal alignment."""
    style.set_font_file(str(_FONT))
    style.font_size, style.color = size, colour
    style.justification_horizontal, style.justification_vertical = across, "center"


class Captions:
    """Writes over a scene, at shares of its width and height from the lower left corner."""

    def __init__(self, plotter: pyvista.Plotter) -> None:
        self._plotter = plotter
        letters = vtkTextRenderer.GetInstance()
        letters.SetDefaultBackend(vtkTextRenderer.FreeType)  # a user's $ and | are not markup

    def write(
        self,
        x: float,
        y: float,
        words: str,
        size: int = 17,
        colour: str = colours.INK,
        across: str = "left",
    ) -> None:
        """Write one line of text. `across` is its horizontal alignment."""
        text = pyvista.Text(printable(words))
        text.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
        text.position = x, y
        text_style(text.prop, size, colour, across)
        self._plotter.add_actor(text, reset_camera=False, render=False)

    def heading(self, title: str, phase: str, subject: str, alarming: bool) -> None:
        """Write the model's title, the phase (in red if `alarming`) and what is shown."""
        self.write(0.025, 0.962, title[:100], colour=colours.GREY)
        self.write(0.025, 0.922, phase, 28, colours.ALARM if alarming else colours.INK)
        self.write(0.025, 0.878, subject, 20)

    def colour_bar(self, bands: Bands) -> None:
        """Draw the bands of a contour plot along the foot of the picture."""
        edges = np.linspace(0.2, 0.8, len(bands.levels))
        if any(bands.labels):
            for left, right, colour in zip(edges, edges[1:], bands.colours, strict=False):
                self._box(left, 0.055, right, 0.078, colour)
            for edge, words in zip(edges, bands.labels, strict=True):
                self.write(edge, 0.035, words, across="center")

    def draw_key(self, entries: Sequence[tuple[str, str]]) -> None:
        """Draw a key (a legend) of names and colours along the foot of the picture."""
        start = 0.5 - 0.078 * min(len(entries), _KEY_COLUMNS)
        for index, (words, colour) in enumerate(entries):
            row, column = divmod(index, _KEY_COLUMNS)
            x, y = start + 0.156 * column, 0.075 - 0.03 * row
            self._box(x, y - 0.01, x + 0.018, y + 0.01, colour)
            self.write(x + 0.023, y, words[:20])

    def _box(self, left: float, bottom: float, right: float, top: float, colour: str) -> None:
        corners = np.array([[left, bottom, 0], [right, bottom, 0], [right, top, 0], [left, top, 0]])
        shares, mapper, actor = vtkCoordinate(), vtkPolyDataMapper2D(), vtkActor2D()
        shares.SetCoordinateSystemToNormalizedViewport()
        mapper.SetInputData(pyvista.PolyData(corners, faces=[4, 0, 1, 2, 3]))
        mapper.SetTransformCoordinate(shares)
        actor.SetMapper(mapper)
        actor.GetProperty().SetColor(pyvista.Color(colour).float_rgb)
        self._plotter.add_actor(actor, reset_camera=False, render=False)
