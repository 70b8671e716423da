"""`spont new`"""

import argparse
import errno
from pathlib import Path

from spont.cli.arguments import DONE
from spont.cli.examples import STARTER, command_for, example, example_names

PURPOSE = "write a commented model file to start from"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--example",
        default=STARTER,
        choices=example_names(),
        metavar="NAME",
        help="copy a shipped case: %(choices)s",
    )


def main(options: argparse.Namespace) -> int:
    from spont.cli.terminal import say

    file = options.file
    file.parent.mkdir(parents=True, exist_ok=True)
    try:
        with file.open("xb") as stream:
            stream.write(example(options.example))
    except FileExistsError:
        raise OSError(errno.EEXIST, "already exists, and is left as it is", str(file)) from None
    say(f"Wrote {file}. Edit it, and then solve it with `spont {command_for(options.example)}`.")
    return DONE
