"""`spont new` copies an example to start a model from."""

import argparse
import errno
from pathlib import Path

from spont.cli.arguments import DONE
from spont.examples import STARTER, command_for, example, example_names

PURPOSE = "write a commented model file to start from"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `spont new`."""
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--example",
        default=STARTER,
        choices=example_names(),
        metavar="NAME",
        help="copy a shipped case: %(choices)s",
    )


def main(options: argparse.Namespace) -> int:
    """Write the example, unless the file exists already."""
    from spont.cli.display.terminal import say
    from spont.results.own_files import replacing

    file = options.file
    file.parent.mkdir(parents=True, exist_ok=True)
    if file.exists():
        raise OSError(errno.EEXIST, "already exists, and is left as it is", str(file))
    with replacing(file) as partial:
        partial.write_bytes(example(options.example))
    say(f"Wrote {file}. Edit it, and then solve it with `spont {command_for(options.example)}`.")
    return DONE
