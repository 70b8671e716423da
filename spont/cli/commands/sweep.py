"""`spont sweep` runs a model over a grid of values, or over random ones."""

import argparse
import time

import spont
from spont.cli.arguments import DONE, PHASE_FAILED, folder_of
from spont.cli.study_arguments import add_study_arguments, setting, study_options, values_of

PURPOSE = "run a model over a grid of values, or over random ones"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `spont sweep`."""
    parser.add_argument(
        "--set",
        type=setting,
        action="append",
        required=True,
        metavar="KEY=VALUES",
        help="a list (materials.sand.phi=30,32), a range FIRST:LAST:STEP, or in quotes one of "
        "normal(MEAN,SD), lognormal(MEAN,SD) and uniform(LOW,HIGH); give it once for each key",
    )
    parser.add_argument("--samples", type=int, metavar="N", help="random draws to make")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="of the draws (0)")
    add_study_arguments(parser)


def main(options: argparse.Namespace) -> int:
    """Run the sweep and print its table. The exit status is 0 only if every run converged."""
    from spont.cli.display.study_progress import counting_runs
    from spont.cli.display.tables import show_warnings
    from spont.cli.display.terminal import say
    from spont.study.sweeping import PLOT, TABLE, sweep

    started, values = time.perf_counter(), {}
    model, out = spont.load(options.model), folder_of(options)
    for key, text in options.set:
        if key in values:
            raise spont.ModelError.at(key, "is set twice; put commas between its values")
        values[key] = values_of(key, text)
    if options.seed and options.samples is None:
        show_warnings(["--seed has no effect without --samples, as nothing is drawn"])
    drawing = {"samples": options.samples, "seed": options.seed}
    with counting_runs(exact=True) as count:
        result = sweep(model, values, out, progress=count, **drawing, **study_options(options))

    from spont.cli.display.study_tables import show_failure, show_runs

    show_runs(result._table)
    if result.failure:
        show_failure(result._table, result.failure)
    reused = f", with {result.reused} found stored" if result.reused else ""
    seconds = time.perf_counter() - started
    say(f"\nResults are in {out / TABLE} and {PLOT} ({seconds:.1f} s{reused}).")
    return DONE if all(row["status"] == "converged" for row in result.rows) else PHASE_FAILED
