"""Write reports, pictures and workbooks with a mark, and replace only files that have it."""

import hashlib
import io
from pathlib import Path
from typing import TYPE_CHECKING

from spont.results.own_files import ResultsError, is_marked, refuse_file_as_folder, replacing
from spont.results.stamps import is_sealed, seal
from spont.version import __version__

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MARK = f"spont {__version__} - generated file"
_SEALED = ".html", ".svg", ".pdf"  # an editor would keep the mark in these


def claim(path: Path, *suffixes: str) -> None:
    """Refuse a place that cannot be used, before the work is done."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise ResultsError(f"{path} must end in {' or '.join(suffixes)}")
    refuse_file_as_folder(path.parent)
    if path.is_dir():
        raise ResultsError(f"{path} is a folder; give the name of a file")
    if path.exists() and not (is_marked(path) and _is_unchanged(path)):
        raise ResultsError(
            f"{path} was not written by spont, or has been changed; move it or rename it"
        )


def _is_unchanged(path: Path) -> bool:
    return path.suffix.lower() not in _SEALED or is_sealed(path.read_bytes())


def content_hash(content: bytes) -> str:
    """Hash a file that has no room for a mark, so that a listing can tell if it has changed."""
    return hashlib.sha256(content).hexdigest()


def store(path: Path, content: bytes) -> Path:
    """Write a file whole or not at all, unless that would replace someone else's."""
    claim(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as partial:
        partial.write_bytes(content + seal(content) * (path.suffix.lower() in _SEALED))
    return path


def store_figure(figure: "Figure", path: Path) -> Path:
    """Save a figure with the mark, as PNG, SVG or PDF by the path's suffix."""
    claim(path, ".png", ".svg", ".pdf")
    stream, kind = io.BytesIO(), path.suffix.lower()[1:]
    figure.savefig(stream, format=kind, metadata={"Software" if kind == "png" else "Creator": MARK})
    return store(path, stream.getvalue())
