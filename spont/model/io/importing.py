"""Put the values from other files into a model's data, so that it is complete without them."""

from typing import Any, get_args, get_origin

from spont.model.base.errors import Fault, ModelError
from spont.model.base.keys import Location, folded, key_of, spelt
from spont.model.base.limits import MOST_NESTING
from spont.model.base.marks import Content, FileName, FromFile, forms_of
from spont.model.base.table import Table
from spont.model.io.paths import find_file
from spont.model.source.places import Source


def import_files(cls: type[Table], source: Source) -> list[Fault]:
    """Replace each `{file = …}` in `source.data` by its values, and return the faults."""
    finder = _ReferenceFinder(source)
    finder.table(cls, source.data, ())
    if not finder.references:
        return []
    from spont.model.io.contents import Importer

    importer = Importer(source)
    for content, holder, name, at in finder.references:
        importer.replace(content, holder, name, at)
    return list(dict.fromkeys(importer.faults))


class _ReferenceFinder:
    """Walk the data beside the types of its keys, and collect each `{file = …}`."""

    def __init__(self, source: Source) -> None:
        self._file = source.file
        self.references: list[tuple[Content, dict[str, Any], str, Location]] = []

    def table(self, cls: type[Table], data: dict[str, Any], at: Location) -> None:
        """Search one table, whose location is `at`. File names are made absolute on the way."""
        keys = {key: spelt(key, data, cls.model_fields) for key in data}
        for name, field in cls.model_fields.items():
            for key in (key for key, meant in keys.items() if meant == name):
                self._value(field.annotation, tuple(field.metadata), data, key, (*at, name))

    def _value(
        self, annotation: Any, own: tuple[Any, ...], holder: dict[str, Any], key: str, at: Location
    ) -> None:
        value, forms = holder[key], list(forms_of(annotation, own))
        for mark in (mark for _, marks in forms for mark in marks):
            if isinstance(mark, FileName) and isinstance(value, str) and value:
                try:
                    holder[key] = str(find_file(self._file, value).absolute())
                except ModelError as error:
                    raise ModelError.at(key_of(*at), error.faults[0].cause) from None
                return
            if isinstance(mark, FromFile) and _names_a_file(value):
                self.references.append((mark.content, holder, key, at))
                break
        for form, _ in forms if len(at) < MOST_NESTING else ():
            self._within(form, value, at)

    def _within(self, form: Any, value: Any, at: Location) -> None:
        if get_origin(form) is list and isinstance(value, list | dict):
            for index, entry in enumerate(value if isinstance(value, list) else [value]):
                self._within(get_args(form)[0], entry, (*at, index))
        elif get_origin(form) is dict and isinstance(value, dict):
            for name in value:
                self._value(get_args(form)[1], (), value, name, (*at, name))
        elif isinstance(value, dict) and isinstance(form, type) and issubclass(form, Table):
            self.table(form, value, at)


def _names_a_file(value: Any) -> bool:
    return isinstance(value, dict) and any(
        folded(key) == "file" and not isinstance(entry, dict) for key, entry in value.items()
    )
