"""Hashes that tell whether stored results belong to a model."""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

from spont.model.model import Model
from spont.version import __version__


def model_hash(model: Model) -> str:
    """Of what the model says, and not of how its file is written or where it lies."""
    return digest(content_of(model))


@cache
def program_hash() -> str:
    """Of its source too, since two checkouts with one version number may calculate differently."""
    root = Path(__file__).parents[3]
    folders = "fem", "materials", "meshing", "spont/analysis"
    files = [file for folder in folders for file in sorted((root / folder).rglob("*.py"))]
    return digest(__version__, hashlib.sha256(b"".join(map(Path.read_bytes, files))).hexdigest())


def content_of(model: Model) -> dict[str, Any]:
    """Defaults are left out, so that a key which a later release adds changes nothing."""
    content = model.model_dump(mode="json", exclude_defaults=True)
    if model.mesh.file is not None and Path(model.mesh.file).is_file():
        content["mesh"]["file"] = hashlib.sha256(Path(model.mesh.file).read_bytes()).hexdigest()
    return content


def digest(*content: Any) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()
