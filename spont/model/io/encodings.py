"""Decode text that is not UTF-8."""

import codecs
import re
from pathlib import Path

from spont.diagnostics import Diagnostic
from spont.model.base.errors import Place, shown, unusable
from spont.model.source.places import Note

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = "cp1250 cp1251 cp1252 cp1253 cp1254 cp1257 cp850 mac_roman cp932 gb18030 cp949"
# What other code pages look like when they are read as Windows-1252: undefined bytes, whole words
# of accented letters, and signs or capitals within a word.
_GARBLED = "\ufffd|[À-ÿ]{4}|[¡-ÿ]{6}|[†‡ƒˆ]|[a-z][„”‰ŠŒŽŸ¡-¬¯¶¸¹³¼-¿À-ÖØ-Þ][a-z]"


def decode(content: bytes, path: Path, code_page: str | None) -> tuple[str, list[Note]]:
    """Decode a file, with a note if its encoding was guessed. It may declare its `code_page`."""
    if (wide := _wide_encoding(content)) is not None:
        try:
            text = content.decode(wide)
        except UnicodeDecodeError:
            raise unusable(path, f"is damaged or cut short {wide[:6].upper()} text") from None
    elif code_page not in (None, "cp1252"):
        text = content.decode(str(code_page), errors="replace")
    else:
        text = _western(content.removeprefix(codecs.BOM_UTF8))
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise unusable(path, "is not plain text, as it holds a zero byte; save it as UTF-8", line)
    if wide or code_page or (garbled := re.search(_GARBLED, text)) is None:
        return text, []
    return _guessed(content, path, text.count("\n", 0, garbled.start()))


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[::2].count(0), content[1::2].count(0)
    if max(even, odd) > len(content) / 4 > 10 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _western(content: bytes) -> str:
    """Decode as Windows-1252, except the parts that an editor has since saved as UTF-8."""

    def either(run: re.Match[bytes]) -> bytes:
        try:
            return run[0].decode().encode()
        except UnicodeDecodeError:
            return run[0].decode("cp1252", errors="replace").encode()

    return re.sub(rb"[\x80-\xff]+", either, content).decode()


def _guessed(content: bytes, path: Path, index: int) -> tuple[str, list[Note]]:
    """Guess the code page. No number depends on it, so a wrong guess can only spoil a name."""
    from charset_normalizer import from_bytes

    guess = from_bytes(content, cp_isolation=_CODE_PAGES.split()).best()
    if guess is None:
        raise unusable(path, "is neither UTF-8 nor Windows-1252; save it as UTF-8", index + 1)
    text = str(guess)
    sample = shown("".join(text.split("\n")[index : index + 1]).strip())
    cause = f"the text is not UTF-8, and was taken as {guess.encoding}, which gives {sample}"
    warning = Diagnostic("encoding-guessed", "", f"{cause}; if that is wrong, save it as UTF-8")
    return text, [Note(warning, Place(str(path), index + 1))]
