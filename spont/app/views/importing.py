"""The dialog that takes lines from a DXF drawing, or layers from a soil table."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from nicegui import events, ui

from spont.app.editing.keys import Key
from spont.app.editing.new_files import IMPORTED, store_upload
from spont.app.editing.toml_text import NotEditable, parsed, with_value
from spont.app.guard import MOST_UPLOAD_BYTES
from spont.app.job import Job, words_of
from spont.app.tasks.calculations import drawing_layers
from spont.app.views.widgets import box, refusal_shown
from spont.model.base.keys import Location, key_of, location_of
from spont.model.base.limits import MEGABYTE

_NEW = {"a new plate": ("plates", "points"), "a new region": ("regions", "polygon")}
_AS_DRAWN = "as the drawing says"
# What a line takes the place of.
_REPLACED = {"points": ("x", "top", "toe"), "surface": ("x", "level")}


def import_dialog(job: Job, edit: Callable[[Callable[[str], str]], None]) -> None:
    """Ask for a file, copy it to the model's folder, and let the model refer to it."""

    async def on_upload(event: events.UploadEventArguments) -> None:
        with refusal_shown():
            path = store_upload(job.file.path.parent, event.file.name, await event.file.read())
            if path.suffix.lower() != ".dxf":
                edit(lambda text: _with_soil_table(text, path))
                dialog.close()
                return
            try:
                layers = await job.workers.drawing.call(drawing_layers, path)
            except Exception as error:
                raise NotEditable(" ".join(words_of(error))) from None
            with card.clear():
                choose_layers(path, layers)

    def choose_layers(path: Path, layers: list[str]) -> None:
        ui.label(f"What are the layers of {path.name}?").classes("heading")
        uses, fields = [*_NEW, *map(lambda at: key_of(*at), _lines(Key.at(job.file.tables)))], {}  # noqa: C417
        with box("down form scrolls").style("width: 100%; max-height: 60vh"):
            for layer in layers:
                with box("field"):
                    ui.label(layer).classes("key")
                    fields[layer] = ui.select(uses, clearable=True).props("dense outlined")
                    fields[layer].props.update({"aria-label": layer, "options-dense": True})
            with box("field"):
                ui.label("unit").classes("quiet")
                unit = ui.select([_AS_DRAWN, "m", "mm", "cm", "dm", "ft", "in"], value=_AS_DRAWN)
                unit.props("dense outlined options-dense")

        def take(text: str) -> str:
            for layer, field in fields.items():
                reference = {"file": path.name, "layer": layer}
                reference |= {} if unit.value == _AS_DRAWN else {"unit": unit.value}
                text = _with_line(text, field.value, reference) if field.value else text
            return text

        ui.button("Import", on_click=lambda: edit(take)).on_click(dialog.close).props("unelevated")

    with ui.dialog(value=True) as dialog, ui.card().style("width: 520px") as card:
        ui.label("Import a section or a soil table").classes("heading")
        ui.label(
            "A DXF drawing gives lines, each from a layer of its own. A CSV or Excel table gives "
            "the soil layers: the columns are material, top, and the materials' keys. The file is "
            "copied to the model's folder, and the model reads that copy from then on."
        )
        limit = f"The file must be DXF, CSV or xlsx, of at most {MOST_UPLOAD_BYTES // MEGABYTE} MB."
        ui.upload(
            label="Drop the file here, or click +",
            auto_upload=True,
            max_file_size=MOST_UPLOAD_BYTES,
            on_upload=on_upload,
            on_rejected=lambda: ui.notify(limit, type="negative"),
        ).props(f"flat bordered accept={','.join(IMPORTED)}").style("width: 100%")
    dialog.on("hide", dialog.delete)


def _lines(key: Key) -> list[Location]:
    """List the keys that can take a line from a drawing, in the tables that are there."""
    if key.takes_a_file and key.schema.get("unit") == "m" and "pore_pressure" not in key.location:
        return [key.location]
    nested = key.children.values() if key.value is not None else ()
    return [location for child in nested for location in _lines(child)]


def _with_line(text: str, use: str, reference: dict[str, Any]) -> str:
    if use in _NEW:
        (table, key), name = _NEW[use], reference["layer"]
        holder = Key.at(parsed(text), (table,))
        if name in holder.children:
            raise NotEditable(f"There is {key_of(table, name)} already; choose that in the list.")
        return with_value(text, (*holder.path, name), {key: reference})
    line = Key.at(parsed(text), location_of(use))
    for name in _REPLACED.get(str(line.location[-1]), ()):
        text = with_value(text, (*line.path[:-1], name), None)
    return with_value(text, line.path, reference)


def _with_soil_table(text: str, path: Path) -> str:
    """The blank job's material goes, if nothing was filled in."""
    for material in Key.at(parsed(text), ("materials",)).children.values():
        text = text if material.value else with_value(text, material.path, None)
    return with_value(text, Key.at(parsed(text), ("ground", "layers")).path, {"file": path.name})
