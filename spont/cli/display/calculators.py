"""Print the steps of a pile or pipe calculation."""

import sys
import unicodedata
from collections.abc import Iterable

from spont.calculators.working import Worked
from spont.cli.display.terminal import say

_STYLES = {"passes": "green", "fails": "bold red", "caution": "yellow", "incomplete": "yellow"}
_SPELLINGS = {"−": "-", "×": "*", "√": "sqrt", "≤": "<=", "²": "^2", "³": "^3", "⁴": "^4"}
_SPELLINGS |= {"°": " deg", "λ": "lambda"}


def show_working(title: str, source: str, parts: Iterable[Worked | None]) -> None:
    """Print each part's steps, and then the verdicts. `source` names the published method."""
    workings = [part.working for part in parts if part]
    _say(title, "bold")
    _say(f"After {source}, whose safety format is superseded: choose the factors by today's code.")
    for working in workings:
        _say(f"\n{working.title}", "bold")
        for line in working.all_lines():
            _say(f"  {line.text}", _STYLES.get(line.kind, ""))
    if judged := [working for working in workings if working.verdict or working.warnings]:
        _say("\nVerdicts", "bold")
    for working in judged:
        words: list[str] = [working.verdict] if working.verdict else []
        if working.unchecked:
            words.append(f"{len(working.unchecked)} not checked")
        if working.warnings:
            words.append("see the warning" + "s" * (len(working.warnings) > 1))
        _say(f"  {working.title}: {', '.join(words)}", _STYLES[working.verdict or "caution"])


def _say(text: str, style: str = "") -> None:
    say("".join(map(_printable, text)), style)


def _printable(letter: str) -> str:
    """Spell out what the output cannot take, as Greek in a file that Windows redirects to."""
    try:
        letter.encode(sys.stdout.encoding or "utf-8")
    except UnicodeEncodeError:
        name = unicodedata.name(letter, "").split()
        if letter not in _SPELLINGS and name[:1] == ["GREEK"]:
            return name[-1].capitalize() if letter.isupper() else name[-1].lower()
        return _SPELLINGS.get(letter, letter)
    return letter
