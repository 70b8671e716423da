"""A drawing on the page, under the shapes that page.js lets the user click, drag and point at."""

from html import escape

from spont.app.tasks.drawing import Drawing
from spont.app.views.widgets import as_image
from spont.model.base.keys import Location, key_of

_TALL = 0.7


def overlaid(
    drawing: Drawing, number: int = 0, chosen: Location = (), probe: int | None = None
) -> str:
    """Give it as SVG. Events name it by its `number`, or by `probe` if they ask for values."""
    (width, height), frame, window = drawing.size, drawing.frame, drawing.window
    across, up = frame.width / window.width, frame.height / window.height
    x0, y0 = window.left - frame.left / across, window.bottom + (height - frame.bottom) / up

    def on_page(point: tuple[float, float]) -> tuple[float, float]:
        return round((point[0] - x0) * across, 2), round((y0 - point[1]) * up, 2)

    parts = [f'<image href="{as_image(drawing.svg)}" width="{width}" height="{height}"/>']
    for index, target in enumerate(drawing.targets):
        lines = ("L".join("{} {}".format(*on_page(p)) for p in line) for line in target.lines)
        path, key = "".join(f"M{line}" for line in lines), escape(key_of(*target.location))
        kind = ("area" if target.is_area else "line") + " chosen" * (target.location == chosen)
        parts += [f'<path class="waits" d="{path}"/>'] * target.waits
        parts.append(
            f'<path data-target="{index}" data-key="{key}" class="{kind}" d="{path}">'
            f"<title>{key}{', not active in this phase' * target.waits}</title></path>"
        )
    # Rings may cover each other, so those of the open form lie on top.
    is_own = [bool(chosen) and own.location[: len(chosen)] == chosen for own in drawing.handles]
    for index, handle in sorted(enumerate(drawing.handles), key=lambda own: is_own[own[0]]):
        (x, y), key = on_page(handle.point), escape(key_of(*handle.location))
        parts.append(
            f'<circle data-handle="{index}" data-key="{key}" data-axes="{handle.axes}" r="1.05" '
            f'class="{"own" * is_own[index]}" data-bar="{[*(handle.bar or ())]}" '
            f'data-point="{[*map(float, handle.point)]}" cx="{x}" cy="{y}">'
            f"<title>Drag {key}</title></circle>"
        )
    marks = "" if probe is None else f' data-probe="{probe}"'
    # A tall picture of results scrolls, since its words would be too small to read if it fitted.
    marks += ' class="tall"' * (height > _TALL * width and not drawing.targets)
    return (
        f'<svg viewBox="0 0 {width} {height}" data-drawing="{number}"{marks} '
        f'data-origin="{[x0, y0, across, up]}">{"".join(parts)}'
        '<path class="guide"/><text class="reading"></text></svg>'
    )
