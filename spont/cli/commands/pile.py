"""`spont pile` runs the calculator for slender steel piles."""

import argparse
from pathlib import Path

from spont.cli.arguments import DONE

PURPOSE = "calculate a slender steel pile in clay: buckling, driving and load tests"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `spont pile`."""
    parser.add_argument(
        "model", type=Path, metavar="FILE", help="`spont new FILE --example pile` writes one"
    )
    parser.add_argument(
        "--chart", type=Path, metavar="PNG", help="draw the capacity against su and radius"
    )


def main(options: argparse.Namespace) -> int:
    """Print the calculation step by step. The exit status is 0 whatever the checks say."""
    from spont import piles
    from spont.cli.display.calculators import show_working
    from spont.cli.display.terminal import say

    model = piles.load(options.model)
    results = piles.calculate(model)
    if options.chart:
        piles.draw_chart(model, options.chart)
    source = "the Swedish Commission on Pile Research's report on pipe pile systems"
    show_working(model.title or "Slender pile", source, vars(results).values())
    if options.chart:
        say(f"\nThe chart is in {options.chart}.")
    return DONE
