"""Try again when the system refuses to touch a file.

Windows will not rename, replace or remove a file that another program has open. A virus scanner, a
search index or OneDrive opens each new file for a moment, so a first refusal means little.
"""

import time
from collections.abc import Callable
from typing import Any, TypeVar

_Answer = TypeVar("_Answer")

_PAUSES = 0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.6  # s; about 2 in all


def retried(operation: Callable[..., _Answer], *arguments: Any, **options: Any) -> _Answer:
    """Call a file operation until it is not refused, or raise its last `PermissionError`."""
    for pause in _PAUSES:
        try:
            return operation(*arguments, **options)
        except PermissionError:
            time.sleep(pause)
    return operation(*arguments, **options)
