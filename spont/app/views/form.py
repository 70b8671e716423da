"""The form of one table of the model file, made from its keys in the schema."""

from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

from nicegui import ui

from spont.app.editing.keys import Key
from spont.app.editing.toml_text import value_at
from spont.app.editing.typed_values import shown, shown_points, typed, typed_points
from spont.app.tasks.section import Message
from spont.app.views.widgets import box, icon_button
from spont.model.base.keys import Location, key_of

_NESTED = "table", "entries", "list"
_ROOM = 26  # letters of a default that its field can show


class Setter(Protocol):
    """Writes a key's value to the file. Unless it is `typing`, the form is then made again."""

    def __call__(self, key: Key, value: Any, *, typing: bool = False) -> None:
        """None removes the key. A function gives the new value from the one in the file."""


class Form:
    """A field for each key within `key`. `opened` has the nested tables that are open."""

    def __init__(self, key: Key, write: Setter, opened: set[Location]) -> None:
        self._write, self._opened, self._top = write, opened, key.location
        self._places: dict[Location, tuple[ui.element, ui.label]] = {}
        self._mark(key, box("hidden"))
        self._contents(key)

    def show(self, messages: list[Message]) -> None:
        """Put each message at the field that it concerns, or at the nearest table around that."""
        found: dict[Location, list[Message]] = {place: [] for place in self._places}
        for message in messages:
            own = _plain(message.location)
            place = next((own[:n] for n in range(len(own), 0, -1) if own[:n] in found), None)
            if place is not None and is_within(message.location, self._top):
                found[place].append(message)
        for place, (field, label) in self._places.items():
            tone = min((message.tone for message in found[place]), default="")
            label.set_text("\n".join(_words(message, place) for message in found[place]))
            label.classes(replace=f"message {tone}" if tone else "hidden")
            field.classes(remove="has-bad", add="has-bad" if tone == "bad" else None)

    def _mark(self, key: Key, field: ui.element) -> None:
        self._places[_plain(key.location)] = field, ui.label().classes("hidden")

    def _contents(self, key: Key) -> None:
        for name, child in key.children.items():
            is_listed = not key.location or child.location == ("ground", "layers")
            if not is_listed or child.kind not in _NESTED:  # else it has a form of its own
                title = name if isinstance(name, str) else str(name + 1)
                self._key(child, title, removable=key.kind in ("entries", "list"))
        if key.kind == "entries":
            self._adder(key)
        elif key.kind == "list":
            self._button("Add one", lambda: self._write(key, _with_another))
        elif key.repeats:
            self._button("Add another", lambda: self._write(key, _with_another))

    def _key(self, key: Key, title: str, removable: bool) -> None:
        if key.kind in _NESTED:
            self._nested(key, title, key.words[0])
            return
        with box("field") as field:
            field.props["data-key"] = key_of(*key.location)
            ui.label(title).classes("key")
            self._input(key).props["aria-label"] = title
            if removable:
                icon_button("close", f"Remove {title}", lambda: self._write(key, None))
            if meaning := _help(key):
                ui.label(meaning).classes("help")
            self._mark(key, field)
        if key.kind == "option" and key.value:
            self._nested(key, f"{title}: settings", "", is_setting=True)

    def _nested(self, key: Key, title: str, meaning: str, is_setting: bool = False) -> None:
        """Its fields are made when it is opened, as a phase can hold phases without end."""
        filled = isinstance(key.value, dict | list)
        panel = ui.expansion(title, caption=meaning or None).props("dense")
        panel.props["data-key"] = key_of(*key.location)

        def fill() -> None:
            (self._opened.add if panel.value else self._opened.discard)(key.location)
            if panel.value and not panel.default_slot.children:
                with panel, box("down within"):
                    self._contents(key)
                    if not is_setting:
                        self._button(f"Remove {title}", lambda: self._write(key, None))

        if not is_setting:
            self._mark(key, panel)
        panel.on_value_change(fill)
        panel.set_value(filled or key.location in self._opened)

    def _input(self, key: Key) -> ui.element:
        _, unit, default = key.words
        value = key.value.unwrap() if hasattr(key.value, "unwrap") else key.value
        field: ui.input | ui.select | ui.textarea
        if key.kind in ("flag", "option"):
            usual = key.schema.get("default") is True
            now = usual if value is None else value is not False

            def flag(event: Any) -> None:
                has_default = "default" in key.schema or key.kind == "option"
                self._write(key, None if has_default and event.value == usual else event.value)

            if key.kind == "flag" and "default" not in key.schema:  # it is as before, if not given
                options = {True: "true", False: "false"}
                stated = value if isinstance(value, bool) else None
                field = ui.select(options, value=stated, on_change=flag, clearable=True)
                return field.props("dense outlined options-dense")
            return ui.checkbox(value=now, on_change=flag).props("dense")
        if key.kind == "choice":
            given = [value] * isinstance(value, str | int)
            field = ui.select([*dict.fromkeys(key.choices + given)], clearable=True)
            field.value = given[0] if given else None
            field.props["display-value"] = str(value or default)
            field.props("options-dense")
            field.classes("quiet-value" * (value is None))
            field.on_value_change(lambda event: self._write(key, event.value))
        elif key.kind == "names":
            names = [*map(str, value if isinstance(value, list) else [value] * bool(value))]
            options = [*dict.fromkeys(key.choices + names)]  # type: ignore[assignment]
            field = ui.select(options, value=names, multiple=True, new_value_mode="add-unique")
            field.props("use-chips options-dense")
            field.on_value_change(lambda event: self._write(key, event.value or None, typing=True))
        else:
            read: Callable[[str], Any] = {"word": _word, "points": typed_points}.get(
                key.kind, typed
            )
            if key.kind == "points":
                field = ui.textarea(value=shown_points(key.value)).props("autogrow rows=1")
                default = default or "x, y on each line"
            else:
                field = ui.input(value=shown(key.value))
                _offer(field, key.choices, field.set_value)
            field.props.update(placeholder=default, suffix=unit, spellcheck="false")
            field.on_value_change(lambda event: self._write(key, read(event.value), typing=True))
        return field.props("dense outlined")

    def _adder(self, key: Key) -> None:
        unused = [name for name in key.choices if name not in key.children]
        with box("field"):
            ui.label("add").classes("quiet")
            name = ui.input(placeholder="a name, then Enter")
            name.props("dense outlined").props["aria-label"] = f"New in {key_of(*key.location)}"

            def add(chosen: str = "") -> None:
                if (own := chosen or name.value.strip()) and own not in key.children:
                    self._add(key, own)

            _offer(name, unused, add)
            name.on("keydown.enter", lambda: add())
            icon_button("add", f"Add to {key_of(*key.location)}", lambda: add())

    def _add(self, key: Key, name: str) -> None:
        entry = key.entry(name)
        self._write(entry, {} if entry.kind == "table" else "")

    @staticmethod
    def _button(words: str, action: Callable[[], None]) -> None:
        ui.button(words, on_click=action).props("flat dense size=sm").style("align-self: start")


