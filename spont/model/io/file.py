"""Read a model file, or any other TOML file that a table describes."""

import os
import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from spont.model.base.errors import Fault, ModelError, shown
from spont.model.base.limits import MOST_MODEL_BYTES, MOST_NESTING
from spont.model.base.table import AnyTable, checked
from spont.model.io.text import read_text
from spont.model.model import Model
from spont.model.source.document import Document
from spont.model.source.places import Note, Places, Source

# Valid TOML that needs a closer look: a backslash that may be part of a path, a list that may hold
# decimal commas, and a key of so many parts that tomllib would run out of memory.
_DOUBTFUL = r"\\", r",(?:\d+, |\s+[-+]?\d+,\d)", rf"\.(?:[^.,=\n]*+\.){{{MOST_NESTING}}}"


def load(path: str | os.PathLike[str]) -> Model:
    """Read and check a model file.

    Args:
        path: A TOML file. The spreadsheets and drawings that it names are read too.

    Returns:
        The model, which may be edited before it is run.

    Raises:
        ModelError: With everything that is wrong, by file, line and key.

    Example:
        >>> import pathlib, spont
        >>> _ = pathlib.Path("site.toml").write_text('''
        ... materials.sand = { gamma = 18, E = 30e3, nu = 0.3, phi = 30 }
        ... [ground]
        ... surface = [[0, 0], [20, 0]]
        ... bottom = -10
        ... layers = [{ material = "sand" }]
        ... ''')
        >>> spont.load("site.toml").materials["sand"].phi
        30.0
    """
    return read_toml(path, Model)


def read_toml(path: str | os.PathLike[str], cls: type[AnyTable]) -> AnyTable:
    """Read a TOML file into a table of class `cls`. Each fault gets its file and line.

    A `Document` also keeps its source, so that `located` can place the faults that come later.
    """
    return parse_toml(Path(path), *read_text(Path(path), MOST_MODEL_BYTES), cls)


def parse_toml(path: Path, text: str, notes: list[Note], cls: type[AnyTable]) -> AnyTable:
    """Do as `read_toml`, with the text of the file and the notes from reading it."""
    data, read_faults = _parse(text, path)
    source = Source(str(path), text, data, {}, notes)
    if (newer := _newer_format(data)) is not None:
        raise _refusal(source, [newer], [])
    if re.search(r"""file["']?\s*=""", text.lower()):
        from spont.model.io.importing import import_files

        read_faults += import_files(cls, source)
    try:
        table = checked(cls, data)
    except ModelError as error:
        raise _refusal(source, read_faults, error.faults) from None
    if read_faults:
        raise _refusal(source, read_faults, [])
    if isinstance(table, Document):
        table._source = source
    return table


def _parse(text: str, path: Path) -> tuple[dict[str, Any], list[Fault]]:
    if not any(re.search(pattern, text) for pattern in _DOUBTFUL):
        with suppress(ValueError, RecursionError):
            return tomllib.loads(text), []
    from spont.model.source.toml import Parser

    parser = Parser(text)
    read_faults = [fault._replace(file=str(path)) for fault in parser.faults]
    if parser.lost:
        raise ModelError(read_faults)
    return parser.data, read_faults


def _newer_format(data: dict[str, Any]) -> Fault | None:
    version = next((value for key, value in data.items() if key.lower() == "format"), None)
    if isinstance(version, int) and version > 1:
        return Fault("format", f"is {shown(version)}, but this version of spont reads format 1")
    return None


def _refusal(source: Source, read_faults: list[Fault], faults: list[Fault]) -> ModelError:
    """Join the faults. A value that could not be read is reported once, in `read_faults`."""
    places = Places(source)
    return places.error(read_faults + [f for f in faults if not places.is_unread(f.key)])
