"""Compare the methods or design a model, and store that beside its results."""

from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from pydantic_core import to_json

from spont.design.calculations import Watcher
from spont.design.factors import all_routes, required_safety
from spont.design.procedure import design_by
from spont.design.records import MethodDesign, overall_verdict
from spont.methods import Phases, calculate, comparison
from spont.model.model import Model
from spont.results.own_files import read_own_json, refuse_file_as_folder, replacing
from spont.results.store.fingerprint import model_hash
from spont.version import __version__

COMPARISON, DESIGN = "compare.json", "design.json"


def compare(
    model: Model, folder: Path, methods: Sequence[str], watch: Watcher
) -> dict[str, Phases]:
    """Calculate by each method, and store the comparison."""
    _claim(folder / COMPARISON)
    results = {}
    for method in methods:
        with watch("") if method == "fe" else nullcontext() as listener:
            results[method] = calculate(model, method, listener)
    _store(folder / COMPARISON, model, comparison(model, results))
    return results


def design(
    model: Model, folder: Path, methods: Sequence[str], watch: Watcher
) -> dict[str, MethodDesign]:
    """Make the design checks by each method, and store them."""
    _claim(folder / DESIGN)
    results = {method: design_by(model, method, watch) for method in methods}
    content = {
        "routes": {name: route.model_dump() for name, route in all_routes(model).items()},
        "verdict": overall_verdict(results),
        "required_safety_factor": required_safety(model),
        **{method: result.model_dump(mode="json") for method, result in results.items()},
    }
    _store(folder / DESIGN, model, content)
    return results


def _claim(path: Path) -> None:
    """Refuse a place that cannot be used, before the work is done."""
    refuse_file_as_folder(path.parent)
    if path.exists():
        read_own_json(path)


def _store(path: Path, model: Model, content: dict[str, Any]) -> None:
    """Write the content under a heading that names the program and the model."""
    heading = {"format": 1, "program": f"spont {__version__}", "title": model.title}
    heading["model_hash"] = model_hash(model)
    _claim(path)
    earlier = read_own_json(path) if path.exists() else {}
    if heading.items() <= earlier.items():  # methods that were not run again still hold
        content = earlier | content
    text = to_json(heading | content, inf_nan_mode="null")
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as partial:
        partial.write_bytes(text)
