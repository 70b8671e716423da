"""Match the keys that a user wrote to a table's own keys, and report those that are unknown."""

from collections.abc import Collection
from typing import Any, NamedTuple

from spont.model.base.errors import MOST_FAULTS, Fault
from spont.model.base.keys import folded, key_of, likely, spelt, suggestion


class Respelt(NamedTuple):
    """A table's data under its proper keys, and the faults of the keys that are not known."""

    data: dict[str, Any]  # under the known keys
    faults: list[Fault]
    misspelt: set[str]  # keys that are absent, but were probably meant


def respelt(data: dict[Any, Any], known: Collection[str]) -> Respelt:
    """Rename each key of `data` to the known key that it spells, and report the others."""
    found = Respelt({key: data[key] for key in known if key in data}, [], set())
    written = {str(key): value for key, value in data.items()}
    unknown = [key for key in written if key not in known][:MOST_FAULTS]
    unmatched = []
    for key in unknown:
        value, meant = written[key], spelt(key, written, known)
        if meant is None:
            unmatched.append(key)
        elif meant not in found.data:
            found.data[meant] = value
        elif _apart(found.data[meant], value):
            found.data[meant] = found.data[meant] | value
        else:
            cause = f"is the same key as '{meant}', which is given too; use one spelling"
            found.faults.append(Fault(key_of(key), cause))
    for key in unmatched:
        meant, cause = likely(key, known), "is not a known key"
        if meant is not None and folded(meant) == folded(key):
            cause += ", as the case of this symbol has a meaning"
        found.faults.append(Fault(key_of(key), cause + suggestion(key, known)))
        if meant is not None and meant not in found.data:
            found.misspelt.add(meant)
    return found


def _apart(one: object, other: object) -> bool:
    return isinstance(one, dict) and isinstance(other, dict) and one.keys().isdisjoint(other)
