"""Read the bytes or the text of a file, within a limit on its size."""

import codecs
import re
import unicodedata
from pathlib import Path

from spont.model.base.errors import unusable
from spont.model.base.limits import MEGABYTE
from spont.model.source.places import Note

_INVISIBLE = {
    **dict.fromkeys(map(ord, "\xa0\u2002\u2003\u2007\u2009\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\xad\u200b\u200e\u200f\u202a\u202c\u2060\ufeff")),
}


def read_bytes(path: Path, most: int) -> bytes:
    """Read a file of at most `most` bytes, or raise `ModelError`."""
    try:
        with path.open("rb") as stream:
            content = stream.read(most + 1)
    except (OSError, ValueError) as error:
        raise unusable(path, f"cannot read it: {getattr(error, 'strerror', error)}") from None
    if len(content) > most:
        raise unusable(path, f"is larger than the limit of {most // MEGABYTE} MB")
    return content


def read_text(path: Path, most: int, code_page: str | None = None) -> tuple[str, list[Note]]:
    """Read text in any encoding, with plain line ends and spaces, and a note if it was guessed."""
    content = read_bytes(path, most)
    try:
        text, notes = content.removeprefix(codecs.BOM_UTF8).decode(), list[Note]()
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        from spont.model.io.encodings import decode

        text, notes = decode(content, path, code_page)
    return plain(re.sub(r"\r(?:\r?\n)?", "\n", text).removesuffix("\x1a")), notes


def plain(text: str) -> str:
    """Make text that looks alike compare equal: å as one character, and no special spaces."""
    if not text.isascii():
        text = text.translate(_INVISIBLE)
    if not text.isascii() and re.search("[\u0300-\u036f\u1100-\u11ff\u212b\u3099\u309a]", text):
        return unicodedata.normalize("NFC", text)
    return text
