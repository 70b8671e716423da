"""What a sweep and a search share: check the runs, make each once, keep it, and judge it."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from spont.diagnostics import Diagnostic
from spont.model.base.errors import Fault, ModelError
from spont.model.model import Model
from spont.study.execution.executors import Executor
from spont.study.folder import StudyFolder
from spont.study.inputs.unread_keys import unread_keys
from spont.study.inputs.variants import Variant, Variants
from spont.study.outcome import Outcome, Run
from spont.study.outputs.columns import columns
from spont.study.outputs.criteria import Criterion, read_criterion, verdict
from spont.study.outputs.table import StudyTable

RunCounter = Callable[[int, int], None]  # the runs that are done, and the runs in all


class Batch:
    """The variants for a list of values, and the faults of the values that make no valid model.

    Runs are known by their places in the list. Those that give the same model share a variant.
    """

    def __init__(self, variants: Variants, values: Sequence[dict[str, Any]]) -> None:
        self.values = values
        self.variants: dict[str, Variant] = {}
        self.places: dict[str, list[int]] = {}
        self.faults: dict[int, list[Fault]] = {}
        self.kinds: dict[str, Model] = {}  # one of each that differ in more than their numbers
        for place, own in enumerate(values):
            try:
                name, variant = variants.make(own)
            except ModelError as error:
                self.faults[place] = error.faults
                continue
            self.variants[name] = variant
            self.places.setdefault(name, []).append(place)
            kind = repr([value for value in own.values() if type(value) not in (int, float)])
            self.kinds.setdefault(kind, variant.model)


class Runner:
    """Gives each batch's runs, from the study's folder or from an executor, and judges them."""

    def __init__(self, variants: Variants, first: Batch, require: str | Iterable[str]) -> None:
        """Refuse a study whose first batch holds no valid model, or whose criteria are wrong."""
        if not first.variants:
            raise ModelError(first.faults[0])
        model = variants.model
        self.columns = list(dict.fromkeys(c for m in first.kinds.values() for c in columns(m)))
        texts = [require] if isinstance(require, str) else require
        self.criteria: list[Criterion] = [read_criterion(t, model, self.columns) for t in texts]
        self.diagnostics: list[Diagnostic] = list(unread_keys(variants.locations))
        for record in self.diagnostics:
            logging.getLogger("spont").warning("%s", record.text)
        self.reused = 0
        self._title = model.title
        self._known: dict[str, Outcome] = {}
        self._folder: StudyFolder | None = None

    def store_in(self, folder: StudyFolder | None, fresh: bool) -> None:
        """Keep new outcomes in a folder, and use those that it has unless `fresh`."""
        self._folder = folder
        if folder is not None and not fresh:
            self._known = folder.outcomes

    def settled(self, batch: Batch) -> dict[int, Run]:
        """Give the runs that are stored or invalid, and so need no calculation, by place."""
        outcomes = {
            place: Outcome("invalid", "; ".join(map(str, faults)))
            for place, faults in batch.faults.items()
        }
        for name in batch.variants.keys() & self._known.keys():
            outcomes |= dict.fromkeys(batch.places[name], self._known[name])
            self.reused += len(batch.places[name])
        return {place: self._run(batch, place, outcome) for place, outcome in outcomes.items()}

    def calculated(
        self, batch: Batch, executor: Executor, meanwhile: Callable[[], object] = lambda: None
    ) -> Iterator[tuple[int, Run]]:
        """Calculate the runs that are not `settled`, and give each with its place as it ends."""
        variants = {name: own for name, own in batch.variants.items() if name not in self._known}
        if variants:
            for name, outcome in executor.outcomes(variants, meanwhile):
                if self._folder is not None and outcome.is_final:
                    self._folder.keep(name, outcome)
                for place in batch.places[name]:
                    yield place, self._run(batch, place, outcome)

    def table(self, runs: list[Run], drawn: Iterable[str] = ()) -> StudyTable:
        """Gather the finished runs as a table. `drawn` are the keys with random values."""
        return StudyTable(
            self._title, runs, columns=self.columns, criteria=self.criteria, drawn=set(drawn)
        )

    def _run(self, batch: Batch, place: int, outcome: Outcome) -> Run:
        return Run(batch.values[place], outcome, verdict(outcome, self.criteria))
