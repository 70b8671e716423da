"""Read lines from a DXF drawing of the section."""

import io
import logging
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from spont.diagnostics import Diagnostic
from spont.model.base.errors import ModelError, unusable
from spont.model.base.keys import listed, suggestion
from spont.model.base.limits import MOST_DRAWING_BYTES, MOST_POINTS
from spont.model.base.marks import Content
from spont.model.base.numerals import factor_to
from spont.model.base.values import NEAR
from spont.model.io.dxf.curves import Points, UncertainCurve, flattened
from spont.model.io.dxf.joining import Line, joined
from spont.model.io.dxf.model_space import ModelSpace
from spont.model.io.text import read_bytes, read_text
from spont.model.other_files import FileReference

_METRIC = {4: "mm", 5: "cm", 6: "m", 14: "dm"}  # by $INSUNITS
# Templates often declare a unit that the drawing is not made in. That shows in its size, in m.
_SMALLEST, _LARGEST = 2.0, 2000.0


class Drawing:
    """The curves in a drawing's model space by layer, with its blocks expanded."""

    def __init__(self, path: Path) -> None:
        self._path = path
        try:
            document, states_unit = _open(path)
            self._unit = _METRIC.get(document.header.get("$INSUNITS", 0)) if states_unit else None
            self._space = ModelSpace(document, path)
        except ModelError:
            raise
        except Exception as error:  # a damaged file fails anywhere in ezdxf
            raise self._damaged(error) from None

    @property
    def layers(self) -> list[str]:
        """The names of the layers that have lines."""
        return sorted(self._space.names.values())

    def line(self, reference: FileReference, content: Content) -> tuple[Line, list[Diagnostic]]:
        """Join one layer's curves into a line in metres, with warnings where it is not as drawn."""
        layer, unit = self._layer(reference.layer), reference.unit or self._unit
        if unit is None:
            raise ModelError.at("unit", f"is needed, as {self._path.name} states no metric one")
        scale = float(factor_to("m", unit))
        pieces = self._pieces(layer, scale)
        size, depth = (np.ptp(np.vstack(pieces), axis=0)[axes].max() for axes in ([0, 1], [2]))
        if reference.unit is None and not _SMALLEST * (unit != "m") <= size <= _LARGEST:
            cause = f"says that it is in {unit}, which makes '{layer}' {size:.6g} m across"
            raise ModelError.at("unit", f"is needed: {self._path.name} {cause}")
        if depth > NEAR:
            cause = "does not lie flat in the x–y plane; draw the section with y as level"
            raise ModelError.at("layer", f"'{layer}' {cause}")
        try:
            line, moves = joined(
                [[(x, y) for x, y, _ in piece.tolist()] for piece in pieces], content
            )
        except ValueError as error:
            raise ModelError.at("layer", f"'{layer}' in {self._path.name} {error}") from None
        return line, [*moves, *self._differences(layer)]

    def _layer(self, wanted: str | None) -> str:
        """CAD programs know a layer in any letter case."""
        space, file = self._space, self._path.name
        names = self.layers
        if wanted is None:
            found = [name for name in names if name.casefold() not in space.hidden] or names
        else:
            found = [name for name in names if name.casefold() == wanted.casefold()]
        if len(found) == 1:
            return found[0]
        if found:
            raise ModelError.at("layer", f"is needed; {file} has {listed(names)}")
        layers = space.unread if wanted is None else [wanted.casefold()]
        kinds = sorted({kind for layer in layers for kind in space.unread.get(layer, ())})
        others = f"; these objects are not read: {listed(kinds)}" if kinds else ""
        if wanted is None or not names:
            raise unusable(self._path, f"shows no lines in its model space{others}")
        cause = f"{file} shows no lines on a layer named '{wanted}'"
        raise ModelError.at("layer", cause + (others or suggestion(wanted, names)))

    def _differences(self, layer: str) -> Iterator[Diagnostic]:
        if layer.casefold() in self._space.hidden:
            cause = f"the layer '{layer}' is read, though it is off or frozen in the drawing"
            yield Diagnostic("drawing-layer-hidden", "", cause)
        if kinds := sorted(self._space.unread.get(layer.casefold(), ())):
            cause = f"these objects on the layer '{layer}' are not read: {listed(kinds)}"
            yield Diagnostic("drawing-objects-unread", "", f"{cause}; explode any that you need")

    def _pieces(self, layer: str, scale: float) -> list[Points]:
        pieces, count, where = [], 0, f"'{layer}' in {self._path.name}"
        for curve, placement, clipped in self._space.curves[layer.casefold()]:
            try:
                if clipped:
                    raise UncertainCurve("a line in a clipped block")
                points = flattened(curve, placement * scale)
            except UncertainCurve as error:
                cause = f"{where} has {error}; draw it as a plain polyline"
                raise ModelError.at("layer", cause) from None
            except Exception as error:
                raise self._damaged(error) from None
            pieces += [np.round(points, 6) + 0.0] if len(points) > 1 else []
            if (count := count + len(points)) > 2 * MOST_POINTS:
                cause = f"'{layer}' has more points than the limit of {MOST_POINTS:,}"
                raise ModelError.at("layer", cause)
        if not pieces:
            raise ModelError.at("layer", f"{where} has no length")
        return pieces

    def _damaged(self, error: Exception) -> ModelError:
        detail = f" ({str(error)[:80].strip()})" if str(error) else ""
        return unusable(self._path, f"cannot be read as a DXF drawing{detail}")


def _open(path: Path) -> tuple[Any, bool]:
    """Give the drawing, and whether it states a unit. ezdxf makes up a header if it has none."""
    from ezdxf.filemanagement import read, readfile

    log = logging.getLogger("ezdxf")
    if not log.handlers:
        log.addHandler(logging.NullHandler())
    content = read_bytes(path, MOST_DRAWING_BYTES)
    if content.startswith(b"AutoCAD Binary DXF"):
        return readfile(path), b"$INSUNITS\0" in content
    declared = re.search(rb"ANSI_(125\d|874|93[26]|949|950)", content)
    text, _ = read_text(path, MOST_DRAWING_BYTES, f"cp{int(declared[1])}" if declared else None)
    text = "\n".join(line.rstrip() for line in text.lstrip().split("\n"))
    return read(io.StringIO(text)), "\n$INSUNITS\n" in text
