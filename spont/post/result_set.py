"""A run's results, with the comparison and the design that lie beside them."""

import os
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from spont.design.records import MethodDesign
from spont.hand.records import HandPhase
from spont.methods import Phases
from spont.results.own_files import ResultsError, read_own_json
from spont.results.results import PhaseResult, Results
from spont.results.store.folder import open_results
from spont.results.store.lock import locked

METHOD_TITLES = {"analytic": "Analytic", "spring": "Spring", "fe": "FE"}
Source = Results | str | os.PathLike[str]  # results, or the folder that holds them
_Read = TypeVar("_Read")


@dataclass(frozen=True)
class ResultSet:
    """All that a report or a workbook is made from.

    `comparison` and `design` are by method. `left_out` says, under "compare" or "design", why that
    command's file could not be used.
    """

    results: Results
    comparison: dict[str, Phases] = field(default_factory=dict)
    design: dict[str, MethodDesign] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)


def results_of(source: Source) -> Results:
    """Open the results if the source is a folder, and otherwise give them as they are."""
    return source if isinstance(source, Results) else open_results(source)


def result_set_of(source: Source) -> ResultSet:
    """Open the results, with the comparison and the design if the source is a folder."""
    results = results_of(source)
    if isinstance(source, Results):
        return ResultSet(results)
    folder, left_out = Path(source), dict[str, str]()

    def read(command: str, parse: Callable[[str, Any], _Read]) -> dict[str, _Read]:
        if not (path := folder / f"{command}.json").exists():
            return {}
        try:
            document = read_own_json(path)
            same_model = document.get("model_hash") == results.model_hash
            if same_model and document["program"] == results.program:
                return {m: parse(m, document[m]) for m in METHOD_TITLES if m in document}
            why = f"is from another version of {'spont' if same_model else 'the model'}"
        except (ResultsError, ValidationError, KeyError, TypeError):
            why = "cannot be read"
        left_out[command] = f"{path.name} {why}, and is left out. Run `spont {command}` again."
        return {}

    design = read("design", lambda _, content: MethodDesign.model_validate(content))
    return ResultSet(results, comparison=read("compare", _phases), design=design, left_out=left_out)


def locking(source: Source) -> AbstractContextManager[None]:
    """Lock a results folder, so that no run changes it while something is made from it."""
    return nullcontext() if isinstance(source, Results) else locked(Path(source))


def default_path(source: Source, name: str) -> Path:
    """Give the path of a file in the results folder. Results without one raise `TypeError`."""
    if isinstance(source, Results):
        raise TypeError("give a path to write to, or the results folder in place of the results")
    return Path(source) / name


def _phases(method: str, content: Any) -> Phases:
    kind = PhaseResult if method == "fe" else HandPhase
    return [kind.model_validate(phase) for phase in content["phases"]]
