"""Find what CAD shows in a drawing's model space, and where."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from spont.model.base.errors import unusable
from spont.model.base.limits import MOST_ENTITIES, MOST_NESTING
from spont.model.io.dxf.curves import Points, is_curve
from spont.model.io.text import plain

# These could be taken for a part of a line, unlike text, dimensions and hatching.
_LIKE_LINES = "POLYLINE MLINE HELIX XLINE RAY TRACE 3DFACE REGION MESH ACAD_PROXY_ENTITY"


class Placed(NamedTuple):
    """A curve, with the matrix (4, 4) that takes it from its block to the model space."""

    curve: Any
    placement: Points
    clipped: bool  # by a block's boundary, so that CAD may show only a part


class _Within(NamedTuple):
    """What an entity inherits from the blocks that it is in."""

    layer: str
    placement: Points
    frozen: frozenset[str] = frozenset()  # those of their layers that are frozen
    clipped: bool = False
    depth: int = 0


class ModelSpace:
    """The curves of a drawing with its blocks written out, by layer in lower case.

    `names` has each layer's own spelling, `hidden` the layers that are off or frozen, and `unread`
    the kinds of the objects that may look like lines but are not read.
    """

    def __init__(self, document: Any, path: Path) -> None:
        self._path, self._count = path, 0
        self.curves: dict[str, list[Placed]] = defaultdict(list)
        self.unread: dict[str, set[str]] = defaultdict(set)
        self.names: dict[str, str] = {}
        layers = {_name(layer.dxf.name).casefold(): layer for layer in document.layers}
        self._frozen = {name for name, layer in layers.items() if layer.is_frozen()}
        self.hidden = self._frozen | {name for name, layer in layers.items() if layer.is_off()}
        self._add(document.modelspace(), _Within("0", np.eye(4)))

    def _add(self, entities: Iterable[Any], within: _Within) -> None:
        for entity in entities:
            self._tally(within)
            kind = entity.dxftype()
            if not (is_curve(entity) or kind in ("INSERT", *_LIKE_LINES.split())):
                continue
            name = within.layer if entity.dxf.layer == "0" else _name(entity.dxf.layer)
            layer = name.casefold()
            if entity.dxf.invisible:
                continue
            if kind == "INSERT":
                frozen = within.frozen | ({layer} & self._frozen)
                self._add_block(entity, within._replace(layer=name, frozen=frozen))
            elif within.frozen - {layer}:  # a frozen block hides all that is in it
                continue
            elif is_curve(entity):
                self.names[layer] = name
                self.curves[layer].append(Placed(entity, within.placement, within.clipped))
            else:
                self.unread[layer].add("polygon mesh" if kind == "POLYLINE" else kind)

    def _add_block(self, insert: Any, within: _Within) -> None:
        from ezdxf.xclip import XClip

        if (block := insert.block()) is None or block.block.is_xref:
            self.unread[within.layer.casefold()].add(f"external block '{insert.dxf.name}'")
            return
        clip = XClip(insert)
        clipped = within.clipped or (clip.has_clipping_path and clip.is_clipping_enabled)
        within = within._replace(clipped=clipped, depth=within.depth + 1)
        self._tally(within, insert.dxf.row_count * insert.dxf.column_count - 1)
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            placement = np.array(list(copy.matrix44().rows())) @ within.placement
            self._add(block, within._replace(placement=placement))

    def _tally(self, within: _Within, count: int = 1) -> None:
        self._count += count
        if self._count > MOST_ENTITIES or within.depth > MOST_NESTING:
            cause = f"has more than {MOST_ENTITIES:,} objects, or a block within itself"
            raise unusable(self._path, f"{cause}; save the section in a drawing of its own")


def _name(layer: str) -> str:
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    return plain(decode_dxf_unicode(layer)).strip()
