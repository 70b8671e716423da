"""A results folder: summary.json, a VTU file for each phase, and the states to go on from."""

import os
import re
import unicodedata
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import ValidationError
from pydantic_core import to_json

from spont.results.own_files import (
    STATES,
    ResultsError,
    read_own_json,
    refuse_file_as_folder,
    remove,
    replacing,
)
from spont.results.results import PhaseResult, Results
from spont.results.stamps import fingerprint_of, is_intact, seal, stamp
from spont.results.store.outdated import set_aside
from spont.results.vtu import write_vtu

SUMMARY = "summary.json"
_FIELD_FILE = re.compile(r"\d+[a-z0-9-]*\.vtu")
_MOST_STATE_BYTES = 1e8  # past which the oldest states are dropped, but never the newest

_Arrays = Mapping[str, NDArray[Any]]


def claim_folder(folder: str | os.PathLike[str], phases: list[str]) -> None:
    """Create a results folder, or raise `ResultsError` if a user's file would be lost in it."""
    folder = Path(folder).absolute()
    for place in folder, folder / STATES:
        refuse_file_as_folder(place)
    if (folder / SUMMARY).exists():
        _read_summary(folder)
    for files in _files(folder, phases).values():
        for path in files:
            if path.exists() and fingerprint_of(path) is None:
                raise ResultsError(f"{path} was not written by spont, or is damaged; move it away")
    (folder / STATES).mkdir(parents=True, exist_ok=True)


class ResultsFolder:
    """Store a run phase by phase, and give back what an earlier run has left that is still valid.

    `fingerprints` has, for each phase in order, a hash of all that its results depend on. At every
    moment, the summary names only files that are whole and that belong to it.
    """

    def __init__(self, folder: str | os.PathLike[str], fingerprints: dict[str, str]) -> None:
        self._folder, self._fingerprints = Path(folder).absolute(), fingerprints
        self._files = _files(self._folder, list(fingerprints))
        self._stored = 0  # the number of phases that the summary has

    def unchanged(self) -> dict[str, PhaseResult]:
        """Find the stored phases that this run would calculate just as they are."""
        try:
            stored = open_results(self._folder).phases
        except ResultsError:
            return {}
        return {
            phase.name: phase
            for phase in stored
            if phase.name in self._files
            and phase.file == (fields := self._files[phase.name][0]).name
            and phase.fingerprint == self._fingerprints[phase.name]
            and is_intact(fields, phase.fingerprint)
        }

    def read_state(self, phase: str) -> _Arrays | None:
        """Read the arrays of a phase's end state, or None if they are missing or damaged."""
        path = self._files[phase][1]
        if fingerprint_of(path) == self._fingerprints[phase]:
            with suppress(OSError, ValueError, zipfile.BadZipFile), np.load(path) as arrays:
                return dict(arrays)
        return None

    def begin(self, results: Results, kept: dict[str, PhaseResult]) -> None:
        """Start a run: remove an earlier run's phases, except those in `kept`."""
        names = list(self._files)
        leading = next((i for i, name in enumerate(names) if name not in kept), len(names))
        phases, done = [kept[name] for name in names[:leading]], leading == len(names)
        if not done or _read_summary(self._folder).get("model_hash") != results.model_hash:
            set_aside(self._folder, results.model_hash)
        self._summarise(results.model_copy(update={"phases": phases, "complete": done}))
        wanted = {path for name in kept for path in self._files[name]}
        for path in *self._folder.glob("*.vtu"), *(self._folder / STATES).glob("*.npz"):
            if path not in wanted and fingerprint_of(path) is not None:
                remove(path)

    def add(self, results: Results, state: _Arrays | None) -> None:
        """Store the last phase of `results` and its end state, and then the summary.

        This sets the phase's `file` and `fingerprint`, and drops its fields from memory.
        """
        phase = results.phases[-1]
        fields, states = self._files[phase.name]
        if phase._fields is not None and phase.file is None:
            phase.fingerprint = self._fingerprints[phase.name]
            with replacing(fields) as partial:
                write_vtu(phase.fields, partial)
                with partial.open("ab") as stream:
                    stream.write(seal(partial.read_bytes()) + stamp(fields.name, phase.fingerprint))
            phase.file, phase._fields = fields.name, fields  # and no longer in memory
        if state is not None:
            with replacing(states) as partial, partial.open("w+b") as stream:
                np.savez(stream, **state)  # type: ignore[arg-type]
                with zipfile.ZipFile(stream, "a") as archive:
                    archive.comment = stamp(states.name, self._fingerprints[phase.name])
            self._thin_states(states)
        if len(results.phases) > self._stored:
            self._summarise(results)

    def _summarise(self, results: Results) -> None:
        with replacing(self._folder / SUMMARY) as path, path.open("wb") as stream:
            stream.write(to_json(results.summary(), inf_nan_mode="null"))
            stream.flush()
            os.fsync(stream.fileno())  # or a power cut could leave an empty file under this name
        self._stored = len(results.phases)

    def _thin_states(self, newest: Path) -> None:
        paths = [path for _, path in self._files.values() if path != newest and path.exists()]
        while paths and sum(path.stat().st_size for path in [*paths, newest]) > _MOST_STATE_BYTES:
            with suppress(ResultsError):  # to save space is not worth the end of a run
                remove(paths.pop(0))


def open_results(folder: str | os.PathLike[str]) -> Results:
    """Read stored results back. The fields of a phase are read when they are first used.

    Args:
        folder: A folder that `spont.run` or the command `spont run` has written.

    Raises:
        ResultsError: If it holds no results, or they are damaged or need a later spont.

    Example:
        >>> import spont
        >>> ground = {"surface": [(0, 0), (8, 0)], "bottom": -4, "layers": [{"material": "sand"}]}
        >>> sand = spont.Material(gamma=18, E=30e3, nu=0.3, phi=30)
        >>> _ = spont.run(spont.Model(materials={"sand": sand}, ground=ground), "site-results")
        >>> results = spont.open_results("site-results")
        >>> round(results["initial"].boundary_reaction.Fy)  # the weight, 18 × 8 × 4 kN/m
        576
    """
    folder = Path(folder).absolute()
    try:
        results = Results.model_validate(_read_summary(folder))
    except ValidationError as error:
        where = ".".join(map(str, error.errors()[0]["loc"]))
        raise ResultsError(f"{folder / SUMMARY} is damaged at {where}") from None
    for phase in results.phases:
        if phase.file is not None and _FIELD_FILE.fullmatch(phase.file):
            phase._fields = folder / phase.file
    return results


def _read_summary(folder: Path) -> dict[str, Any]:
    path = folder / SUMMARY
    summary = read_own_json(path)
    if summary.get("format") != 1:
        raise ResultsError(f"{path} has format {summary.get('format')}; it needs a later spont")
    return summary


def file_name_words(text: str, longest: int | None = None) -> list[str]:
    """Split the first `longest` characters of a text into ASCII words that suit any file name."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return re.findall("[a-z0-9]+", plain[:longest])


def _files(folder: Path, phases: list[str]) -> dict[str, tuple[Path, Path]]:
    """Name each phase's files of fields and of state, in a way that is safe on every system."""
    files = {}
    for index, phase in enumerate(phases):
        stem = "-".join([f"{index:02}", *file_name_words(phase, 60)])
        files[phase] = folder / f"{stem}.vtu", folder / STATES / f"{stem}.npz"
    return files
