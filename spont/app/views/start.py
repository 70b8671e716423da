"""The first page, if there is no model file yet: start from a blank job or an example."""

import tomllib
from collections.abc import Callable
from functools import partial
from pathlib import Path

from nicegui import ui

from spont.app.editing.new_files import new_job, plain_name
from spont.app.editing.toml_text import NotEditable
from spont.app.views.widgets import box, refusal_shown, text_button
from spont.examples import STARTER, example, model_names
from spont.model.base.errors import ModelError


def start_page(folder: Path, wanted: Path | None, open_job: Callable[[Path], None]) -> None:
    """Offer a new file, which is the `wanted` one if there is any, and the files in the folder."""

    def open_file(path: Path) -> None:
        with refusal_shown():
            try:
                open_job(path)
            except ModelError as error:
                raise NotEditable(str(error)) from None
            ui.navigate.reload()

    def create(source: str | None) -> None:
        path = wanted or folder / f"{plain_name(name.value.removesuffix('.toml'))}.toml"
        with refusal_shown():
            new_job(path, source)
            open_file(path)

    with box("across centred top"):
        ui.label("spont").classes("name")
    with box("down fills scrolls"), box("down start"):
        files = [path for path in sorted(folder.glob("*.toml")) if not path.is_symlink()]
        if files and wanted is None:
            ui.label("Open a job in this folder").classes("heading")
            with box("cards"):
                for path in files:
                    text_button(path.name, "", partial(open_file, path))
        ui.label("Start a new job").classes("heading")
        name = ui.input("File", value=wanted.name if wanted else "wall.toml").props(
            "dense outlined"
        )
        name.set_enabled(wanted is None)
        with box("cards"):
            with text_button("Blank job", "", partial(create, None)):
                ui.label("Level ground, and one soil to fill in").classes("quiet")
            for own in sorted(model_names(), key=lambda own: own != STARTER):
                with text_button(own, "", partial(create, own)):
                    ui.label(tomllib.loads(example(own).decode()).get("title", "")).classes("quiet")
