"""Lines and progress on the terminal. A user's words are shown as they are, never as markup."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.text import Text

from spont.analysis.progress import Listener, Progress, progress_words
from spont.cli.display.spelling import spelt_for
from spont.compile_listener import COMPILING_NOTICE, on_compiling
from spont.model.model import Model
from spont.post.blocks import printable


def plain(words: str, style: str = "") -> Text:
    """Make text that rich prints as it is, with no markup and no control characters.

    Letters that the output lacks are spelt out here, before the columns of a table are measured.
    """
    words = printable(words)
    for stream in sys.stdout, sys.stderr:
        words = spelt_for(getattr(stream, "encoding", None), words)
    return Text(words, style)


def say(words: str, style: str = "", stderr: bool = False) -> None:
    """Print one line in a rich style. A leading line break gives an empty line before it."""
    console = Console(stderr=stderr)
    if words.startswith("\n"):
        console.print()
    console.print(plain(words.removeprefix("\n"), style), soft_wrap=True)


def show_error(headline: str, *details: str) -> None:
    """Print an error to standard error, with its details indented below it."""
    say(f"spont: {headline}", "bold red", stderr=True)
    for detail in details:
        say(f"  {detail}", stderr=True)


@contextmanager
def showing_progress(model: Model) -> Iterator[Listener]:
    """Give a listener that shows the progress of a run on standard error.

    A terminal gets one live line, and a file gets a line as each phase ends.
    """

    def listen(progress: Progress) -> None:
        words = progress_words(model, progress)
        if console.is_terminal:
            status.update(plain(words))
        elif progress.task in ("done", "kept"):
            console.print(plain(words), soft_wrap=True)

    console = Console(stderr=True)
    with (
        console.status("starting", spinner="line") as status,
        on_compiling(lambda: console.print(plain(COMPILING_NOTICE, "dim"))),
    ):
        yield listen
