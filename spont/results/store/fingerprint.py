"""Hashes that tell whether stored results belong to this model and this program."""

import hashlib
import json
import os
import re
from functools import cache
from pathlib import Path
from typing import Any

from spont.model.model import Model
from spont.shadowing import OTHER_PACKAGES, ROOT

# Hidden files, and the example models, which only a wheel holds within the package.
_NOT_SOURCE = re.compile(r"/\.|^spont/cases/")


def model_hash(model: Model) -> str:
    """Hash the values of a model, and not how its file is written or where it lies."""
    return digest(_content_of(model))


@cache
def program_hash(root: Path = ROOT) -> str:
    """Hash the program: the path and the content of every file in its four packages.

    The version number is not enough, since two checkouts with one number may calculate differently.
    A checkout and an installed wheel give the same hash, whatever their line ends.
    """
    hashes = {}
    for package in "spont", *OTHER_PACKAGES:
        for folder, within, files in os.walk(root / package):
            within[:] = [name for name in within if name != "__pycache__"]  # it has most files
            prefix = Path(folder).relative_to(root).as_posix()
            for name in (f"{prefix}/{file}" for file in files):
                if not _NOT_SOURCE.search(name) and (path := root / name).is_file():
                    content = path.read_bytes().replace(b"\r\n", b"\n")
                    hashes[name] = hashlib.sha256(content).hexdigest()
    return digest(sorted(hashes.items()))


def _content_of(model: Model) -> dict[str, Any]:
    """Dump a model without its defaults, so that a key from a later release changes no hash."""
    content = model.model_dump(mode="json", exclude_defaults=True)
    if model.mesh.file is not None and Path(model.mesh.file).is_file():
        content["mesh"]["file"] = hashlib.sha256(Path(model.mesh.file).read_bytes()).hexdigest()
    return content


def digest(*content: Any) -> str:
    """Hash any values that JSON can hold, as 64 hexadecimal digits."""
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()
