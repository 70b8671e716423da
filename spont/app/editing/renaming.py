"""Rename a material, a member, a phase or a section, and all that refers to it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import tomlkit

from spont.app.editing.keys import MEMBERS, Key
from spont.app.editing.spans import Spans, replaced
from spont.app.editing.toml_text import NotEditable, parsed, value_at, with_quotes, with_value
from spont.model.base.keys import Location, folded


class _Uses(NamedTuple):
    """Paths without their places in lists, where * is any name and `phases` has `then` too."""

    tables: str  # in which the name is a key
    values: str
    files: str = ""  # which may have the name too


_SOIL = "phases.materials phases.pore_pressure"  # a region comes before a material of its name
_MATERIAL = _Uses(
    "materials hand.bed",
    "ground.layers.material regions.*.material phases.materials.*",
    "materials.file ground.layers.file mesh.file",
)
_MEMBER = _Uses(
    f"{' '.join(MEMBERS)} phases.prestress phases.properties phases.temperature design.plates "
    "design.slabs design.anchors design.struts design.walings measured.*.supports measured.*.ux",
    "phases.activate phases.deactivate phases.limit_load initial.activate waling.plate "
    "anchors.*.plate anchors.*.to anchors.*.to.plate struts.*.plate struts.*.to struts.*.to.plate",
    "measured.file mesh.file",
)
_PHASE = _Uses("measured", "phases.after")
_SECTION = _Uses("", "phases.sections phases.each phases.ultimate.section")


def _plain(text: str) -> Any:
    return parsed(text, as_written=False)


def can_be_renamed(location: Location) -> bool:
    """Say whether it is that of a material or a member."""
    return len(location) == 2 and location[0] in ("materials", *MEMBERS)


def taken_names(tables: Any, table: str) -> list[str]:
    """List the names that a new entry of a table must not have."""
    rivals = [table, *MEMBERS * (table in MEMBERS)]
    names = [str(name) for own in rivals for name in Key.at(tables, (own,)).children]
    if table in MEMBERS and (waling := Key.at(tables, ("waling",))).value is not None:
        names += ["waling", *map(str, waling.children["struts"].children)]
    return names


def renamed(text: str, location: Location, new: str) -> str:
    """Give a material or a member another name."""
    tables, table, old = _plain(text := with_quotes(text)), str(location[0]), str(location[1])
    other = {"materials": "regions", "regions": "materials"}.get(table)
    if new in [*taken_names(tables, table), *(Key.at(tables, (other,)).children if other else ())]:
        raise NotEditable("That name is taken.")
    uses, spans = _MATERIAL if table == "materials" else _MEMBER, Spans(text)
    for path, place in spans.values.items():
        if _is_among(path, uses.files):
            advice = "Rename it there, and under File text."
            raise NotEditable(f"The name may also be used in {text[place]}. {advice}")
    if table == "regions" or (other and old not in Key.at(tables, (other,)).children):
        uses = uses._replace(tables=f"{uses.tables} {_SOIL}")
    return _followed(text, uses, {old: new})


def is_a_name(location: Location) -> bool:
    """Say whether it is that of a phase's or a section's name."""
    return _is_among(location, "phases.name waling.sections.name")


def with_name(text: str, key: Key, new: str | None) -> str:
    """Set the name of a phase or a section. References follow, unless a name is used twice."""
    changed = with_value(text, key.path, new)
    before, after = _plain(text), _plain(changed)
    if key.location[0] == "waling" and new and isinstance(old := value_at(before, key.path), str):
        sections = Key.at(before, key.location[:2]).children.values()
        names = [section.children["name"].value for section in sections]
        if names.count(old) == 1 and new not in names:
            after = _plain(changed := _followed(changed, _SECTION, {old: new}))
    olds, news = Key.at(before).phase_names, Key.at(after).phase_names
    pairs = zip(olds, news, strict=True)
    following = {a: b for a, b in pairs if a and b and olds.count(a) == 1 and b not in olds}
    return _followed(changed, _PHASE, following) if following else changed


def _followed(text: str, uses: _Uses, names: dict[str, str]) -> str:
    spans, tables = Spans(text), _plain(text)

    def changes() -> Iterator[tuple[slice, str]]:
        for path, place in spans.keys:
            if path[-1] in names and _is_among(path[:-1], uses.tables):
                yield place, tomlkit.key(names[str(path[-1])]).as_string()
        for path, place in spans.values.items():
            old = value_at(tables, path)
            if isinstance(old, str) and old in names and _is_among(path, uses.values):
                yield place, tomlkit.string(names[old]).as_string()

    _plain(new := replaced(text, list(changes())))
    return new


def _is_among(path: Location, patterns: str) -> bool:
    own = [folded(part) for part in path if isinstance(part, str)]
    own = [own[0], *own[2:]] if own[:2] == ["phases", "then"] else own
    return any(
        len(parts := pattern.split(".")) == len(own)
        and all(part in ("*", name) for part, name in zip(map(folded, parts), own, strict=True))
        for pattern in patterns.split()
    )
