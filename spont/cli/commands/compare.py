"""`spont compare` calculates a model by several methods and prints them side by side."""

import argparse

import spont
from spont.cli.arguments import DONE, PHASE_FAILED, add_methods, add_model_and_folder, folder_of

PURPOSE = "set the analytic, spring and FE methods side by side"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `spont compare`."""
    add_model_and_folder(parser)
    add_methods(parser)


def main(options: argparse.Namespace) -> int:
    """Calculate by each method, store compare.json, and print the tables."""
    from spont.cli.display.tables import show_blocks
    from spont.cli.display.terminal import say, showing_progress
    from spont.methods import has_failed
    from spont.post.documents import COMPARISON, compare
    from spont.post.tables.comparison import comparison_tables

    model, folder = spont.load(options.model), folder_of(options)
    results = compare(model, folder, options.methods, lambda _: showing_progress(model))
    say(f"\n{model.title or 'Comparison'}", "bold")
    show_blocks(comparison_tables(model, results))
    say(f"\nResults are in {folder / COMPARISON}.")
    return PHASE_FAILED if any(map(has_failed, results.values())) else DONE
