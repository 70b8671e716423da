"""Add, rename, copy, move and remove the entries of the model's list."""

from collections.abc import Callable
from functools import partial

from nicegui import ui

from spont.app.editing.keys import Key
from spont.app.editing.moving import swapped
from spont.app.editing.renaming import can_be_renamed, renamed, taken_names
from spont.app.editing.toml_text import NotEditable, parsed, value_at, with_value
from spont.app.views.widgets import icon_button
from spont.model.base.keys import Location, key_of


class Entries:
    """`change` makes a change to the text, and then opens the form at a location."""

    def __init__(
        self, text: Callable[[], str], change: Callable[[Callable[[str], str], Location], None]
    ) -> None:
        self._text, self._change = text, change
        self._dialogs = ui.element("div").classes("hidden")  # it outlives every form

    def add(self, group: Key, chosen: Location) -> None:
        """A new phase or layer comes after the one that is open, or else last."""
        if group.kind == "entries":
            return self._ask_name(group, f"New in {group.location[-1]}", _with_entry(group, {}))
        count = len(group.children)
        place, value = int(chosen[-1]) + 1 if chosen[:-1] == group.location else count, {}
        if "name" in group.entry(0).children:
            taken = [value_at(entry.value, ("name",)) for entry in group.children.values()]
            names = (f"phase {number}" for number in range(place + 1, count + place + 2))
            value["name"] = next(name for name in names if name not in taken)
        added = partial(with_value, path=(*group.path, place), value=value, insert=True)
        return self._change(added, (*group.location, place))

    def buttons(self, key: Key) -> None:
        """Add those that suit the table whose form is open."""
        if key.location in ((), ("ground",)) or key.value is None:
            return
        group, own = Key.at(key.tables, key.location[:-1]), key.location[-1]
        if isinstance(own, int):
            words = ("up", "down") if key.location[0] == "ground" else ("earlier", "later")
            for place, icon, way in zip((own - 1, own + 1), ("up", "down"), words, strict=True):
                moved = partial(swapped, location=group.location, first=min(own, place))
                move = partial(self._change, moved, (*group.location, place))
                button = icon_button(f"arrow_{icon}ward", f"Move {way}", move)
                button.set_enabled(place in group.children)
        elif can_be_renamed(key.location) and isinstance(key.value, dict):
            rename = partial(
                self._ask_name,
                group,
                f"Rename {own}",
                lambda text, name: renamed(text, key.location, name),
                own,
            )
            icon_button("edit", "Rename", rename)
            icon_button("content_copy", "Copy", partial(self._copy, group, own))
        icon_button("delete", "Remove", partial(self._remove, key))

    def _copy(self, group: Key, name: str) -> None:
        self._ask_name(group, f"Copy {name}", _with_entry(group, group.entry(name).value.unwrap()))

    def _remove(self, key: Key) -> None:
        ui.notify(f"{key_of(*key.location)} is removed. Undo brings it back.")
        # With the next entry's form open, a double click would remove that too.
        self._change(lambda text: with_value(text, key.path, None), ())

    def _ask_name(
        self, group: Key, title: str, change: Callable[[str, str], str], name: str = ""
    ) -> None:
        def take() -> None:
            own = field.value.strip()
            try:
                if not own or own in taken_names(parsed(self._text()), str(group.location[0])):
                    raise NotEditable("That name is taken." if own else "Give it a name.")
                change(self._text(), own)
            except NotEditable as error:
                field.error = str(error)
                return
            dialog.close()
            self._change(lambda text: change(text, own), (*group.location, own))

        with self._dialogs, ui.dialog(value=True) as dialog, ui.card().style("width: 360px"):
            ui.label(title).classes("heading")
            field = ui.input("Name", value=name, validation={}).props("autofocus outlined dense")
            field.style("width: 100%").on("keydown.enter", take)
            field.on("focus", js_handler="event => event.target.select?.()")
            with ui.row():
                ui.button("OK", on_click=take).props("unelevated")
                ui.button("Cancel", on_click=dialog.close).props("flat")
        dialog.on("hide", dialog.delete)


def _with_entry(group: Key, value: object) -> Callable[[str, str], str]:
    return lambda text, name: with_value(text, (*group.path, name), value)
