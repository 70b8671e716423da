"""Spell out the letters that an output cannot take, such as Greek in a Windows code page."""

import unicodedata

_SPELLINGS = {"−": "-", "‐": "-", "‑": "-", "×": "*", "√": "sqrt", "≤": "<=", "≥": ">=", "∓": "-/+"}
_SPELLINGS |= {"²": "^2", "³": "^3", "⁴": "^4", "°": " deg", "′": "'", "→": "->", "←": "<-"}
_SPELLINGS |= {"λ": "lambda", "Λ": "Lambda", "ϕ": "phi"}  # their names in Unicode do not serve


def spelt_for(encoding: str | None, text: str) -> str:
    """Give the text in letters that the encoding has.

    >>> spelt_for("cp1252", "γ = 18 kN/m³, Δφ ≥ 2°")
    'gamma = 18 kN/m³, Deltaphi >= 2°'
    """
    return "".join(
        letter if letter.encode(encoding or "utf-8", "ignore") else _spelt(letter)
        for letter in text
    )


def _spelt(letter: str) -> str:
    if letter in _SPELLINGS:
        return _SPELLINGS[letter]
    name = unicodedata.name(letter, "").split()
    if name[:1] == ["GREEK"] and name[2:-1] == ["LETTER"]:
        return name[-1].capitalize() if letter.isupper() else name[-1].lower()
    return letter.encode("ascii", "backslashreplace").decode()  # so that two names still differ
