"""Find the value at which a criterion is just met."""

import math
import os
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass, field
from typing import Literal

from spont.diagnostics import Diagnostic
from spont.model.base.errors import ModelError
from spont.model.model import Model
from spont.study.bisection import SearchGrid, Verdicts, changes, next_places, runs_left
from spont.study.execution.executors import open_executor
from spont.study.folder import StudyFolder
from spont.study.inputs.variants import Variants
from spont.study.outcome import Run
from spont.study.outputs.result import StudyResult, png_of
from spont.study.outputs.table import Row, StudyTable, csv_of, rows_of
from spont.study.runner import Batch, RunCounter, Runner

TABLE, PLOT = "search.csv", "search.png"
_FINEST = 1e-9  # of the span

Ending = Literal["found", "uncertain", "always-met", "never-met"]


@dataclass(frozen=True)
class SearchResult(StudyResult):
    """The limit that a `search` found, and the runs that led to it.

    Attributes:
        status: "found" if `value` and `fails_at` are at most the tolerance apart. "uncertain" if
            undecided runs hide the limit. "always-met" or "never-met" if both ends agree.
        value: The value nearest to the limit that meets the criteria, in the key's unit, or None.
        fails_at: The nearest value that does not meet them, or None. Both were calculated.
        message: The answer in words.
        rows: Those of search.csv from the lowest value up, in kN, m and kPa.
        diagnostics: For each row, its warnings as records.
        study_diagnostics: The warnings about the study itself, such as a worker that was left out.
    """

    status: Ending
    value: float | None
    fails_at: float | None
    message: str
    rows: list[Row] = field(repr=False)
    study_diagnostics: list[Diagnostic] = field(repr=False)
    _table: StudyTable = field(repr=False, compare=False)


