"""The values of every run of a sweep."""

import math
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

from pydantic import BaseModel

from spont.model.base.errors import ModelError, key_of
from spont.study.inputs.keys import Location
from spont.study.inputs.sampling import Distribution, draws

Choices = Mapping[str, Iterable[Any] | Distribution]
MOST_RUNS = 100_000  # each one's model is held in memory


def plan(
    choices: Choices, locations: Mapping[str, Location], samples: int | None, seed: int
) -> list[dict[str, Any]]:
    """List the values of each run, by key.

    The last key of the grid changes fastest. Each of its points has the same samples in turn.
    """
    drawn = {key: how for key, how in choices.items() if isinstance(how, Distribution)}
    grid = {key: _listed(key, values) for key, values in choices.items() if key not in drawn}
    if not choices:
        raise ModelError.at("", "give at least one key to vary")
    if samples is None and drawn:
        raise ModelError.at("samples", f"is missing; say how many to draw for {', '.join(drawn)}")
    if samples is not None and not drawn:
        raise ModelError.at("samples", "needs a key with a distribution, such as normal(32, 2)")
    if (count := 1 if samples is None else samples) < 1:
        raise ModelError.at("samples", f"must be at least 1, not {samples}")
    if (total := count * math.prod(map(len, grid.values()))) > MOST_RUNS:
        raise ModelError.at("", f"that makes {total:,} runs, and the most is {MOST_RUNS:,}")
    columns = {key: draws(how, count, seed, key_of(*locations[key])) for key, how in drawn.items()}
    points = [dict(zip(grid, point, strict=True)) for point in product(*grid.values())]
    return [
        {key: point[key] if key in grid else columns[key][sample] for key in choices}
        for point, sample in product(points, range(count))
    ]


def _listed(key: str, values: Any) -> list[Any]:
    if isinstance(values, str | Mapping | BaseModel) or not isinstance(values, Iterable):
        raise ModelError.at(key, "needs a list of values, or a distribution")
    if not (listed := _plain(list(values))):
        raise ModelError.at(key, "needs at least one value")
    return listed


def _plain(value: Any) -> Any:
    """Turn NumPy's and the model's own types into plain data, as a model file gives it."""
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_defaults=True)
    if isinstance(value, Mapping):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    return value.tolist() if hasattr(value, "tolist") else value
