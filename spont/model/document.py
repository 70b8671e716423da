"""A table that is a whole file, and remembers where its values were written."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, Self

from pydantic import ModelWrapValidatorHandler, PrivateAttr, model_validator

from spont.model.errors import Fault, ModelError, Place
from spont.model.keys import KEY, Location
from spont.model.table import Table


class Source(NamedTuple):
    """All that it takes to find a line later, whatever has become of the files by then."""

    file: str
    text: str
    data: dict[str, Any]  # with what other files gave
    imported: dict[Location, Place]
    notes: list[Fault]  # what the user should know of how it was read


class Document(Table):
    _source: Source | None = PrivateAttr(None)

    @model_validator(mode="wrap")
    @classmethod
    def _keep_source(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        document = handler(data)
        if isinstance(data, Document):
            document._source = data._source
        return document

    def __eq__(self, other: object) -> bool:
        """By what they say, wherever that was written."""
        return type(other) is type(self) and vars(other) == vars(self)


@contextmanager
def located(document: object) -> Iterator[None]:
    """Give the faults that are raised within their file and line, if the document has them."""
    try:
        yield
    except ModelError as error:
        if not isinstance(document, Document) or document._source is None:
            raise
        from spont.model.reading.places import Places

        raise Places(document._source, document).error(error.faults) from None


def with_lines(document: Document, warnings: list[str]) -> list[str]:
    """The notes from reading, and then the warnings, each with the line of its leading key."""
    source = document._source
    if source is None or not (warnings or source.notes):
        return warnings
    from spont.model.reading.places import Places

    places = Places(source, document)

    def with_line(warning: str) -> str:
        key = re.match(f"({KEY}): ", warning)
        return warning + (places.mention(places.locate(Fault(key[1], ""))) if key else "")

    notes = [f"{Fault(n.key, n.cause)}{places.mention(places.locate(n))}" for n in source.notes]
    return [*notes, *map(with_line, warnings)]
