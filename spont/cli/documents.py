"""Write compare.json and design.json, replacing only files that spont wrote."""

from pathlib import Path
from typing import Any

from pydantic_core import to_json

from spont.model.model import Model
from spont.results.own_files import read_own_json, refuse_file_as_folder, replacing
from spont.results.store.fingerprint import model_hash
from spont.version import __version__


def claim(path: Path) -> None:
    """Refuse a place that cannot be used, before the work is done."""
    refuse_file_as_folder(path.parent)
    if path.exists():
        read_own_json(path)


def store(path: Path, model: Model, content: dict[str, Any]) -> None:
    """Write the content under a heading that names the program and the model."""
    heading = {"format": 1, "program": f"spont {__version__}", "title": model.title}
    heading["model_hash"] = model_hash(model)
    claim(path)
    earlier = read_own_json(path) if path.exists() else {}
    if heading.items() <= earlier.items():  # methods that were not run again still hold
        content = earlier | content
    text = to_json(heading | content, inf_nan_mode="null")
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as partial:
        partial.write_bytes(text)
