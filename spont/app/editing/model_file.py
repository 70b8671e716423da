"""The model file while the page has it open: every change is saved at once, and can be undone."""

import codecs
import shutil
import time
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Any

from spont.app.editing.toml_text import NotEditable, parsed
from spont.model.base.errors import ModelError
from spont.model.base.limits import MEGABYTE, MOST_MODEL_BYTES
from spont.model.io.text import read_bytes, read_text
from spont.results.own_files import replacing

_MOST_UNDONE = 200
_SAVING = 5.0  # s for which a file may be empty, as many editors empty it before they write


class ModelFile:
    """`text` is always what the file holds. `version` counts its changes, from anywhere.

    The file as it was opened is copied to `backup` before the first change.
    """

    def __init__(self, path: Path, backup: Path) -> None:
        self.path, self.version, self.outside_changes = path, 0, 0
        self._backup: Path | None = backup
        self._earlier: list[str] = []
        self._later: list[str] = []
        self._typing: object = None
        self._tables: tuple[str, Any] | None = None
        self._read(read_bytes(path, MOST_MODEL_BYTES))

    @property
    def tables(self) -> Any:
        """The file's tables. It raises `NotEditable` unless the text is standard TOML."""
        if self._tables is None or self._tables[0] != self.text:
            self._tables = self.text, parsed(self.text)
        return self._tables[1]

    @property
    def can_undo(self) -> bool:
        """Whether there is a change to take back."""
        return bool(self._earlier)

    @property
    def can_redo(self) -> bool:
        """Whether there is a change to make again."""
        return bool(self._later)

    def follow_outside(self) -> bool:
        """Take in any change from outside the page, and say if there was one.

        The steps to undo are then dropped, as they would overwrite that change.
        """
        try:
            if (content := read_bytes(self.path, MOST_MODEL_BYTES)) == self._content:
                return False
            if not content and abs(time.time() - self.path.stat().st_mtime) < _SAVING:
                return False
            self._read(content)
        except (ModelError, OSError):  # an editor is just replacing it, or it is gone
            return False
        self._earlier, self._later, self._typing = [], [], None
        self.version, self.outside_changes = self.version + 1, self.outside_changes + 1
        return True

    def edit(self, change: Callable[[str], str], version: int, typing: object = None) -> None:
        """Change the text, of which the user has seen that `version`.

        Changes in a row with the same `typing` are one step, and each starts from the text before
        the first. So a field that is emptied and filled again keeps its place and its comment.
        """
        self.follow_outside()
        if version != self.version:  # a list may have moved, so the change could hit another entry
            raise NotEditable("The file has just been changed elsewhere. Make your change again.")
        goes_on = typing is not None and typing == self._typing
        before = self._earlier[-1] if goes_on else self.text
        if (text := change(before)) != self.text:
            self._write(text)
            self._earlier = [*self._earlier[-_MOST_UNDONE:], *[before] * (not goes_on)]
            self._later, self._typing = [], typing

    def retype(self, text: str, version: int) -> None:
        """Replace the whole text. If the file has changed elsewhere, save this text beside it."""
        self.follow_outside()
        if version != self.version:
            kept = create_beside(self.path.with_suffix(".unsaved.toml"), text.encode())
            raise NotEditable(f"The file was changed elsewhere. Your text is kept in {kept.name}.")
        pairs = enumerate(zip(text.splitlines(), self.text.splitlines(), strict=False))
        line = next((number for number, (new, old) in pairs if new != old), -1)
        self.edit(lambda _: text, version, line)  # each line is a step to undo

    def undo(self) -> None:
        """Take back the last change."""
        self._step(self._earlier, self._later)

    def redo(self) -> None:
        """Make the change again that was last taken back."""
        self._step(self._later, self._earlier)

    def _step(self, source: list[str], target: list[str]) -> None:
        if not self.follow_outside() and source:
            present, self._typing = self.text, None
            self._write(source[-1])
            target.append(present)
            source.pop()

    def _read(self, content: bytes) -> None:
        self.text, self._content = read_text(self.path, MOST_MODEL_BYTES)[0], content

    def _write(self, text: str) -> None:
        """As UTF-8, with the line ends and any byte-order mark that the file had."""
        old = self._content
        content = text.replace("\n", "\r\n" if b"\r" in old else "\n").encode(errors="replace")
        content = codecs.BOM_UTF8 * old.startswith(codecs.BOM_UTF8) + content
        if len(content) > MOST_MODEL_BYTES:
            raise NotEditable(f"A model file may have at most {MOST_MODEL_BYTES // MEGABYTE} MB.")
        exists = self.path.exists()
        if exists and (self.path.stat().st_size != len(old) or self.path.read_bytes() != old):
            raise NotEditable(
                "The file was changed elsewhere, and cannot be read. It is left alone."
            )
        if exists and not self.path.stat().st_mode & 0o200:
            raise NotEditable("The file is read-only, so it is left as it is.")
        if self._backup is not None:
            self._backup.parent.mkdir(exist_ok=True)
            with replacing(self._backup) as partial:
                partial.write_bytes(old)
            self._backup = None
        with replacing(self.path) as partial:
            partial.write_bytes(content)
            if exists:
                shutil.copymode(self.path, partial)
        self.text, self._content, self.version = text, content, self.version + 1


def create_beside(wanted: Path, content: bytes) -> Path:
    """Write a new file. If its name is taken by another content, a number is added."""
    for number in count(1):
        path = wanted.with_stem(f"{wanted.stem}-{number}") if number > 1 else wanted
        try:
            with path.open("xb") as stream:
                stream.write(content)
            break
        except FileExistsError:
            if path.is_file() and not path.is_symlink() and path.read_bytes() == content:
                break
    return path
