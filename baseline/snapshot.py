"""Reduce the results of a case to a flat table of values, and compare two such tables."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import spont
from spont.methods import calculate

Snapshot = dict[str, Any]

# These tell of the program and its effort, repeat the input, or repeat the warnings.
_LEFT_OUT = {"program", "model", "model_hash", "iterations", "file", "fingerprint", "diagnostics"}
_CALCULATORS = {"pile": spont.piles, "pipe": spont.pipes}
_ZERO = 1e-9  # kN, kPa or m; a difference that is smaller is round-off


def snapshot(case: Path) -> Snapshot:
    """Calculate a case by every method, and list its results by key."""
    if (calculator := _CALCULATORS.get(case.stem)) is not None:
        parts = vars(calculator.calculate(calculator.load(case)))
        return {name: str(getattr(part, "working", part)) for name, part in parts.items()}
    model = spont.load(case)
    results = spont.run(model)
    content = results.summary()
    for stored, phase in zip(content["phases"], results.phases, strict=True):
        if phase.displacement_max is not None:
            stored["fields"] = phase.fields.point_data | phase.fields.cell_data
    for method in "analytic", "spring":
        content[method] = [phase.model_dump(mode="json") for phase in calculate(model, method)]
    return dict(flattened("", content))


def flattened(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Yield each value with its key. A list of numbers is given by its length and its 2-norm."""
    if isinstance(value, dict):
        for name, entry in value.items():
            if name not in _LEFT_OUT:
                yield from flattened(f"{key}.{name}" if key else name, entry)
    elif isinstance(value, list) and all(isinstance(entry, dict | str) for entry in value):
        for index, entry in enumerate(value):
            name = entry.get("name", index) if isinstance(entry, dict) else index
            yield from flattened(f"{key}[{name}]", entry)
    elif isinstance(value, list | np.ndarray):
        numbers = np.nan_to_num(np.array(value, float))
        yield key, [numbers.size, float(f"{np.linalg.norm(numbers):.10g}")]
    elif value is not None:
        yield key, float(f"{value:.10g}") if isinstance(value, float) else value


def differences(recorded: Snapshot, now: Snapshot, tolerance: float) -> Iterator[str]:
    """Describe each value that is new, is gone, or has changed by more than that share."""
    for key in {**recorded, **now}:
        if not _same(recorded.get(key), now.get(key), tolerance):
            yield f"{key}: {recorded.get(key)!r} is now {now.get(key)!r}"


def _same(old: Any, new: Any, tolerance: float) -> bool:
    if isinstance(old, list) and isinstance(new, list):
        return all(_same(a, b, tolerance) for a, b in zip(old, new, strict=True))
    if isinstance(old, int | float) and isinstance(new, int | float):
        return math.isclose(old, new, rel_tol=tolerance, abs_tol=_ZERO)
    return bool(old == new)
