"""Turn what is typed in a field into a TOML value, and back.

What cannot be read stays text. The model's own check then says what is wrong with it.

>>> typed("30e3").as_string(), typed("0, 10").unwrap(), typed("1,5"), typed("20 MPa")
('30e3', [0, 10], '1,5', '20 MPa')
>>> typed_points("-35\\t0\\n10, 0.5").unwrap()
[[-35, 0], [10, 0.5]]
"""

import re
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from spont.app.editing.toml_text import NotEditable, parsed


def typed(text: str) -> Any:
    """Read a value, a list without its brackets or a table without its braces. Nothing is None."""
    text = " ".join(text.replace("−", "-").split())
    if not text or re.search(r"\d,\d", text):  # a decimal comma must never pass for two numbers
        return text or None
    own = re.sub(r"(?<![\w.\"'])\.(?=\d)", "0.", text)
    for form in own, f"[{own}]", f"{{ {own} }}":
        try:
            if "#" not in form and parsed(f"value = {form}"):
                return tomlkit.value(form)
        except (NotEditable, TOMLKitError):
            continue
    return text


def typed_points(text: str) -> Any:
    """Read one point on each line, as a spreadsheet copies them, or else any value."""
    rows = [re.split(r"\s*;\s*|,?\s+", line.strip()) for line in text.splitlines() if line.strip()]
    if rows and all(len(row) == 2 for row in rows):
        points = typed(f"[{', '.join(f'[{x}, {y}]' for x, y in rows)}]")
        return text if isinstance(points, str) else points
    return text if len(rows) > 1 and "[" not in text else typed(text)


def shown(value: Any) -> str:
    """Write a value as it is typed."""
    if value is None or isinstance(value, str):
        return str(value or "")
    if isinstance(value, list):
        return ", ".join(map(_written, value)) if len(value) > 1 else _written(value)
    if isinstance(value, dict):
        return ", ".join(f"{tomlkit.key(k).as_string()} = {_written(v)}" for k, v in value.items())
    return _written(value)


def shown_points(value: Any) -> str:
    """Write a line with one point to a row."""
    if isinstance(value, list) and all(isinstance(p, list) and len(p) == 2 for p in value):
        return "\n".join(map(shown, value))
    return shown(value)


def _written(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_written, value))}]"
    return f"{{ {shown(value)} }}" if isinstance(value, dict) else tomlkit.item(value).as_string()
