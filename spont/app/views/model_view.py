"""The model: its list, its section, and the form or the text that changes it."""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any

from nicegui import background_tasks, events, ui

from spont.app.editing.keys import Key
from spont.app.editing.toml_text import NotEditable, parsed, value_at, with_value
from spont.app.job import Job, words_of
from spont.app.tasks import section
from spont.app.tasks.section import Message, Sketch
from spont.app.views.explorer import explorer, explorer_rows, owner
from spont.app.views.form import Form
from spont.app.views.importing import import_dialog
from spont.app.views.picture import overlaid
from spont.app.views.widgets import Part, PhaseStrip, box, icon_button, refusal_shown
from spont.child_process import ChildDied
from spont.model.base.keys import Location, key_of

_PAUSE = 0.5  # s without typing, before the model is meshed and checked in full
_FORM, _TEXT = "Form", "File text"


class ModelView:
    """`sketch` is the latest, or None while the file has a change that is not yet drawn."""

    def __init__(self, job: Job) -> None:
        self._job, self._file, self._seen = job, job.file, job.file.version
        self.sketch: Sketch | None = None
        self._drawn, self._drawings = Sketch([]), 0  # the last that had a drawing, and their count
        self._drawn_version = -1
        self._chosen: Location = ()
        self._list_length: int | None = None
        self._phase: str | Location = ""
        self._opened: set[Location] = set()
        self._messages: list[Message] = []
        self._form: Form | None = None
        self._wanted, self._drawing = False, False
        self._lay_out()
        ui.on("pick", self._on_pick)
        ui.on("drag", self._on_drag)
        self._show_file()

    def _lay_out(self) -> None:
        self._list = Part("down side scrolls")
        with box("down fills"):
            with box("across centred bar"):
                self._title = ui.label().classes("heading cut")
                ui.label("Click a part to edit it, or drag a ring.").classes("quiet cut fills")
                self._whole = ui.checkbox("Whole model", on_change=self._redraw).props("dense")
                importing = partial(import_dialog, self._job, self._edit)
                ui.button("Import", icon="upload_file", on_click=importing).props("flat dense")
            self._picture = ui.html(sanitize=False).classes("picture fills section")
            self._strip, self._notes = PhaseStrip(self._choose_phase), box("down messages scrolls")
        with box("down editor") as self._editor:
            with ui.tabs().props("dense align=left") as tabs:
                tabs.value = ui.tab(_FORM).props["name"]
                ui.tab(_TEXT)
            tabs.on_value_change(self._show_editor)
            self._tabs, self._fields = tabs, box("down fills scrolls form")
            self._text = ui.codemirror(
                self._file.text, language="TOML", line_wrapping=True, on_change=self._on_text
            )

    def follow(self) -> None:
        """Show any change that this view did not make itself."""
        if self._seen != self._file.version:
            if self._list_length != self._length_of_list():  # its place may be another's now
                self._chosen = ()
            self._show_file()

    def _length_of_list(self) -> int | None:
        """Count the phases or the layers, if one of those is open."""
        if (root := self._root()) is None or not self._chosen or isinstance(self._chosen[-1], str):
            return None
        return len(Key.at(root.tables, self._chosen[:-1]).children)

    def read_again(self) -> None:
        """Draw and check it anew, as a table or a drawing that it refers to may have changed."""
        self.sketch = None
        self._redraw()

    def _show_file(self) -> None:
        self._seen = self._file.version
        self._show_editor()
        self._changed()

    def _changed(self) -> None:
        self._seen = self._file.version
        self._show_list()
        self.read_again()

    # Editing

    def _edit(self, change: Callable[[str], str], typing: object = None) -> None:
        with self._editor:  # the field that calls this may be gone before a refusal is shown
            with refusal_shown():
                self._file.edit(change, self._seen, typing)
                if typing is not None:
                    return self._changed()
            self._show_file()
        return None

    def _write(self, key: Key, value: Any, *, typing: bool = False) -> None:
        def change(text: str) -> str:
            own = value(value_at(parsed(text), key.path)) if callable(value) else value
            return with_value(text, key.path, own)

        self._edit(change, key.path if typing else None)

    def _on_text(self, event: events.ValueChangeEventArguments[str]) -> None:
        if event.value != self._file.text:
            with refusal_shown():
                self._file.retype(event.value, self._seen)
                self._changed()

    def _on_pick(self, event: events.GenericEventArguments) -> None:
        if event.args[0] == self._drawings and self._drawn.drawing is not None:
            self._choose_drawn(self._drawn.drawing.targets[event.args[1]].location)

    def _on_drag(self, event: events.GenericEventArguments) -> None:
        number, index, x, y, moved = event.args
        if number != self._drawings or self._drawn.drawing is None:
            return
        handle = self._drawn.drawing.handles[index]
        self._choose_drawn(handle.location)
        if moved and self._drawn_version == self._file.version:  # else its place may be another's
            value = {"x": x, "y": y, "xy": [x, y]}[handle.axes]
            self._edit(lambda text: with_value(text, handle.location, value))

    def _add(self, location: Location) -> None:
        """A new phase or layer comes after the one that is open, or else last."""
        group = Key.at(self._file.tables, location)
        if group.kind == "entries":
            return self._ask_name(group)
        count = len(group.children)
        after = self._chosen[-1] if self._chosen[:-1] == group.location else count - 1
        place, value = int(after) + 1, {}
        if "name" in group.entry(0).children:
            taken = [value_at(entry.value, ("name",)) for entry in group.children.values()]
            names = (f"phase {number}" for number in range(place + 1, count + place + 2))
            value["name"] = next(name for name in names if name not in taken)
        self._chosen = self._phase = (*group.location, place)
        return self._edit(lambda text: with_value(text, (*group.path, place), value, insert=True))

    def _ask_name(self, group: Key) -> None:
        def add() -> None:
            if not (name := field.value.strip()) or name in group.children:
                field.error = "That name is taken." if name else "Give it a name."
                return
            dialog.close()
            self._chosen = (*group.location, name)
            self._write(group.entry(name), {})

        with self._editor, ui.dialog(value=True) as dialog, ui.card():
            ui.label(f"New in {group.location[-1]}").classes("heading")
            field = ui.input("Name", validation={}).props("autofocus outlined dense")
            field.on("keydown.enter", add)
            ui.button("Add", on_click=add).props("unelevated")
        dialog.on("hide", dialog.delete)

    def _choose(self, location: Location, keep_phase: bool = False) -> None:
        if (root := self._root()) is not None:
            self._chosen = owner(root, location)
            self._tabs.set_value(_FORM)
            self._show_editor()
            self._fields.client.run_javascript(f"getHtmlElement({self._fields.id}).scrollTop = 0")
            self._show_findings()
            if self._chosen[:1] in (("phases",), ("initial",)) and not keep_phase:
                self._phase = self._chosen
                self._redraw()

    def _choose_drawn(self, location: Location) -> None:
        """In a drawing of an older file, a place in a list may be that of another entry."""
        if self._drawn_version == self._file.version or int not in map(type, location):
            self._choose(location, keep_phase=True)

    def _remove(self, key: Key, title: str) -> None:
        self._chosen = ()  # or a double click would remove the next one too
        ui.notify(f"{title} is removed. Undo brings it back.")
        self._write(key, None)

    def _choose_phase(self, name: str) -> None:
        self._phase = name
        if self._tabs.value == _FORM:
            self._choose_drawn(self._drawn.phases[name])
        self._redraw()

    # Showing

    def _root(self) -> Key | None:
        try:
            return Key.at(self._file.tables)
        except NotEditable:
            return None

    def _show_editor(self) -> None:
        as_text, self._form = self._tabs.value == _TEXT, None
        self._editor.classes(replace="down editor" + " wide" * as_text)
        self._text.set_visibility(as_text)
        self._fields.set_visibility(not as_text)
        self._text.set_value(self._file.text)
        with self._fields.clear():
            try:
                key = Key.at(self._file.tables, self._chosen)
            except NotEditable as error:
                ui.label(str(error)).classes("bad")
                return
            if key.location != self._chosen:  # it has been removed
                key = Key.at(self._file.tables)
            self._chosen = key.location
            self._list_length, title = self._length_of_list(), key_of(*key.location) or "The job"
            title += f": {name}" if (name := value_at(key.value, ("name",))) else ""
            with box("across centred"):
                ui.label(title).classes("heading cut fills")
                if key.location and key.value is not None and key.location != ("ground",):
                    icon_button("delete", "Remove", partial(self._remove, key, title))
            ui.label(key.words[0]).classes("quiet")
            self._form = Form(key, self._write, self._opened)
            self._form.show(self._messages)

    def _show_list(self) -> None:
        root = self._root()
        rows = [] if root is None else explorer_rows(root, self._chosen)
        self._list.show(rows, partial(explorer, rows, self._choose, self._add))
        worst_last = sorted(self._messages, key=lambda own: own.tone == "bad")
        tones = {owner(root, own.location): own.tone for own in worst_last if root}
        self._list.mark(self._chosen, tones)

    def _show_findings(self, status: str | None = None) -> None:
        drawn = self._drawn
        self._show_list()
        if self._form is not None:
            self._form.show(self._messages)
        if drawn.drawing is not None:
            self._picture.set_content(overlaid(drawn.drawing, self._drawings, self._chosen))
        if status is None:
            return
        with self._notes.clear():
            ui.label(status).classes("quiet")
            for message in self._messages:
                line = ui.label(message.text).classes(f"link {message.tone}")
                line.on("click", partial(self._choose, message.location))

    def _redraw(self) -> None:
        """Changes that come while one is being drawn are drawn together afterwards."""
        self._wanted = True
        if not self._drawing:
            self._drawing = True
            background_tasks.create(self._draw())

    async def _draw(self) -> None:
        file, worker = self._file, self._job.workers.drawing
        while self._wanted and not self._picture.is_deleted:
            self._wanted, version, text = False, file.version, file.text
            try:
                found = await worker.call(
                    section.sketch, file.path, text, self._phase, self._whole.value
                )
            except Exception as error:
                found = Sketch([Message("bad", (), words, words) for words in words_of(error)])
            if not self._picture.is_deleted:
                self._show_sketch(found, version)
        self._drawing = False

    def _show_sketch(self, found: Sketch, version: int) -> None:
        is_new = self.sketch is None
        self.sketch = found if version == self._file.version else None
        self._picture.classes(replace="picture fills section" + " stale" * (found.drawing is None))
        if found.drawing is not None:
            self._drawn, self._drawings, self._drawn_version = found, self._drawings + 1, version
            self._title.set_text(found.phase)
            self._strip.show(dict.fromkeys(found.phases, ""), found.phase, {})
        if not is_new:
            return self._show_findings()
        self._messages, count = found.errors, len(found.errors)
        stale = "" if found.drawing else " The section is drawn again when they are mended."
        self._show_findings(f"{count} to mend before it can run.{stale}" if count else "Checking…")
        if not count and self.sketch is not None:
            background_tasks.create(self._check(version))
        return None

    async def _check(self, version: int) -> None:
        await asyncio.sleep(_PAUSE)
        file, worker = self._file, self._job.workers.calculating
        if version != file.version:
            return
        try:
            try:
                messages, mesh = await worker.call(section.check, file.path, file.text)
            except ChildDied:  # Stop may have hit this in place of the run that waited for it
                messages, mesh = await worker.call(section.check, file.path, file.text)
        except Exception as error:
            messages, mesh = [Message("bad", (), words, words) for words in words_of(error)], ""
        if version == file.version and not self._picture.is_deleted:
            self._messages = messages
            self._show_findings(
                f"Saved, and ready to run: {mesh}." if mesh else "It cannot run yet."
            )
