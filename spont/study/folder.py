"""A study's folder: the outcome of every run that was made there, and the files made from them."""

import json
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any

from spont.post.files import content_hash
from spont.results.own_files import (
    FileInUse,
    ResultsError,
    refusal_explained,
    refuse_file_as_folder,
    replacing,
)
from spont.results.retrying import retried
from spont.study.outcome import Outcome

_JOURNAL = "study-runs.jsonl"
_HEADING = b'{"program": "spont study", "format": 1}'


class StudyFolder:
    """Keeps each run's outcome in a journal, and writes the study's `files` beside it.

    The journal only grows, by a line at a time, so a kill can spoil no more than its last line. A
    table or a picture cannot say who wrote it, so the journal also holds the hash of each.
    """

    def __init__(self, folder: str | os.PathLike[str], files: list[str]) -> None:
        self._folder = Path(folder).absolute()
        self._journal = self._folder / _JOURNAL
        self._written: dict[str, set[str]] = {}
        self.outcomes: dict[str, Outcome] = {}
        refuse_file_as_folder(self._folder)
        if self._journal.exists():
            self._read()
        for name in files:
            if (self._folder / name).exists() and name not in self._written:
                raise ResultsError(f"{self._folder / name} is in the way; choose another folder")
        self._folder.mkdir(parents=True, exist_ok=True)
        if not self._journal.exists():
            with replacing(self._journal) as partial:
                partial.write_bytes(_HEADING)
        for name in files:  # or they would pass for this study's if it were stopped
            self._make_way(name, remove=True)

    def keep(self, run: str, outcome: Outcome) -> None:
        """Add the outcome of the variant named `run` to the journal."""
        self._append({"run": run, "outcome": outcome.as_dict()})

    def write(self, name: str, content: bytes) -> None:
        """Replace one of the study's files. If the user has edited it, that version is kept."""
        self._make_way(name, remove=False)
        self._written.setdefault(name, set()).add(digest := content_hash(content))
        self._append({"file": name, "sha256": digest})
        with _no_run_lost(), replacing(self._folder / name) as partial:
            partial.write_bytes(content)

    def _read(self) -> None:
        heading, *lines = self._journal.read_bytes().splitlines() or [b""]
        if heading != _HEADING:
            cause = "was not written by this spont, or is damaged; it is left as it is"
            raise ResultsError(f"{self._journal} {cause}")
        for line in lines:
            with suppress(ValueError, TypeError, KeyError):
                if "run" in (entry := json.loads(line)):
                    self.outcomes[entry["run"]] = Outcome.from_dict(entry["outcome"])
                else:
                    self._written.setdefault(entry["file"], set()).add(entry["sha256"])

    def _append(self, entry: dict[str, Any]) -> None:
        """Add a line to the journal. Its break comes first, in case the last was cut short."""
        with refusal_explained("add to", self._journal):
            journal = retried(lambda: self._journal.open("ab"))
        with journal:
            journal.write(b"\n" + json.dumps(entry).encode())

    def _make_way(self, name: str, remove: bool) -> None:
        """Move a file aside if the user has edited it. Otherwise leave it, or `remove` it."""
        path = self._folder / name
        with _no_run_lost(), refusal_explained("replace", path):
            ours = self._written.get(name, ())
            if path.exists() and content_hash(retried(path.read_bytes)) not in ours:
                places = (path.with_stem(f"{path.stem}-edited-{number}") for number in count(1))
                kept = retried(path.rename, next(place for place in places if not place.exists()))
                log = logging.getLogger("spont")
                log.warning("%s has been edited, and is kept as %s.", name, kept)
            elif remove:
                retried(path.unlink, missing_ok=True)


@contextmanager
def _no_run_lost() -> Iterator[None]:
    """Add to the advice about a file in use that the runs need not be made again."""
    try:
        yield
    except FileInUse as error:
        raise FileInUse(f"{error}; no run is lost") from None
