"""`spont open` shows a job on one page in the browser, to draw it, run it and see it."""

import argparse
from pathlib import Path

from spont.cli.arguments import DONE

PURPOSE = "draw, run and see a model in the browser"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `spont open`."""
    add = parser.add_argument
    add("model", type=Path, nargs="?", metavar="MODEL", help="a file that is there, or a new one")
    add("--port", type=_port, default=0, metavar="N", help="on this computer (any that is free)")
    add("--no-browser", action="store_true", help="only print the address")


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is no port; give a number up to 65535")
    return int(text)


def main(options: argparse.Namespace) -> int:
    """Print the page's address, and serve it until Ctrl-C."""
    from spont.app.server import serve

    serve(options.model, options.port, not options.no_browser)
    return DONE
