"""What joins the sections in 3D: the wall, and the waling along it."""

from collections.abc import Sequence

import numpy as np
import pyvista

from spont.model.model import plate_of
from spont.post.drawing import colours, patterns
from spont.post.drawing.number_text import short
from spont.post.drawing.symbols import Pen, waling_place
from spont.post.drawing.view import View, section_borders
from spont.post.scenes.canvas_3d import Canvas3D
from spont.results.records import WalingResult


def draw_wall_and_waling(
    canvas: Canvas3D, sections: Sequence[View], waling: WalingResult | None, times: float
) -> str:
    """Draw the wall and the bent waling, and give the words to add to the heading.

    `times` is the magnification of a deformed mesh, and 0 in other pictures.
    """
    site, model = sections[0].site, sections[0].site.model
    assert model.waling is not None
    name, borders = plate_of(model, model.waling), section_borders(model)
    wall, place = site.geometry.plates[name], waling_place(site)
    digs = [x for phase in model.phases for dig in phase.excavate for x, _ in dig.floor]
    canvas.toward_pit = -1.0 if digs and np.mean(digs) < place[0] else 1.0
    for view, start, end in zip(sections, borders, borders[1:], strict=False):
        behind = canvas.window.left if canvas.toward_pit > 0 else canvas.window.right
        over = np.array([[behind, canvas.window.top + 2.5 * canvas.arrow]])
        canvas.write(canvas.placed(over, (start + end) / 2)[0], (view.section or "")[:12])
        if (plate := view.plates.get(name)) is not None:
            line = (
                np.column_stack([plate.x + times * plate.ux, plate.y + times * plate.uy])
                if times
                else wall
            )
            lower, count = np.arange(len(line) - 1)[:, None], len(line)
            triangles = np.vstack(
                [lower + np.array(corners) for corners in ((0, 1, count), (1, count + 1, count))]
            )
            z = np.repeat([start, end], count)
            canvas.fill(np.vstack([line, line]), triangles, z, color=colours.GREY, opacity=0.15)
    if waling is None:
        return ""
    own = times or patterns.exaggeration(2 * float(np.abs(waling.ux).max()), canvas.window)
    s, first = np.unique(waling.s, return_index=True)
    path = canvas.placed(place + np.outer(own * waling.ux[first], [1, 0]), s)
    beam = pyvista.lines_from_points(path).tube(radius=canvas.arrow / 4)
    canvas.plotter.add_mesh(
        beam, color=colours.RED, smooth_shading=True, reset_camera=False, render=False
    )
    canvas.draw_in_space(
        Pen(colours.INK, 0.6), canvas.placed(np.array([place, place]), s[[0, -1]])[None]
    )
    return "" if times else f". The waling's movement is drawn {short(own)} times"
