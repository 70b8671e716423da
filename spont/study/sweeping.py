"""Run a model over a grid of values, or over random ones."""

import json
import os
import time
from collections.abc import Iterable
from contextlib import closing, suppress
from dataclasses import asdict, dataclass, field

from spont.diagnostics import Diagnostic
from spont.model.model import Model
from spont.results.own_files import ResultsError
from spont.results.store.fingerprint import model_hash
from spont.study.execution.executors import open_executor
from spont.study.folder import StudyFolder
from spont.study.inputs.plan import Choices, plan
from spont.study.inputs.sampling import Distribution
from spont.study.inputs.variants import Variants
from spont.study.outcome import Run
from spont.study.outputs.probability import FailureProbability, failure_probability
from spont.study.outputs.result import StudyResult, load_plotting, png_of
from spont.study.outputs.table import Row, StudyTable, csv_of, rows_of
from spont.study.runner import Batch, RunCounter, Runner
from spont.version import __version__

TABLE, PLOT, SUMMARY = "sweep.csv", "sweep.png", "sweep.json"
_REST = 50  # times as long as it took to write the table, before it is written again


@dataclass(frozen=True)
class SweepResult(StudyResult):
    """The runs of a `sweep`.

    Attributes:
        rows: Those of sweep.csv in the order of the grid, in kN, m and kPa; None if empty.
        failure: With samples, the probability of failure at each point of the grid.
        reused: The number of runs that were found stored.
        diagnostics: For each row, its warnings as records.
        study_diagnostics: The warnings about the study itself, such as a worker that was left out.
    """

    rows: list[Row] = field(repr=False)
    failure: list[FailureProbability]
    reused: int
    study_diagnostics: list[Diagnostic] = field(repr=False)
    _table: StudyTable = field(repr=False, compare=False)


def sweep(
    model: Model,
    values: Choices,
    out: str | os.PathLike[str] | None = None,
    *,
    samples: int | None = None,
    seed: int = 0,
    require: str | Iterable[str] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    progress: RunCounter | None = None,
    fresh: bool = False,
) -> SweepResult:
    """Run a model for every combination of some values, or for random ones.

    A run that fails raises nothing: look at its row's `status`.

    Args:
        model: The model to vary. It is left as it is.
        values: A list or a distribution for each key, such as "materials.sand.phi", in its unit.
        out: A folder where each run is stored as it ends. Runs found there are not made again.
        samples: How many values to draw from the distributions.
        seed: The same seed gives the same draws.
        require: Criteria besides standing, such as "F>=1.5". Movements are in m.
        workers: The number of processes. By default one for each core.
        scheduler: The address of a dask scheduler to run on, in place of `workers`.
        progress: Called with the number of runs that are done and the number in all.
        fresh: Make every run, even those that are stored in `out`.

    With ν = 0, a layer under a wide load settles by q H / E:

    >>> import spont
    >>> clay = {"model": "linear-elastic", "gamma": 0, "E": 10_000, "nu": 0}
    >>> model = spont.Model(
    ...     materials={"clay": clay},
    ...     ground={"surface": [[0, 0], [4, 0]], "bottom": -10, "layers": [{"material": "clay"}]},
    ...     loads={"fill": {"x": [0, 4], "q": 50}},
    ...     phases=[{"name": "fill", "activate": ["fill"]}],
    ...     mesh={"order": 2, "size": 5},
    ... )
    >>> study = spont.sweep(model, {"loads.fill.q": [20, 40]}, workers=1)
    >>> [round(row["displacement_max"], 4) for row in study.rows]
    [0.02, 0.04]
    """
    variants = Variants(model, values)
    batch = Batch(variants, plan(values, variants.locations, samples, seed))
    runner, tell = Runner(variants, batch, require), progress or (lambda *_: None)
    with closing(open_executor(workers, scheduler)) as executor:
        folder = None if out is None else StudyFolder(out, [TABLE, PLOT, SUMMARY])
        runner.store_in(folder, fresh)
        runs, next_table = runner.settled(batch), 0.0
        tell(len(runs), len(batch.values))
        meanwhile = (lambda: None) if folder is None else load_plotting
        for place, run in runner.calculated(batch, executor, meanwhile):
            runs[place] = run
            if folder is not None and (started := time.monotonic()) >= next_table:
                with suppress(ResultsError):  # someone is looking at it in Excel
                    folder.write(TABLE, csv_of(rows_of(runs, runner.columns)))
                next_table = started + _REST * (time.monotonic() - started)
            tell(len(runs), len(batch.values))
    drawn = {key: how for key, how in values.items() if isinstance(how, Distribution)}
    ordered = [runs[place] for place in sorted(runs)]
    result = SweepResult(
        rows=rows_of(runs, runner.columns),
        failure=[] if samples is None else _failure(ordered, samples, drawn),
        reused=runner.reused,
        study_diagnostics=runner.diagnostics + executor.diagnostics,
        _table=runner.table(ordered, drawn),
    )
    if folder is not None:
        summary = {
            "format": 1,
            "program": f"spont {__version__}",
            "title": variants.model.title,
            "model_hash": model_hash(variants.model),
            "runs": len(runs),
            "distributions": {key: repr(how) for key, how in drawn.items()},
            "seed": seed if drawn else None,
            "require": list(map(str, runner.criteria)),
            "failure": list(map(asdict, result.failure)),
        }
        folder.write(TABLE, csv_of(result.rows))
        folder.write(SUMMARY, json.dumps(summary, indent=2, default=str).encode())
        folder.write(PLOT, png_of(result))
    return result


def _failure(runs: list[Run], samples: int, drawn: Iterable[str]) -> list[FailureProbability]:
    return [
        failure_probability(
            {key: value for key, value in runs[first].values.items() if key not in drawn},
            [run.meets for run in runs[first : first + samples]],
        )
        for first in range(0, len(runs), samples)
    ]
