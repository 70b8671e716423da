"""Reports, pictures and workbooks carry a mark, and replace only a file that has it."""

import re
from pathlib import Path

from spont.results.own_files import ResultsError, refuse_file_as_folder, replacing
from spont.version import __version__

MARK = f"spont {__version__} - generated file"
_MARK_OF_ANY_VERSION = re.compile(rb"spont \S+ - generated file")


def claim(path: Path) -> None:
    """Refuse a place that cannot be used, before the work is done."""
    refuse_file_as_folder(path.parent)
    if path.is_dir():
        raise ResultsError(f"{path} is a folder; give the name of a file")
    if path.exists() and not _MARK_OF_ANY_VERSION.search(path.read_bytes()):
        raise ResultsError(
            f"{path} was not written by spont, or has been changed; it is left as it is"
        )


def store(path: Path, content: bytes) -> Path:
    claim(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as partial:
        partial.write_bytes(content)
    return path
