"""`spont design` applies partial factors, and checks the ground and the members."""

import argparse
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

import spont
from spont.cli.arguments import (
    DONE,
    NOT_PASSED,
    PHASE_FAILED,
    add_methods,
    add_model_and_folder,
    folder_of,
)

if TYPE_CHECKING:
    from spont.analysis.progress import Listener

PURPOSE = "apply partial factors, and check the ground and the members"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `spont design`."""
    add_model_and_folder(parser)
    add_methods(parser)
    parser.add_argument(
        "--strict", action="store_true", help="exit with 4 unless the design passes"
    )


def main(options: argparse.Namespace) -> int:
    """Make the design checks by each method, store design.json, and print the tables.

    Without `--strict`, the exit status is 0 if the model stands with characteristic values.
    """
    from spont.cli.display.tables import show_blocks
    from spont.cli.display.terminal import say, showing_progress
    from spont.design.records import overall_verdict
    from spont.post.documents import DESIGN, design
    from spont.post.tables.design import design_tables, factors_name

    def watch(purpose: str) -> AbstractContextManager["Listener"]:
        say(f"FE: {purpose}", "dim", stderr=True)
        return showing_progress(model)

    model, folder = spont.load(options.model), folder_of(options)
    results = design(model, folder, options.methods, watch)
    say(f"\n{model.title or 'Design'}: {factors_name(model)}", "bold")
    show_blocks(design_tables(model, results))
    say(f"\nResults are in {folder / DESIGN}.")
    if options.strict and overall_verdict(results) != "passes":
        return NOT_PASSED
    return DONE if all(result.stands for result in results.values()) else PHASE_FAILED
