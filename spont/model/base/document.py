"""A table that is a whole file, and remembers where its values were written."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple, Self

from pydantic import ModelWrapValidatorHandler, PrivateAttr, model_validator

from spont.diagnostics import Diagnostic
from spont.model.base.errors import Fault, ModelError, Place
from spont.model.base.keys import Location
from spont.model.base.table import Table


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
        from spont.model.io.places import Places

        raise Places(document._source, document).error(error.faults) from None


def with_lines(document: Document, diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    """Give the notes from reading the file, and then the warnings, each with its key's line."""
    source = document._source
    if source is None or not (diagnostics or source.notes):
        return diagnostics
    from spont.model.io.places import Places

    places = Places(source, document)

    def with_line(record: Diagnostic, fault: Fault) -> Diagnostic:
        return replace(record, text=record.text + places.mention(places.locate(fault)))

    notes = [
        with_line(Diagnostic("file-note", n.key, str(Fault(n.key, n.cause))), n)
        for n in source.notes
    ]
    return notes + [with_line(d, Fault(d.key, "")) if d.key else d for d in diagnostics]
