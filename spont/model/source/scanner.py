"""Read the tokens of TOML as people type them: keys, strings and bare values."""

import re
import tomllib
from bisect import bisect_right
from contextlib import suppress
from typing import Any

from spont.model.base.numerals import MINUS

# A word processor curls quotes, and a Swedish one curls both the same way.
_STRING = re.compile(
    r'''"""(?:[^"\\]|\\.|"(?!""))*+"{3,5}|\'\'\'.*?\'{3,5}'''
    r"""|"(?:[^"\\\n]|\\[^\n])*+"|'[^'\n]*'|["“”„][^"“”\n]*["“”]|['‘’][^'‘’\n]*['‘’]""",
    re.DOTALL,
)
_QUOTES = "\"'“”„‘’"


class BadToml(Exception):
    """A syntax error: the statement cannot be read any further."""


class Scanner:
    """A position `at` in a text, which moves on as tokens are read."""

    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self._line_starts = [0, *(match.end() for match in re.finditer("\n", text))]

    def line(self, at: int | None = None) -> int:
        """Give the line number, from 1, of a position or of the present one."""
        return bisect_right(self._line_starts, self.at if at is None else at)

    def sees(self, pattern: str) -> re.Match[str] | None:
        """Match a pattern at the present position, without moving."""
        return re.compile(pattern).match(self.text, self.at)

    def take(self, pattern: str) -> str:
        """Move past what the pattern matches here and return it, or "" if it does not match."""
        if (match := self.sees(pattern)) is None:
            return ""
        self.at = match.end()
        return match[0]

    def skip_blank(self) -> None:
        """Move past spaces, line ends and comments."""
        self.take(r"(?:\s+|#.*)*+")

    def dotted_key(self) -> list[str]:
        """Read the parts of a key such as `a.b."c d"`. A bare part may hold any letter."""
        parts: list[str] = []
        while not parts or self.take(r"[ \t]*\."):
            self.take(r"[ \t]*")
            if self.at_string():
                parts.append(self.string())
            elif bare := self.take(r"[\w-]+"):
                parts.append(bare)
            else:
                raise BadToml("a key is expected here; a comment starts with #")
        self.take(r"[ \t]*")
        return parts

    def at_string(self) -> bool:
        """Tell whether a quotation mark comes next, straight or curled."""
        return self.sees(f"[{_QUOTES}]") is not None

    def string(self, *, is_path: bool = False) -> str:
        """Read a quoted string. A backslash stays if it is no escape, or is in a Windows path."""
        if (match := _STRING.match(self.text, self.at)) is None:
            raise BadToml("the closing quote is missing")
        self.at, token = match.end(), match[0]
        if not (is_path and "\\" in re.sub(r"\\\\|\\u[0-9a-fA-F]{4}", "", token)):
            with suppress(ValueError):
                return tomllib.loads(f"text = {token}")["text"]
        width = 3 if token[:3] in ('"""', "'''") else 1
        return token[width:-width]


def bare_value(token: str) -> Any:
    """Read a number, a truth value or a date. Anything else comes back as it is."""
    if token.lower() in ("true", "false"):
        return token.lower() == "true"
    number = re.sub(r"^([-+]) ", r"\1", token.translate(MINUS))
    with suppress(ValueError):
        if re.fullmatch(r"[-+]?\d+", number):
            return int(number)
        if re.fullmatch(r"[-+]?(\d++\.?\d*|\.\d+)([eE][-+]?\d+)?", number):
            return float(number)
        if re.fullmatch(r"[\w+:. -]+", number):
            return tomllib.loads(f"value = {number}")["value"]
    return token
