"""Files that the page adds to the model's folder: a new job, and a drawing or table to import."""

import re
from pathlib import Path

from spont.app.editing.model_file import create_beside
from spont.app.editing.toml_text import NotEditable
from spont.examples import example

IMPORTED = ".dxf", ".csv", ".xlsx"
BLANK = b"""# Units are kN, m, kPa and degrees. y points up, and may be a site level.
format = 1
title = "New job"

[materials.soil]

[ground]
surface = [[-30, 0], [10, 0]]
bottom = -20
layers = [{ material = "soil" }]
"""
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)\b", re.IGNORECASE)  # of Windows


def new_job(path: Path, name: str | None) -> None:
    """Write an example, or a blank job if there is no `name`. No file is replaced."""
    try:
        with path.open("xb") as stream:
            stream.write(BLANK if name is None else example(name))
    except FileExistsError:
        raise NotEditable(f"{path.name} is there already. Choose another name.") from None


def plain_name(given: str) -> str:
    """Make a name for a file in the folder itself, which is safe on every system."""
    name = re.sub(r"[^\w .()+-]", "_", re.split(r"[\\/]", given)[-1]).strip(" .")[-100:]
    return f"_{name}" if not name or _DEVICES.match(name) else name


def store_upload(folder: Path, name: str, content: bytes) -> Path:
    """Put an uploaded file in the model's folder, beside any other that has its name."""
    if (path := folder / plain_name(name)).suffix.lower() not in IMPORTED:
        raise NotEditable(f"Only these files can be imported: {', '.join(IMPORTED)}.")
    return create_beside(path, content)
