"""Recognise the files that spont has written, and write files whole or not at all."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from spont.results.retrying import retried

REPORT, WORKBOOK, CSV_FOLDER, STATES = "report.html", "tables.xlsx", "tables", "restart"
CSV_LISTING = "tables.json"  # of the CSV files, which have no room for a mark
_MARK = re.compile(rb"spont \S+ - generated file")


class ResultsError(OSError):
    """A results folder cannot be read, or must not be written."""


class FileInUse(ResultsError):
    """A file cannot be replaced, moved or removed, most likely as another program has it open."""


@contextmanager
def refusal_explained(action: str, path: Path) -> Iterator[None]:
    """Turn a `PermissionError` into a `FileInUse`, which says what to do about it."""
    try:
        yield
    except PermissionError as error:
        advice = "close it if it is open in another program, and try again"
        raise FileInUse(f"cannot {action} {path} ({error.strerror or error}); {advice}") from error


def remove(path: Path) -> None:
    """Remove a file if it is there, or raise `FileInUse`."""
    with refusal_explained("remove", path):
        retried(path.unlink, missing_ok=True)


def refuse_file_as_folder(folder: Path) -> None:
    """Raise `ResultsError` if a file stands where a folder is needed."""
    if folder.exists() and not folder.is_dir():
        raise ResultsError(f"{folder} is a file, so it cannot be the results folder")


def is_marked(path: Path) -> bool:
    """Tell whether a file is a report or a picture that any version of spont has written."""
    return path.is_file() and bool(_MARK.search(path.read_bytes()))


def read_own_json(path: Path) -> dict[str, Any]:
    """Read a JSON file that spont has written. Raise `ResultsError` for any other file."""
    try:
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise ResultsError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or not str(content.get("program")).startswith("spont "):
        raise ResultsError(f"{path} was not written by spont, or is damaged; it is left as it is")
    return content


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path to write to, which replaces `path` once the block has succeeded."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        yield partial
        with refusal_explained("replace", path):
            retried(partial.replace, path)
    except FileInUse:
        raise
    except OSError as error:  # a full disk names no file
        raise ResultsError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        with suppress(OSError):  # the next write replaces it, and the first error matters more
            remove(partial)
