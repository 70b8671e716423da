"""`spont search` finds the value at which a criterion is just met."""

import argparse

import spont
from spont.cli.arguments import DONE, PHASE_FAILED, add_methods, folder_of
from spont.cli.study_arguments import add_study_arguments, setting, study_options, values_of

PURPOSE = "find the value at which a criterion is just met, or the lightest profile"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `spont search`."""
    parser.add_argument(
        "--set",
        type=setting,
        action="append",
        required=True,
        metavar="KEY=LOW,HIGH",
        help="what to vary, and between which ends, such as plates.wall.toe=-14,-7; or the "
        "profiles to choose among, such as plates.wall.profile=AZ,PU",
    )
    parser.add_argument(
        "--tolerance",
        type=float,
        metavar="STEP",
        help="the answer is a multiple of this (a round number, about 1%% of the range)",
    )
    add_methods(parser, "for a profile: those that its design uses")
    parser.set_defaults(methods=None)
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
    if key.lower().endswith("profile"):
        return _lightest(model, key, values_of(key, text), options)
    if options.methods:
        raise spont.ModelError.at("--methods", "is only for a search among profiles")
    settings = study_options(options) | {"tolerance": options.tolerance}
    with counting_runs(exact=False) as count:
        result = search(model, key, values_of(key, text), out, progress=count, **settings)
    show_runs(result._table)
    say(f"\n{result.message}", "bold green" if result.status == "found" else "bold yellow")
    say(f"\nResults are in {out / TABLE} and {PLOT}.")
    return DONE if result.status == "found" else PHASE_FAILED


def _lightest(model: "spont.Model", key: str, among: list[str], options: argparse.Namespace) -> int:
    from spont.cli.display.tables import show_blocks
    from spont.cli.display.terminal import say
    from spont.post.blocks import Table, number
    from spont.study.profile_search import TABLE, lightest_profile

    for name in "require", "tolerance", "workers", "scheduler":
        if getattr(options, name):
            cause = "is not for a search among profiles, which makes the checks of `spont design`"
            raise spont.ModelError.at(f"--{name}", cause)
    out, methods = folder_of(options), {"methods": options.methods} if options.methods else {}
    result = lightest_profile(
        model, key, among, out, progress=lambda name: say(name, "dim", stderr=True), **methods
    )
    rows = [
        [own.profile, own.verdict, own.check, number(own.mass), number(own.utilisation, 2)]
        for own in result.trials
    ]
    mass = "Mass, kg/m²" if key.startswith("plates") else "Mass, kg/m"
    headings = ["Profile", "Verdict", "Check", mass, "Utilisation"]
    show_blocks([Table("From the lightest up", headings, rows, texts=3)])
    say(f"\n{result.message}", "bold green" if result.status == "found" else "bold yellow")
    say(f"\nResults are in {out / TABLE}.")
    return DONE if result.status == "found" else PHASE_FAILED
