"""Find the files that a model file names."""

import os
from contextvars import ContextVar
from pathlib import Path

from spont.model.base.errors import ModelError, shown, suggestion
from spont.model.io.text import plain

# Set by the page in the browser, which may read nothing outside the model's folder.
CONFINED = ContextVar("confined", default=False)


def find_file(model_file: str, name: str) -> Path:
    """Find a file from the model's folder. A name that works on Windows works everywhere."""
    folder = Path(model_file).parent
    _refuse_outside(folder, name, name, name.replace("\\", "/"))
    if os.path.exists(folder / name):  # noqa: PTH110 (Path.exists raises on a name too long)
        return folder / name
    path = folder
    for part in Path(name.replace("\\", "/")).parts:
        alike = [entry for entry in _entries(path) if plain(entry).casefold() == part.casefold()]
        path /= alike[0] if len(alike) == 1 else part
        _refuse_outside(folder, name, path)
    return path


def _refuse_outside(folder: Path, name: str, *paths: str | Path) -> None:
    """The names are tested before the links, as to follow a network path would contact its host."""
    for resolve in (os.path.abspath, os.path.realpath) if CONFINED.get() else ():
        if "\0" in name or not all(
            Path(resolve(folder / path)).is_relative_to(resolve(folder)) for path in paths
        ):
            cause = "lies outside the model's folder, where the page does not read; copy it there"
            raise ModelError.at("file", f"{shown(name)} {cause}")


def refuse_absent(path: Path) -> None:
    """Raise `ModelError` if there is no such file, and suggest one with a similar name."""
    if not os.path.isfile(path):  # noqa: PTH113
        alike = [entry for entry in _entries(path.parent) if Path(entry).suffix == path.suffix]
        raise ModelError.at("file", f"there is no file {path}" + suggestion(path.name, alike))


def _entries(folder: Path) -> list[str]:
    try:
        return sorted(entry.name for entry in folder.iterdir())
    except (OSError, ValueError):
        return []
