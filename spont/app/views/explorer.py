"""The list of all that the model holds, from which a form is opened and things are added."""

from collections.abc import Callable
from functools import partial
from typing import Any

from nicegui import ui

from spont.app.editing.keys import Key
from spont.app.editing.toml_text import value_at
from spont.app.tasks.section import Message
from spont.app.views.form import is_within
from spont.app.views.widgets import box, icon_button, text_button
from spont.model.base.keys import Location
from spont.post.drawing.colours import material_colour

_ALWAYS_LISTED = "materials", "ground", "plates", "anchors", "struts", "loads", "phases"


def explorer(
    root: Key,
    chosen: Location,
    messages: list[Message],
    choose: Callable[[Location], Any],
    add: Callable[[Key], Any],
) -> None:
    """List the usual tables, and the others once they are in use."""
    materials = [*root.children["materials"].children]

    def item(words: str, location: Location, material: Any = None) -> None:
        classes = "item" + " chosen" * (location == chosen)
        tones = [own.tone for own in messages if owner(root, own.location) == location]
        with text_button(words, classes, partial(choose, location)) as button:
            if material in materials:
                colour = material_colour(materials.index(material))
                box("swatch").style(f"background: {colour}").move(button, 0)
            if tones:
                ui.icon("error" if "bad" in tones else "warning", size="14px").classes(min(tones))

    def group(key: Key) -> None:
        name = str(key.location[-1])
        with box("across centred group"):
            ui.label(name).classes("fills")
            icon_button("add", f"Add to {name}", partial(add, key), "xs")
        for own, entry in key.children.items():
            material = own if name == "materials" else value_at(entry.value, ("material",))
            title = value_at(entry.value, ("name",)) or material or "?"
            words = own if isinstance(own, str) else f"{own + 1}  {title}"
            item(words, entry.location, material)

    item("title", ())
    tables = {name: key for name, key in root.children.items() if key.kind != "word"}
    used = [n for n, key in tables.items() if n in _ALWAYS_LISTED or key.value is not None]
    for name in used:
        if is_group(tables[name]):
            group(tables[name])
        elif name == "ground":
            ui.label("ground and water").classes("group")
            item("ground", ("ground",))
            if is_group(layers := tables[name].children["layers"]):
                group(layers)
    ui.label("other tables").classes("group")
    for name, key in tables.items():
        if name != "ground" and not is_group(key) and (name in used or chosen == key.location):
            item(str(name), key.location)
    with text_button("more…", "item quiet", lambda: None), ui.menu():
        for name, key in tables.items():
            if name not in used:
                action = partial(add, key) if is_group(key) else partial(choose, key.location)
                ui.menu_item(f"{name}: {key.words[0].split(';')[0]}", action).props("dense")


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