def _help(key: Key) -> str:
    meaning, _, default = key.words
    if key.takes_a_file and isinstance(file := value_at(key.value, ("file",)), str):
        return f"{meaning}. The values are read from {file}, so change them there."
    if len(default) <= _ROOM:
        return meaning
    return f"{meaning}. {'It is' if default.startswith('required') else 'Default:'} {default}"


def _offer(field: ui.input, names: list[Any], take: Callable[[str], Any]) -> None:
    """Add a list to choose from. Completion as one types would turn "clay" into "clay_soft"."""
    if not names:
        return

    def fill() -> None:
        with menu.clear():
            for name in map(str, names):
                ui.menu_item(name, partial(take, name)).props("dense")

    with field.add_slot("append"), icon_button("arrow_drop_down", "Choose", fill) as button:
        menu = ui.menu().props("max-height=50vh")
    button.props("tabindex=-1")


def is_within(location: Location, table: Location) -> bool:
    """Say whether a location is a table's own, or lies in it."""
    return location[: len(table)] == table


def _plain(location: Location) -> Location:
    """One dig may be written with or without a list around it."""
    return tuple(part for part in location if part != 0)


def _words(message: Message, place: Location) -> str:
    inner = key_of(*_plain(message.location)[len(place) :])
    return f"{inner}: {message.cause}" if inner else message.cause


def _word(text: str) -> str | None:
    return text.strip() or None


def _with_another(tables: Any) -> list[Any]:
    own = [] if tables is None else tables.unwrap()
    return [*(own if isinstance(own, list) else [own]), {}]
