"""Scenes as files and windows. VTK crashes where it cannot render, so it has its own process."""

import io
import os
import sys
import warnings
from pathlib import Path
from typing import Any

from numpy.typing import NDArray
from PIL import Image, ImageOps
from PIL.PngImagePlugin import PngInfo

from spont.child_process import ChildDied, started
from spont.post import files
from spont.post.scenes.series import Frame, SceneSeries

_ADVICE = "on Debian or Ubuntu, install libegl1, libegl-mesa0 and libgl1-mesa-dri"
_FRAME_TIME, _LAST_FRAME_TIME = 900, 2500  # ms


class CannotRender(ImportError):
    """This machine cannot show 3D graphics."""


def save_picture(series: SceneSeries, phase: str | int | None, path: Path) -> Path:
    """Save one phase as a PNG file, which is flat if this machine cannot render 3D."""
    files.claim(path, ".png")
    series.check(phase)
    stream, notes = io.BytesIO(), PngInfo()
    notes.add_text("Software", files.MARK)
    _images(series, phase, every_phase=False)[0].save(stream, "PNG", pnginfo=notes)
    return files.store(path, stream.getvalue())


def save_animation(series: SceneSeries, path: Path) -> Path:
    """Save all phases as a GIF file, which is flat if this machine cannot render 3D."""
    files.claim(path, ".gif")
    stream, (first, *rest) = io.BytesIO(), _images(series, None, every_phase=True)
    times = [_FRAME_TIME] * len(rest) + [_LAST_FRAME_TIME]
    first.save(
        stream, "GIF", save_all=True, append_images=rest, duration=times, loop=0, comment=files.MARK
    )
    return files.store(path, stream.getvalue())


def show_window(series: SceneSeries, phase: str | int | None) -> None:
    """Open the viewer at a phase, and wait until the user closes it."""
    series.check(phase)
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys():
        raise CannotRender("there is no screen to open a window on; save a picture instead")
    try:
        with started(_open_window, series, phase) as closed:
            closed()
    except ChildDied as error:
        raise CannotRender(f"the 3D window failed ({error}); save a picture instead") from None


def _images(series: SceneSeries, phase: str | int | None, every_phase: bool) -> list[Image.Image]:
    try:
        with started(_render, series, phase, every_phase) as answer:
            return [Image.fromarray(pixels) for pixels in answer()]
    except (ChildDied, ImportError):
        words = f"this machine cannot render 3D, so one section is drawn flat; {_ADVICE}"
        warnings.warn(words, RuntimeWarning, stacklevel=4)
    frames = series.construction() if every_phase else [series.frame(phase)]
    images = [_flat(series, frame) for frame in frames]
    height = max(image.height for image in images)
    return [ImageOps.expand(image, (0, 0, 0, height - image.height), "white") for image in images]


def _flat(series: SceneSeries, frame: Frame) -> Image.Image:
    from spont.post.drawing.quantities import find_quantity
    from spont.post.figures.fields import fields_figure

    view, stream = series.views.of(frame.sections[0].phase, series.section), io.BytesIO()
    quantity = find_quantity(frame.quantity, view) or "materials"
    page = fields_figure(view, [quantity], frame.window, frame.scale)
    page.finish(view.title, bool(view.failure)).savefig(stream, format="png")
    return Image.open(stream).convert("RGB")


def _render(series: SceneSeries, phase: str | int | None, every_phase: bool) -> list[NDArray[Any]]:
    from spont.post.scenes.viewer import render

    return render(series, phase, every_phase)


def _open_window(series: SceneSeries, phase: str | int | None) -> None:
    from spont.post.scenes.viewer import open_window

    open_window(series, phase)
