"""Warn of the keys that a study varies, but that its runs never read."""

from collections.abc import Iterator, Mapping

from spont.diagnostics import Diagnostic
from spont.study.inputs.keys import Location


def unread_keys(locations: Mapping[str, Location]) -> Iterator[Diagnostic]:
    """Give a warning for each key that belongs to the hand methods, the design or measurements."""
    for key, (table, *within) in locations.items():
        if table in ("hand", "design", "measured") or (table, within[1:]) == ("loads", ["kind"]):
            cause = "has no effect here, as every run is made by FE, without partial factors"
            yield Diagnostic.at("varied-without-effect", key, cause)
