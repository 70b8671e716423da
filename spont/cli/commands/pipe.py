"""`spont pipe` runs the calculator for thrust in buried pipes."""

import argparse
from pathlib import Path

from spont.cli.arguments import DONE

PURPOSE = "calculate the thrust in a buried pipe, and the restraints that hold it"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `spont pipe`."""
    parser.add_argument(
        "model", type=Path, metavar="FILE", help="`spont new FILE --example pipe` writes one"
    )


def main(options: argparse.Namespace) -> int:
    """Print the calculation step by step. The exit status is 0 whatever the checks say."""
    from spont import pipes
    from spont.cli.display.calculators import show_working

    model = pipes.load(options.model)
    parts = vars(pipes.calculate(model)).values()
    show_working(model.title or "Thrust restraint", "VAV (1979)", parts)
    return DONE
