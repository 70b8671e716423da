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
from spont.post.tables.comparison import TITLES
from spont.results.own_files import ResultsError, read_own_json
from spont.results.results import PhaseResult, Results
from spont.results.store.folder import open_results
from spont.results.store.lock import locked

Source = Results | str | os.PathLike[str]  # results, or the folder that holds them
_Read = TypeVar("_Read")


@dataclass(frozen=True)
class Job:
    results: Results
    comparison: dict[str, Phases] = field(default_factory=dict)
    design: dict[str, MethodDesign] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)  # why a document is not shown


def results_of(source: Source) -> Results:
    return source if isinstance(source, Results) else open_results(source)


def job_of(source: Source) -> Job:
    """Only a folder can hold a comparison or a design."""
    results = results_of(source)
    if isinstance(source, Results):
        return Job(results)
    folder, left_out = Path(source), list[str]()

    def read(command: str, parse: Callable[[str, Any], _Read]) -> dict[str, _Read]:
        if not (path := folder / f"{command}.json").exists():
            return {}
        try:
            document = read_own_json(path)
            same_model = document.get("model_hash") == results.model_hash
            if same_model and document["program"] == results.program:
                return {m: parse(m, document[m]) for m in TITLES if m in document}
            why = f"is from another version of {'spont' if same_model else 'the model'}"
        except (ResultsError, ValidationError, KeyError, TypeError):
            why = "cannot be read"
        left_out.append(f"{path.name} {why}, and is left out. Run `spont {command}` again.")
        return {}

    design = read("design", lambda _, content: MethodDesign.model_validate(content))
    return Job(results, read("compare", _phases), design, left_out)


def holding(source: Source) -> AbstractContextManager[None]:
    """So that no run changes a folder while something is made from it."""
    return nullcontext() if isinstance(source, Results) else locked(Path(source))


def default_path(source: Source, name: str) -> Path:
    if isinstance(source, Results):
        raise TypeError("give a path to write to, or the results folder in place of the results")
    return Path(source) / name


def _phases(method: str, content: Any) -> Phases:
    kind = PhaseResult if method == "fe" else HandPhase
    return [kind.model_validate(phase) for phase in content["phases"]]
