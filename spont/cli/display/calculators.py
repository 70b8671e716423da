"""Print the steps of a pile or pipe calculation."""

from collections.abc import Iterable

from spont.calculators.working import Worked
from spont.cli.display.terminal import say

_STYLES = {"passes": "green", "fails": "bold red", "caution": "yellow", "incomplete": "yellow"}


def show_working(title: str, source: str, parts: Iterable[Worked | None]) -> None:
    """Print each part's steps, and then the verdicts. `source` names the published method."""
    workings = [part.working for part in parts if part]
    say(title, "bold")
    say(f"After {source}, whose safety format is superseded: choose the factors by today's code.")
    for working in workings:
        say(f"\n{working.title}", "bold")
        for line in working.all_lines():
            say(f"  {line.text}", _STYLES.get(line.kind, ""))
    if judged := [working for working in workings if working.verdict or working.warnings]:
        say("\nVerdicts", "bold")
    for working in judged:
        words: list[str] = [working.verdict] if working.verdict else []
        if working.unchecked:
            words.append(f"{len(working.unchecked)} not checked")
        if working.warnings:
            words.append("see the warning" + "s" * (len(working.warnings) > 1))
        say(f"  {working.title}: {', '.join(words)}", _STYLES[working.verdict or "caution"])
