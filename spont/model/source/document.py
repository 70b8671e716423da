"""A table that is a whole file, and the functions that add its lines to faults and warnings."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

from pydantic import ModelWrapValidatorHandler, PrivateAttr, model_validator

from spont.diagnostics import Diagnostic
from spont.model.base.errors import ModelError
from spont.model.base.table import Table
from spont.model.source.places import Places, Source


class Document(Table):
    """A table that is a whole file, and that remembers the text that it was read from."""

    _source: Source | None = PrivateAttr(None)

    @model_validator(mode="wrap")
    @classmethod
    def _keep_source(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        document = handler(data)
        if isinstance(data, Document):
            document._source = data._source
        return document

    def __eq__(self, other: object) -> bool:
        """Compare the values, and not where they were written."""
        return type(other) is type(self) and vars(other) == vars(self)


@contextmanager
def located(document: object) -> Iterator[None]:
    """Add file and line to any `ModelError` raised within, if the document came from a file."""
    try:
        yield
    except ModelError as error:
        if not isinstance(document, Document) or document._source is None:
            raise
        raise Places(document._source, document).error(error.faults) from None


def with_lines(document: Document, diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    """List the notes from reading the file and then these warnings, each ending with its line."""
    source = document._source
    if source is None or not (diagnostics or source.notes):
        return diagnostics
    places = Places(source, document)
    notes = [places.mention(*note) for note in source.notes]
    return notes + [places.mention(d, places.of_key(d.key)) if d.key else d for d in diagnostics]
