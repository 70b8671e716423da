"""The model: its list, its section, and the form or the text that changes it."""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any

from nicegui import background_tasks, events, ui

from spont.app.editing.keys import Key
from spont.app.editing.renaming import is_a_name, with_name
from spont.app.editing.toml_text import NotEditable, parsed, value_at, with_value
from spont.app.job import Job, words_of
from spont.app.tasks import section
from spont.app.tasks.section import Message, Sketch
from spont.app.views.entries import Entries
from spont.app.views.explorer import explorer, explorer_rows, owner
from spont.app.views.form import Form
from spont.app.views.importing import import_dialog
from spont.app.views.picture import overlaid
from spont.app.views.widgets import Part, PhaseStrip, box, refusal_shown
from spont.child_process import ChildDied
from spont.model.base.keys import Location, key_of

_PAUSE = 0.5  # s without typing, before the model is meshed and checked in full
_WAITS = "Saved. It is checked for warnings when the calculation has ended."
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
        self._checked: tuple[int, str | None] | None = None  # the file's version, and the hash
        self._form: Form | None = None
        self._entries = Entries(lambda: self._file.text, self._change_entry)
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
                self._file.text,
                language="TOML",
                theme="githubLight",
                line_wrapping=True,
                on_change=self._on_text,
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
            if is_a_name(key.location):
                return with_name(text, key, value)
            own = value(value_at(parsed(text), key.path)) if callable(value) else value
            return with_value(text, key.path, own)

        if key.location[0] == "phases" and is_a_name(key.location):
            self._phase = key.location[:-1]  # it is no longer found by its name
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
        number, index, value = event.args
        drawing = self._drawn.drawing if number == self._drawings else None
        if drawing is not None:
            self._choose_drawn(drawing.handles[index].location)
        if value is None:  # it was only clicked
            return
        self._drawings += 1  # the ring goes back, if the file stays as it is
        if drawing is not None and self._drawn_version == self._file.version:
            self._edit(partial(drawing.handles[index].moved, value=value))
        else:  # its place may be another's
            ui.notify("Nothing was moved, as the section was being drawn anew. Drag it again.")
            self._redraw()

    def _add(self, location: Location) -> None:
        self._entries.add(Key.at(self._file.tables, location), self._chosen)

    def _change_entry(self, change: Callable[[str], str], then: Location) -> None:
        def change_and_choose(text: str) -> str:
            new, self._chosen = change(text), then
            self._phase = then if then[:1] == ("phases",) else self._phase
            return new

        self._edit(change_and_choose)
        self._tabs.set_value(_FORM)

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
            self._list_length = self._length_of_list()
            with box("across centred").style("gap: 2px"):
                ui.label(key_of(*key.location) or "The job").classes("heading cut fills")
                self._entries.buttons(key)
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
            # The same picture stays on the page, as a ring in it may be being dragged.
            self._drawings += (found, version) != (self._drawn, self._drawn_version)
            self._drawn, self._drawn_version = found, version
            self._title.set_text(found.title)
            self._strip.show(dict.fromkeys(found.phases, ""), found.phase, {})
        if not is_new:
            return self._show_findings()
        if self._checked == (version, found.model_hash):  # so its warnings stay during a run
            return self._show_findings()
        self._messages, self._checked = found.errors, None
        if count := len(found.errors):
            stale = "" if found.drawing else " The section is then drawn again."
            errors = f"{count} errors" if count > 1 else "the error"
            return self._show_findings(f"Correct {errors} below before you run the model.{stale}")
        if self.sketch is not None:
            background_tasks.create(self._check(version, found.model_hash))
        return self._show_findings(_WAITS if self._job.running else "Saved. Checking…")

    async def _check(self, version: int, model_hash: str | None) -> None:
        await asyncio.sleep(_PAUSE)
        file, worker = self._file, self._job.workers.calculating
        if version != file.version or self._picture.is_deleted:
            return
        if self._job.running:  # the model is read again when that ends
            self._show_findings(_WAITS)
            return
        try:
            try:
                messages, mesh = await worker.call(section.check, file.path, file.text)
            except ChildDied:  # Stop may have hit this in place of the run that waited for it
                messages, mesh = await worker.call(section.check, file.path, file.text)
        except Exception as error:
            messages, mesh = [Message("bad", (), words, words) for words in words_of(error)], ""
        if version == file.version and not self._picture.is_deleted:
            self._messages, self._checked = messages, (version, model_hash) if mesh else None
            self._show_findings(
                f"Saved, and ready to run: {mesh}." if mesh else "It cannot run yet."
            )
