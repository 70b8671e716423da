"""Find the files that a model file names."""

import os
from pathlib import Path

from spont.model.base.errors import ModelError, suggestion
from spont.model.io.text import plain


def find_file(model_file: str, name: str) -> Path:
    """Find a file from the model's folder. A name that works on Windows works everywhere."""
    folder = Path(model_file).parent
    if os.path.exists(folder / name):  # noqa: PTH110 (Path.exists raises on a name too long)
        return folder / name
    path = folder
    for part in Path(name.replace("\\", "/")).parts:
        alike = [entry for entry in _entries(path) if plain(entry).casefold() == part.casefold()]
        path /= alike[0] if len(alike) == 1 else part
    return path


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
