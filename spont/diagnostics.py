"""Warnings as records, so that a program can tell them apart without reading their words."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Diagnostic:
    """A warning about a model or a result.

    `code` names its kind, and stays the same in later releases; docs/warnings.md lists the codes.
    `key` is the key of the model that it concerns, such as `plates.wall`, or "" for no single key.
    `text` is the warning as it is shown. Its wording may change.
    """

    code: str
    key: str
    text: str

    @classmethod
    def at(cls, code: str, key: str, cause: str) -> "Diagnostic":
        """Make a warning whose text begins with its key."""
        return cls(code, key, f"{key}: {cause}")
