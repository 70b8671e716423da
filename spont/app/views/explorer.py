"""The list of all that the model holds, from which a form is opened and things are added."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, Literal, NamedTuple

from nicegui import ui

from spont.app.editing.keys import Key
from spont.app.editing.toml_text import value_at
from spont.app.views.form import is_within
from spont.app.views.widgets import box, icon_button, text_button
from spont.model.base.keys import Location
from spont.post.drawing.colours import material_colour

_ALWAYS_LISTED = "materials", "ground", "plates", "anchors", "struts", "loads", "phases"


class Row(NamedTuple):
    """A line of the list: a heading, a heading with a button to add, a form, or a further table."""

    kind: Literal["heading", "group", "item", "more", "more group"]
    words: str
    location: Location = ()
    colour: str = ""


def explorer_rows(root: Key, chosen: Location) -> list[Row]:
    """List the usual tables, and the others once they are in use."""
    materials = [*root.children["materials"].children]

    def item(words: str, location: Location, material: Any = None) -> Row:
        colour = material_colour(materials.index(material)) if material in materials else ""
        return Row("item", words, location, colour)

    def group(key: Key) -> Iterator[Row]:
        yield Row("group", name := str(key.location[-1]), key.location)
        for own, entry in key.children.items():
            material = own if name == "materials" else value_at(entry.value, ("material",))
            title = value_at(entry.value, ("name",)) or material or "?"
            yield item(
                own if isinstance(own, str) else f"{own + 1}  {title}", entry.location, material
            )

    rows, others = [item("title", ())], [Row("heading", "other tables")]
    for name, key in root.children.items():
        if key.kind == "word":
            continue
        if name not in _ALWAYS_LISTED and key.value is None and key.location != chosen:
            words = f"{name}: {key.words[0].split(';')[0]}"
            others.append(Row("more group" if is_group(key) else "more", words, key.location))
        elif is_group(key):
            rows += group(key)
        elif name == "ground":
            rows += [Row("heading", "ground and water"), item("ground", key.location)]
            rows += group(layers) if is_group(layers := key.children["layers"]) else []
        else:
            others.append(item(str(name), key.location))
    return rows + others


def explorer(
    rows: list[Row], choose: Callable[[Location], Any], add: Callable[[Location], Any]
) -> dict[Location, ui.element]:
    """Add the rows to the page, and give the button of each form."""
    buttons: dict[Location, ui.element] = {}
    for row in rows:
        if row.kind in ("heading", "group"):
            with box("across centred group"):
                ui.label(row.words).classes("fills")
                if row.kind == "group":
                    icon_button("add", f"Add to {row.words}", partial(add, row.location), "xs")
        elif row.kind == "item":
            with text_button(row.words, "item", partial(choose, row.location)) as button:
                buttons[row.location] = button
                if row.colour:
                    box("swatch").style(f"background: {row.colour}").move(button, 0)
    with text_button("more…", "item quiet", lambda: None), ui.menu():
        for row in (row for row in rows if row.kind.startswith("more")):
            action = partial(choose if row.kind == "more" else add, row.location)
            ui.menu_item(row.words, action).props("dense")
    return buttons


def is_group(key: Key) -> bool:
    """Say whether a key holds tables that are each listed, and have a form of their own."""
    is_reference = key.kind == "entries" and isinstance(value_at(key.value, ("file",)), str)
    return key.kind in ("entries", "list") and key.entry(0).kind == "table" and not is_reference


def owner(root: Key, location: Location) -> Location:
    """Give the entry of the list whose form has the field at a location."""
    is_layer = is_within(location, ("ground", "layers")) and len(location) > 2
    found = Key.at(root.tables, location[: 3 if is_layer else 2]).location
    holder = Key.at(root.tables, found[:-1])
    if len(found) > 1 and not is_group(holder):
        return found[:1]
    return () if Key.at(root.tables, found).kind == "word" else found
