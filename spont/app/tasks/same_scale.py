"""Give the pictures of two runs one scale, so that the eye can compare them."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from spont.post.drawing.quantities import MECHANISM, require
from spont.post.drawing.scales import scale_of
from spont.post.drawing.view import View
from spont.post.drawing.window import around
from spont.post.figures.fields import FULL, fields_figure
from spont.post.figures.layout.canvas import Canvas
from spont.post.figures.layout.page import Page
from spont.post.figures.limits import mechanism_window


def fields_alike(views: Sequence[View], quantity: str, whole: bool) -> list[Figure]:
    """Draw a field in each view, with the same window, colours and lengths of arrows."""
    held = [require(quantity, view) for view in views]
    windows = [
        mechanism_window(view, own) if own.endswith(MECHANISM) else view.site.near
        for view, own in zip(views, held, strict=True)
    ]
    window = around(*([view.site.whole for view in views] if whole else windows))
    # A panel shows more than it is asked for, and the colours must cover all of that.
    seen = around(*(Canvas(Page(), FULL, view, window, "", 0).ground for view in views))
    scale = scale_of(quantity, views, around(window, seen))
    return [
        fields_figure(view, [own], window, scale).finish(view.title, bool(view.failure))
        for view, own in zip(views, held, strict=True)
    ]


def share_axes(figures: Sequence[Figure]) -> None:
    """Widen the axes of like diagrams to the same limits, or raise `LookupError`."""
    titles = {tuple(axes.get_title("left") for axes in figure.axes) for figure in figures}
    has_colours = any(axes.get_aspect() != "auto" for figure in figures for axes in figure.axes)
    if len(titles) > 1 or has_colours:
        raise LookupError("the pictures are not the same diagrams")
    for panels in zip(*(figure.axes for figure in figures), strict=True):
        x = np.ravel([axes.get_xbound() for axes in panels])
        y = np.ravel([axes.get_ybound() for axes in panels])
        for axes in panels:
            axes.set_xbound(x.min(), x.max())
            axes.set_ybound(y.min(), y.max())