def search(
    model: Model,
    key: str,
    between: tuple[float, float],
    out: str | os.PathLike[str] | None = None,
    *,
    require: str | Iterable[str] = (),
    tolerance: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: RunCounter | None = None,
    fresh: bool = False,
) -> SearchResult:
    """Find the last value of a key at which the model stands and meets all that is required.

    Args:
        model: The model to vary. It is left as it is.
        key: What to vary, such as "plates.wall.toe".
        between: Two ends in the key's unit, of which one should meet the criteria and one not.
        out: A folder where each run is stored as it ends. Runs found there are not made again.
        require: Criteria besides standing, such as "F>=1.5". Movements are in m.
        tolerance: The step between values. By default a round one, at most 2% of the range.
        workers: The number of processes. By default one for each core.
        scheduler: The address of a dask scheduler to run on, in place of `workers`.
        progress: Called with the number of runs that are done and an estimate of the total.
        fresh: Make every run, even those that are stored in `out`.

    With ν = 0, a layer settles by q H / E, which here is 25 mm under 25 kPa:

    >>> import spont
    >>> clay = {"model": "linear-elastic", "gamma": 0, "E": 10_000, "nu": 0}
    >>> model = spont.Model(
    ...     materials={"clay": clay},
    ...     ground={"surface": [[0, 0], [4, 0]], "bottom": -10, "layers": [{"material": "clay"}]},
    ...     loads={"fill": {"x": [0, 4], "q": 50}},
    ...     phases=[{"name": "fill", "activate": ["fill"]}],
    ...     mesh={"order": 2, "size": 5},
    ... )
    >>> limit = "displacement_max<=0.025"
    >>> found = spont.search(model, "loads.fill.q", (10, 50), require=limit, tolerance=10)
    >>> found.status, found.value, found.fails_at
    ('found', 20, 30)
    """
    grid, variants = _grid(key, between, tolerance), Variants(model, [key])

    def batch_at(places: list[int]) -> Batch:
        return Batch(variants, [{key: grid.value(place)} for place in places])

    places, tell = [0, grid.last], progress or (lambda *_: None)
    runner = Runner(variants, batch_at([*places, grid.last // 2]), require)
    runs: dict[int, Run] = {}
    verdicts: Verdicts = {}
    with closing(open_executor(workers, scheduler)) as executor:
        folder = None if out is None else StudyFolder(out, [TABLE, PLOT])
        runner.store_in(folder, fresh)
        while places:
            batch = batch_at(places)
            total = len(runs) + len(places) + runs_left(verdicts, places, executor.capacity)
            runs |= {places[index]: run for index, run in runner.settled(batch).items()}
            tell(len(runs), total)
            for index, run in runner.calculated(batch, executor):
                runs[places[index]] = run
                tell(len(runs), total)
            verdicts = {place: run.meets for place, run in runs.items()}
            places = next_places(verdicts, executor.capacity)
    ordered = [runs[place] for place in sorted(runs)]
    status, met, fails = _ending(verdicts)
    value, fails_at = (None if place is None else grid.value(place) for place in (met, fails))
    wanted = " and ".join(map(str, runner.criteria)) or "that the model stands"
    result = SearchResult(
        status=status,
        value=value,
        fails_at=fails_at,
        message=_message(key, wanted, status, value, fails_at) + _reservations(verdicts),
        rows=rows_of(dict(enumerate(ordered)), runner.columns),
        study_diagnostics=runner.diagnostics + executor.diagnostics,
        _table=runner.table(ordered),
    )
    if folder is not None:
        folder.write(TABLE, csv_of(result.rows))
        folder.write(PLOT, png_of(result))
    return result


def _grid(key: str, between: tuple[float, float], tolerance: float | None) -> SearchGrid:
    try:
        low, high = sorted(map(float, between))
    except (TypeError, ValueError):
        low = high = math.nan
    if not 0 < high - low < math.inf:
        raise ModelError.at(key, "needs two different numbers to search between")
    if tolerance is not None and not (least := _FINEST * (high - low)) <= tolerance < math.inf:
        raise ModelError.at("tolerance", f"must be at least {least:g}, not {tolerance:g}")
    return SearchGrid(low, high, tolerance)


def _ending(verdicts: Verdicts) -> tuple[Ending, int | None, int | None]:
    """Give how a search ended, and the places that meet and fail on either side of the limit."""
    if found := changes(verdicts):
        met, fails = found[0]
        return "found" if abs(met - fails) == 1 else "uncertain", met, fails
    if None not in verdicts.values():
        return "always-met" if verdicts[0] else "never-met", None, None
    decided = [place for place in sorted(verdicts) if verdicts[place] is not None]
    if not decided:
        return "uncertain", None, None
    edge = decided[0] if verdicts[0] is None else decided[-1]
    return ("uncertain", edge, None) if verdicts[edge] else ("uncertain", None, edge)


def _message(
    key: str, wanted: str, status: Ending, value: float | None, fails_at: float | None
) -> str:
    if status == "found":
        return f"{key} = {value} just meets the requirement ({wanted}), and {fails_at} does not."
    if status != "uncertain":
        ends = "Both ends meet" if status == "always-met" else "Neither end meets"
        return f"{ends} the requirement ({wanted}), so no limit was found; try other ends."
    known = [f"{key} = {value} meets it"] * (value is not None)
    known += [f"{key} = {fails_at} does not meet it"] * (fails_at is not None)
    hidden = f"Undecided runs hide the limit of the requirement ({wanted})"
    return f"{hidden}: {', and '.join(known) or 'no run tells whether it is met'}."


def _reservations(verdicts: Verdicts) -> str:
    found = changes(verdicts)
    words = " It is met and missed more than once in this range." * (len(found) > 1)
    if found:
        met, fails = found[0]
        beyond = [place for place in verdicts if (place - met) * (met - fails) > 0]
        if any(verdicts[place] is None for place in beyond):
            words += " Some runs on the side that meets it are undecided."
    return words
