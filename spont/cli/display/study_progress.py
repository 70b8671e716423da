"""How far a study has come, on the terminal."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console

from spont.cli.display.terminal import plain


@contextmanager
def counting_runs(exact: bool) -> Iterator[Callable[[int, int], None]]:
    """Give a function that shows how many runs are done, and about how long the rest will take.

    A terminal gets one live line, and a file gets a line as each run ends. `exact` says whether the
    total is known or only estimated.
    """

    class Notices(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            lead, style = ("Warning: ", "yellow") if record.levelno > logging.INFO else ("", "dim")
            console.print(plain(lead + record.getMessage(), style), soft_wrap=True)

    def count(done: int, total: int) -> None:
        marks.append((done, time.monotonic()))
        (stored, started), (_, now) = marks[0], marks[-1]
        words = f"{done} of {'' if exact else 'about '}{total} runs done"
        if stored + 1 < done < total:
            left = (now - started) * (total - done) / (done - stored)
            words += f", about {_duration(left)} left"
        if console.is_terminal:
            status.update(plain(words))
        elif len(marks) == 1 or done != marks[-2][0]:
            console.print(plain(words), soft_wrap=True)

    marks: list[tuple[int, float]] = []
    console, logger, notices = Console(stderr=True), logging.getLogger("spont"), Notices()
    level = logger.level
    logger.addHandler(notices)
    logger.setLevel(logging.INFO)
    try:
        with console.status("starting", spinner="line") as status:
            yield count
    finally:
        logger.removeHandler(notices)
        logger.setLevel(level)


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
