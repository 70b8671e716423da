"""The last lines of a stored file: a seal, which is a checksum, and a stamp of ownership.

A stamp holds the file's own name, so that a user's copy under another name is no longer spont's.
"""

import re
import zlib
from pathlib import Path

_STAMP = re.compile(rb"<!-- spont (\S+) ([0-9a-f]{64}) -->\n\Z")
_LONGEST = 200


def seal(content: bytes) -> bytes:
    """Make the line with the checksum of `content`, to be written after it."""
    return f"<!-- crc32 {zlib.crc32(content):08x} -->\n".encode()


def is_sealed(content: bytes) -> bool:
    """Tell whether the content ends with the right checksum of all before it."""
    end = -len(seal(b""))
    return content[end:] == seal(content[:end])


def stamp(name: str, fingerprint: str) -> bytes:
    """Make the line that ends a file, with the file's name and its phase's fingerprint."""
    return f"<!-- spont {name} {fingerprint} -->\n".encode()


def fingerprint_of(path: Path) -> str | None:
    """Read the fingerprint in a file's stamp; None if it is missing or is not spont's."""
    try:
        with path.open("rb") as stream:
            stream.seek(max(path.stat().st_size - _LONGEST, 0))
            found = _STAMP.search(stream.read())
    except OSError:
        return None
    return found[2].decode() if found and found[1] == path.name.encode() else None


def is_intact(path: Path, fingerprint: str | None) -> bool:
    """Tell whether a file has this fingerprint in its stamp, and the right checksum before it."""
    if fingerprint is None or fingerprint_of(path) != fingerprint:
        return False
    return is_sealed(path.read_bytes().removesuffix(stamp(path.name, fingerprint)))
