"""`spont run` solves a model and stores its results."""

import argparse
import time

import spont
from spont.cli.arguments import DONE, PHASE_FAILED, add_model_and_folder, folder_of
from spont.cli.commands.report import report

PURPOSE = "solve a model, print a table and store the results"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `spont run`."""
    add_model_and_folder(parser)
    parser.add_argument(
        "--fresh", action="store_true", help="calculate every phase, even those that are stored"
    )
    parser.add_argument("--report", action="store_true", help="write report.html as well")


def main(options: argparse.Namespace) -> int:
    """Solve the model, store the results, and print their tables."""
    from spont.cli.display.tables import show_results
    from spont.cli.display.terminal import say, showing_progress
    from spont.post import files
    from spont.results.own_files import REPORT

    started = time.perf_counter()
    model, out = spont.load(options.model), folder_of(options)
    if options.report:
        files.claim(out / REPORT)
    with showing_progress(model) as listener:
        results = spont.run(model, out, progress=listener, fresh=options.fresh)
    show_results(results)
    say(f"\nResults are in {out} ({time.perf_counter() - started:.1f} s).")
    if options.report:
        report(out)
    return DONE if results.converged else PHASE_FAILED
