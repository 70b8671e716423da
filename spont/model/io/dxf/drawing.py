"""Read lines from a DXF drawing of the section."""

import io
import logging
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from spont.diagnostics import Diagnostic
from spont.model.base.errors import ModelError, unusable
from spont.model.base.keys import listed, suggestion
from spont.model.base.limits import MOST_DRAWING_BYTES, MOST_ENTITIES, MOST_NESTING, MOST_POINTS
from spont.model.base.marks import Content
from spont.model.base.numerals import factor_to
from spont.model.base.values import NEAR
from spont.model.io.dxf.joining import Line, joined
from spont.model.io.text import plain, read_bytes, read_text
from spont.model.other_files import FileReference

_CURVES = "LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"
_METRIC = {4: "mm", 5: "cm", 6: "m", 14: "dm"}  # by $INSUNITS
# Templates often declare a unit that the drawing is not made in. That shows in its size, in m.
_SMALLEST, _LARGEST = 2.0, 2000.0


class Drawing:
    """The curves in a drawing's model space by layer, with its blocks expanded."""

    def __init__(self, path: Path) -> None:
        self._path, self._count = path, 0
        self._layers: dict[str, list[Any]] = defaultdict(list)
        try:
            document = _open(path)
            self._unit = _METRIC.get(document.header.get("$INSUNITS", 0))
            for layer, curve in self._curves(document.modelspace(), "0", 0):
                self._layers[layer].append(curve)
        except ModelError:
            raise
        except Exception as error:  # a damaged file fails anywhere in ezdxf
            raise self._damaged(error) from None

    def line(self, reference: FileReference, content: Content) -> tuple[Line, list[Diagnostic]]:
        """Join one layer's curves into a line in metres, with a warning if a point was moved."""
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
            return joined([[(x, y) for x, y, _ in piece.tolist()] for piece in pieces], content)
        except ValueError as error:
            raise ModelError.at("layer", f"'{layer}' in {self._path.name} {error}") from None

    def _layer(self, wanted: str | None) -> str:
        """CAD programs know a layer in any letter case."""
        names = sorted({name.casefold(): name for name in self._layers}.values())
        found = [name for name in names if wanted is None or name.casefold() == wanted.casefold()]
        if not names:
            raise unusable(self._path, "has no lines in its model space")
        if len(found) == 1:
            return found[0]
        if wanted is None:
            raise ModelError.at("layer", f"is needed; {self._path.name} has {listed(names)}")
        cause = f"{self._path.name} has no lines on a layer named '{wanted}'"
        raise ModelError.at("layer", cause + suggestion(wanted, names))

    def _pieces(self, layer: str, scale: float) -> list[Any]:
        from ezdxf.path import make_path

        pieces, count = [], 0
        for name, curves in self._layers.items():
            for curve in curves if name.casefold() == layer.casefold() else ():
                try:
                    path = make_path(curve)
                    corners = np.array(path.control_vertices()).reshape(-1, 3) * scale
                    if not np.abs(corners).max(initial=0) <= 1e8:
                        raise ValueError("a coordinate is out of range")
                    # Chords stray from a curve by half the distance at which lines are joined.
                    sag = max(NEAR / 2, 1e-6 * np.ptp(corners, axis=0).max()) if len(path) else 1
                    points = np.array(list(path.flattening(sag / scale, segments=1))) * scale
                except Exception as error:
                    raise self._damaged(error) from None
                pieces += [np.round(points, 6) + 0.0] if len(points) else []
                if (count := count + len(points)) > 2 * MOST_POINTS:
                    cause = f"'{layer}' has more points than the limit of {MOST_POINTS:,}"
                    raise ModelError.at("layer", cause)
        if not pieces:
            raise ModelError.at("layer", f"'{layer}' in {self._path.name} has no length")
        return pieces

    def _curves(self, entities: Iterable[Any], outer: str, depth: int) -> Iterator[tuple[str, Any]]:
        for entity in entities:
            self._count += 1
            if self._count > MOST_ENTITIES or depth > MOST_NESTING:
                cause = f"has more than {MOST_ENTITIES:,} objects, or a block within itself"
                raise unusable(self._path, f"{cause}; save the section in a drawing of its own")
            if (kind := entity.dxftype()) not in (*_CURVES, "INSERT"):
                continue
            layer = outer if entity.dxf.layer == "0" else _name(entity.dxf.layer)
            if kind != "INSERT":
                yield layer, entity
            elif entity.block() is not None:
                yield from self._curves(entity.virtual_entities(), layer, depth + 1)

    def _damaged(self, error: Exception) -> ModelError:
        detail = f" ({str(error)[:80].strip()})" if str(error) else ""
        return unusable(self._path, f"cannot be read as a DXF drawing{detail}")


def _open(path: Path) -> Any:
    from ezdxf.filemanagement import read, readfile

    log = logging.getLogger("ezdxf")
    if not log.handlers:
        log.addHandler(logging.NullHandler())
    content = read_bytes(path, MOST_DRAWING_BYTES)
    if content.startswith(b"AutoCAD Binary DXF"):
        return readfile(path)
    declared = re.search(rb"ANSI_(125\d|874|93[26]|949|950)", content)
    text, _ = read_text(path, MOST_DRAWING_BYTES, f"cp{int(declared[1])}" if declared else None)
    return read(io.StringIO("\n".join(line.rstrip() for line in text.lstrip().split("\n"))))


def _name(layer: str) -> str:
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    return plain(decode_dxf_unicode(layer)).strip()
