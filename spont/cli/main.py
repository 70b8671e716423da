"""Choose the command, and turn what goes wrong into a message and an exit status."""

import argparse
import io
import sys
from collections.abc import Sequence
from importlib import import_module

from spont.cli.arguments import BAD_INPUT, CANNOT_START, INTERRUPTED
from spont.startup import start_quickly
from spont.version import __version__

_COMMANDS = "open new check soiltest run report plot export compare design sweep search"
_COMMANDS += " pile pipe schema"


def script() -> int:
    """Run `main` as the installed command, in a process that is set up to start and end quickly."""
    start_quickly()
    return main()


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default that of this process, and give its exit status."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # a Windows pipe cannot take every letter
            stream.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        return _dispatch(options)
    except KeyboardInterrupt:
        resumes = options.command in ("run", "sweep", "search")
        kept = "; what was finished is kept, and the same command goes on" if resumes else ""
        print(f"spont: stopped{kept}", file=sys.stderr)
        return INTERRUPTED


def _dispatch(options: argparse.Namespace) -> int:
    from spont.cli.display.terminal import show_error
    from spont.model.base.errors import MOST_FAULTS, ModelError

    try:
        return _with_lines(options)
    except ModelError as error:
        subject = getattr(options, "model", "the input")
        more = ["and perhaps more"] * (len(error.faults) == MOST_FAULTS)
        show_error(f"{subject} cannot be analysed:", *map(str, error.faults), *more)
        return BAD_INPUT
    except OSError as error:
        show_error(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        return BAD_INPUT
    except ImportError as error:
        show_error(*str(error).splitlines())
        return CANNOT_START
    except MemoryError:
        show_error("there is not enough memory for this mesh; give a larger mesh.size")
        return CANNOT_START


def _with_lines(options: argparse.Namespace) -> int:
    """The hand methods know the key of a fault, and the model's file knows its line."""
    from spont.model.base.errors import ModelError
    from spont.model.io.file import load
    from spont.model.source.document import located

    try:
        return options.main(options)
    except ModelError as error:
        if options.command not in ("compare", "design") or error.faults[0].file:
            raise
        with located(load(options.model)):
            raise


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="spont",
        description="Finite element analysis of excavations and retaining walls.",
        epilog="Exit status: 0 done; 2 bad input; 3 a phase collapsed or did not converge.",
    )
    parser.add_argument("--version", action="version", version=f"spont {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name in _COMMANDS.split():
        command = import_module(f"spont.cli.commands.{name}")
        own = commands.add_parser(
            name, help=command.PURPOSE, description=command.PURPOSE, allow_abbrev=False
        )
        command.add_arguments(own)
        own.set_defaults(main=command.main)
    return parser
