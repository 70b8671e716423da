"""Follow a page of the manual, block by block, in the working folder.

    toml title="FILE"    is added to that file; without a title it is a part of some model
    diff title="FILE"    changes that file
    sh                   is run; a line may end in "# exit status 3"
    text title="Output"  must be among what the last commands printed, within 3%
    python               is run, with the names of the page's earlier blocks

`<!-- run: COMMAND -->` is run too. A block after `<!-- not run: REASON -->` is passed over.
"""

import io
import re
import shlex
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

from spont.cli.main import main

DOCS = Path(__file__).resolve().parents[1] / "docs"
_BLOCK = re.compile(
    r'(<!-- not run: .*? -->\s*)?^```(\w*)(?: title="(.*?)")?\n((?s:.*?))^```|<!-- run: (.*?) -->',
    re.MULTILINE,
)
_NUMBER = r"(-?\d+(?:\.\d+)?)"


class Block(NamedTuple):
    language: str
    title: str
    text: str


def blocks_of(page: Path) -> Iterator[Block]:
    for skipped, language, title, text, hidden in _BLOCK.findall(page.read_text(encoding="utf-8")):
        if not skipped:
            yield Block("hidden", "", hidden) if hidden else Block(language, title, text)


def follow(page: Path, on_part: Callable[[str], None] | None = None) -> None:
    """`on_part` is given each part of a model. Anything that differs raises `AssertionError`."""
    printed, names = "", dict[str, Any]()
    for language, title, text in blocks_of(page):
        if language == "toml" and title:
            with Path(title).open("a", encoding="utf-8") as file:
                file.write(f"{text}\n")
        elif language == "toml" and on_part:
            on_part(text)
        elif language == "diff":
            _change(Path(title), text)
        elif language == "sh":
            printed = "".join(map(_command, text.splitlines()))
        elif language == "hidden":
            _command(text)
        elif language == "python":
            exec(compile(text, str(page), "exec"), names)
        elif title == "Output":
            for line in filter(str.strip, text.splitlines()):
                found = any(_alike(line, other) for other in printed.splitlines())
                assert found, f"{page.name}: this line was not printed:\n{line}\n\n{printed}"
        else:
            assert language == "text", f"{page.name}: this block cannot be run:\n{text}"


def _change(file: Path, diff: str) -> None:
    text, old = file.read_text(encoding="utf-8"), ""
    for sign, lines in groupby(diff.splitlines(keepends=True), lambda line: line[0]):
        own = "".join(line[1:] for line in lines)
        if sign == "-":
            assert text.count(own) == 1, f"{file} must have this once:\n{own}"
            old = own
        elif sign == "+":
            text = text.replace(old, own)
    file.write_text(text, encoding="utf-8")


def _command(line: str) -> str:
    if not (words := shlex.split(line, comments=True)):
        return ""
    assert words[0] == "spont", f"this cannot be run: {line}"
    expected = re.search(r"# exit status (\d)", line)
    with redirect_stdout(output := io.StringIO()), patch.dict("os.environ", COLUMNS="110"):
        status = main(words[1:])
    assert status == (int(expected[1]) if expected else 0), f"{line}\n{output.getvalue()}"
    return output.getvalue()


def _alike(shown: str, printed: str) -> bool:
    """The manual may cut a line short with "…". Its numbers are a guide for the reader."""
    ours, theirs = (re.split(_NUMBER, " ".join(own.split())) for own in (shown, printed))
    if shown.endswith("…") and len(theirs) >= len(ours):
        ours[-1] = ours[-1].removesuffix("…").rstrip()
        theirs = [*theirs[: len(ours) - 1], theirs[len(ours) - 1][: len(ours[-1])]]
    return ours[::2] == theirs[::2] and all(
        abs(float(a) - float(b))
        <= 0.03 * abs(float(a)) + 2 * 10 ** -len(a.partition(".")[2] or "0")
        for a, b in zip(ours[1::2], theirs[1::2], strict=True)
    )
