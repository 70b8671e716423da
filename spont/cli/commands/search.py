"""`spont search` finds the value at which a criterion is just met."""

import argparse

import spont
from spont.cli.arguments import DONE, PHASE_FAILED, folder_of
from spont.cli.study_arguments import add_study_arguments, setting, study_options, values_of

PURPOSE = "find the value at which a criterion is just met"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `spont search`."""
    parser.add_argument(
        "--set",
        type=setting,
        action="append",
        required=True,
        metavar="KEY=LOW,HIGH",
        help="what to vary, and between which ends, such as plates.wall.toe=-14,-7",
    )
    parser.add_argument(
        "--tolerance",
        type=float,
        metavar="STEP",
        help="the answer is a multiple of this (a round number, about 1%% of the range)",
    )
    add_study_arguments(parser)


def main(options: argparse.Namespace) -> int:
    """Run the search. The exit status is 0 if the limit was found, although some runs fail."""
    from spont.cli.display.study_progress import counting_runs
    from spont.cli.display.study_tables import show_runs
    from spont.cli.display.terminal import say
    from spont.study.searching import PLOT, TABLE, search

    model, out = spont.load(options.model), folder_of(options)
    (key, text), *others = options.set
    if others:
        raise spont.ModelError.at(others[0][0], f"a search varies one key, and that is {key}")
    settings = study_options(options) | {"tolerance": options.tolerance}
    with counting_runs(exact=False) as count:
        result = search(model, key, values_of(key, text), out, progress=count, **settings)
    show_runs(result._table)
    say(f"\n{result.message}", "bold green" if result.status == "found" else "bold yellow")
    say(f"\nResults are in {out / TABLE} and {PLOT}.")
    return DONE if result.status == "found" else PHASE_FAILED
