"""What ends a file of spont's: a seal that shows any change, and a stamp that says whose it is.

A stamp holds the file's own name, so that a user's copy under another name is no longer spont's.
"""

import re
import zlib
from pathlib import Path

_STAMP = re.compile(rb"<!-- spont (\S+) ([0-9a-f]{64}) -->\n\Z")
_LONGEST = 200


def seal(content: bytes) -> bytes:
    return f"<!-- crc32 {zlib.crc32(content):08x} -->\n".encode()


def is_sealed(content: bytes) -> bool:
    end = -len(seal(b""))
    return content[end:] == seal(content[:end])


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


def is_intact(path: Path, fingerprint: str | None) -> bool:
    """Whether it has that stamp, after an unbroken seal."""
    if fingerprint is None or fingerprint_of(path) != fingerprint:
        return False
    return is_sealed(path.read_bytes().removesuffix(stamp(path.name, fingerprint)))
