"""The stamp that ends a file of fields or of state: it says whose it is, and that it is whole.

It holds the file's own name, so that a user's copy under another name is no longer spont's.
"""

import re
from pathlib import Path

_STAMP = re.compile(rb"<!-- spont (\S+) ([0-9a-f]{64}) -->\n\Z")
_LONGEST = 200


def stamp(name: str, fingerprint: str) -> bytes:
    return f"<!-- spont {name} {fingerprint} -->\n".encode()


def fingerprint_of(path: Path) -> str | None:
    """None if spont did not write the file, or it is not there."""
    try:
        with path.open("rb") as stream:
            stream.seek(max(path.stat().st_size - _LONGEST, 0))
            found = _STAMP.search(stream.read())
    except OSError:
        return None
    return found[2].decode() if found and found[1] == path.name.encode() else None
