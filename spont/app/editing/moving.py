"""Move an entry of a list, such as a phase or a layer, together with its comments."""

import re
import tomllib
from contextlib import suppress

from spont.app.editing.keys import Key
from spont.app.editing.spans import Spans, replaced
from spont.app.editing.toml_text import (
    AS_WRITTEN,
    NotEditable,
    parsed,
    value_at,
    with_quotes,
    with_value,
)
from spont.app.editing.typed_values import shown, typed
from spont.model.base.keys import Location

_COMMENT = re.compile(r"(?:[ \t]*,)?([ \t]*(?:#.*)?)$", re.MULTILINE)


def swapped(text: str, location: Location, first: int) -> str:
    """Let an entry of the list at a location change places with the next.

    Layers change their soils, and the levels between them stay.
    """
    entries = Key.at(parsed(text := with_quotes(text)), location)
    new = _swapped(text, entries.path, first)
    if location == ("ground", "layers"):
        for index in first, first + 1:
            top = Key.at(parsed(new), (*location, index, "top"))
            level = entries.children[index].children["top"].value
            new = with_value(new, top.path, typed(shown(level)))
    return new


def _swapped(text: str, path: Location, first: int) -> str:
    spans, paths = Spans(text), [(*path, first), (*path, first + 1)]
    pairs = [[spans.block(own) or spans.values[own] for own in paths]]
    ends = [_COMMENT.match(text, own.stop) for own in pairs[0]]
    if paths[0] in spans.values and all(ends):  # each ends a line, which may have a comment
        pairs.append([slice(*end.span(1)) for end in ends if end])
    changes = [change for a, b in pairs for change in ((a, text[b]), (b, text[a]))]
    entries = value_at(expected := tomllib.loads(text), path)
    entries[first : first + 2] = entries[first + 1], entries[first]
    with suppress(ValueError):
        if tomllib.loads(new := replaced(text, changes)) == expected:
            return new
    raise NotEditable(AS_WRITTEN)
