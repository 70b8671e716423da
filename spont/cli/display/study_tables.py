"""A study as tables on the terminal."""

import math
from collections import Counter

from spont.cli.display.tables import show_table, show_warnings
from spont.cli.display.terminal import say
from spont.post.blocks import Table
from spont.study.outcome import Run
from spont.study.outputs.labels import Label, main_results, short_keys
from spont.study.outputs.probability import FailureProbability
from spont.study.outputs.table import StudyTable, written

_MOST_ROWS = 40
_MOST_REMARKS = 4
_MEETS = {True: "meets", False: "fails", None: "undecided"}


def show_runs(study: StudyTable) -> None:
    """Print a study's runs and their commonest warnings. Random runs are only counted."""
    say(f"\n{study.title or 'Study'}: {_tally(study.runs)}", "bold")
    if not study.drawn:
        labels = main_results(study.columns, [criterion.column for criterion in study.criteria])
        keys, judged = list(study.runs[0].values), bool(study.criteria)
        headings = [*short_keys(keys), "Outcome"]
        headings += [f"{label.owner} {label.words}".strip() for label in labels]
        rows = [
            [
                *map(written, run.values.values()),
                _outcome(run, judged),
                *(_result(run, label) for label in labels),
            ]
            for run in study.runs[:_MOST_ROWS]
        ]
        title = "Runs" if len(rows) == len(study.runs) else f"The first {len(rows)} runs"
        title += ", with the worst values of all phases"
        show_table(Table(title, headings, rows, len(keys) + 1))
    _show_remarks(study.runs)


def show_failure(study: StudyTable, failure: list[FailureProbability]) -> None:
    """Print the probability of failure at each point of a sweep's grid."""
    rows = [
        [
            *map(written, own.values.values()),
            *map(str, (own.runs, own.failed, own.undecided)),
            _shares(*dict.fromkeys(own.bounds)),
            _shares(*own.interval),
        ]
        for own in failure
    ]
    keys = list(failure[0].values)
    headings = [*short_keys(keys), "Runs", "Failed", "Undecided", "Probability", "95% interval"]
    missed = "".join(f", or misses {criterion}" for criterion in study.criteria)
    show_table(Table(f"Probability that it does not stand{missed}", headings, rows, len(keys)))
    if any(own.undecided for own in failure):
        say(
            "An undecided run gave no answer, or only a lower bound. It counts as safe at the low "
            "end of each range, and as failed at the high end.",
            "yellow",
        )


def _tally(runs: list[Run]) -> str:
    statuses = Counter(run.outcome.status for run in runs)
    counts = ", ".join(f"{count} {status}" for status, count in statuses.most_common())
    return f"{len(runs)} run{'s' * (len(runs) > 1)}, {counts}"


def _outcome(run: Run, judged: bool) -> str:
    status = run.outcome.status
    return _MEETS[run.meets] if status == "converged" and (judged or not run.meets) else status


def _result(run: Run, label: Label) -> str:
    if (value := run.outcome.results.get(label.column)) is None:
        return ""
    bound = "at least " * (label.column in run.outcome.ceilings)
    if label.unit:
        return f"{bound}{value * label.scale:z.1f}"
    return f"{bound}{math.floor(1000 * value + 1e-9) / 1000:z.3f}"  # a factor is never rounded up


def _shares(*shares: float) -> str:
    return " to ".join(f"{100 * share:.3g}%" for share in shares)


def _show_remarks(runs: list[Run]) -> None:
    """The commonest; the table has them all."""
    warnings: dict[str, list[int]] = {}
    faults: dict[str, list[int]] = {}
    for number, (_, outcome, _) in enumerate(runs, 1):
        for warning in outcome.warnings:
            warnings.setdefault(warning, []).append(number)
        if outcome.status not in ("converged", "collapsed"):
            faults.setdefault(f"{outcome.status}. {outcome.message}", []).append(number)
    if warnings or faults:
        say("")
    show_warnings(_commonest(warnings))
    for fault in _commonest(faults):
        say(f"No result: {fault}", "red")


def _commonest(remarks: dict[str, list[int]]) -> list[str]:
    lines = []
    for text, runs in sorted(remarks.items(), key=lambda entry: -len(entry[1]))[:_MOST_REMARKS]:
        listed = f"run{'s' * (len(runs) > 1)} {', '.join(map(str, runs))}"
        lines.append(f"{listed if len(runs) <= 5 else f'{len(runs)} runs'}: {text}")
    more = len(remarks) - len(lines)
    return lines + [f"{more} more are in the CSV file"] * (more > 0)
