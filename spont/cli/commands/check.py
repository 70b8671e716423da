"""`spont check`"""

import argparse
from pathlib import Path

import spont
from spont.cli.arguments import DONE

PURPOSE = "validate and mesh a model, without solving it"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL")


def main(options: argparse.Namespace) -> int:
    from spont.cli.tables import show_warnings
    from spont.cli.terminal import say
    from spont.model.sequence import phase_names
    from spont.post.tables.run import mesh_line

    model = spont.load(options.model)
    result = spont.check(model)
    show_warnings(result.warnings)
    size = f"{len(phase_names(model))} phases, {mesh_line(result.mesh)}"
    say(f"{options.model} is ready to run: {size}.")
    return DONE
