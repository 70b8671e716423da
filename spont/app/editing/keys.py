"""The keys of a model file as the schema describes them, each with its value in the file.

The forms are made from these alone, so a new key needs no work in the page.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Literal

from spont.app.editing.toml_text import value_at
from spont.model.base.keys import Location, folded, spelt
from spont.model.definition import LINE_TABLES
from spont.model.phases import INITIAL
from spont.model.profiles.catalogue import shipped
from spont.model.schema import model_schema
from spont.model.soil_models import SOIL_MODELS

Schema = dict[str, Any]
Kind = Literal[
    "table",  # keys of its own
    "option",  # true, or a table of settings
    "entries",  # values by the user's names
    "list",  # of tables
    "flag",
    "choice",
    "names",  # any number of words
    "word",
    "points",
    "value",  # a number, a pair or anything else that is typed
]
MEMBERS = "plates", "anchors", "struts", *LINE_TABLES, "loads", "displacements", "regions"
# The tables whose names are offered for a key. Any other name can still be typed.
_NAMES_FROM = {
    **dict.fromkeys(["activate", "deactivate", "properties"], MEMBERS),
    **dict.fromkeys(["prestress", "temperature", "walings"], ("anchors", "struts")),
    **dict.fromkeys(["material", "bed"], ("materials",)),
    **dict.fromkeys(["plate", "plates", "slabs"], ("plates",)),
    **dict.fromkeys(["materials", "pore_pressure"], ("regions", "materials")),
    **{"anchors": ("anchors",), "struts": ("struts",), "limit_load": ("loads",)},
}

_OF_ANOTHER_MODEL = {"description": "This belongs to another soil model, so empty it."}


@cache
def _schema() -> Schema:
    return model_schema()


def _forms(schema: Schema) -> Iterator[Schema]:
    """List the forms that a value may have, apart from a reference to a file."""
    if "$ref" in schema:
        yield from _forms(_schema()["$defs"][schema["$ref"].rpartition("/")[2]])
    elif "anyOf" in schema:
        yield from (form for inner in schema["anyOf"] for form in _forms(inner))
    elif "file" not in schema.get("required", ()):
        yield schema


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value] * (value is not None)


def _is_table(schema: Schema) -> bool:
    return all("properties" in form for form in _forms(schema))


@dataclass(frozen=True)
class Key:
    """A place in the file. `location` has the manual's spelling, and `path` has the user's."""

    schema: Schema
    tables: Any  # of the whole file
    location: Location = ()
    path: Location = ()
    required: bool = False

    @classmethod
    def at(cls, tables: Any, location: Location = ()) -> "Key":
        """Find the key at a location, or the last on the way to it that can exist."""
        key = cls(_schema(), tables)
        for part in location:
            if part not in (children := key.children):
                break
            key = children[part]
        return key

    @cached_property
    def value(self) -> Any:
        """The value in the file, or None."""
        return value_at(self.tables, self.path)

    @cached_property
    def kind(self) -> Kind:
        """The kind of field that suits the key, and the value that it has now."""
        forms, value = list(_forms(self.schema)), self.value
        types = {form.get("type") for form in forms}
        items = [form["items"] for form in forms if "items" in form]
        if isinstance(value, dict) and isinstance(value.get("file"), str) and self.takes_a_file:
            return "value"
        if self._entry is not None:
            return "entries"
        if items and all(map(_is_table, items)):
            return "list" if isinstance(value, list) or len(forms) == 1 else "table"
        if types == {"object", "boolean"}:
            return "option"
        if types == {"object"} or (types == {"object", "string"} and isinstance(value, dict)):
            return "table"
        if types == {"boolean"}:
            return "flag"
        if self.choices and all("enum" in form or "properties" in form for form in forms):
            return "choice"
        if types == {"array", "string"} and all(item.get("type") == "string" for item in items):
            return "value" if any("maxItems" in form for form in forms) else "names"
        if any(item.get("maxItems") == 2 for item in items):
            return "points"
        return "word" if types == {"string"} else "value"

    @cached_property
    def children(self) -> dict[str | int, "Key"]:
        """The keys within it, by their names or their places in a list."""
        value = self.value
        if self.kind == "entries" and self._entry is not None:
            return {name: self.entry(name) for name in (value if isinstance(value, dict) else ())}
        if self.kind == "list":
            return {i: self.entry(i) for i in range(len(value) if isinstance(value, list) else 0)}
        if self.kind not in ("table", "option"):
            return {}
        table, given = self._table, value if isinstance(value, dict) else {}
        known = table["properties"]
        written = {own if own in known else spelt(own, given, known): own for own in given}
        model = given.get(written.get("model", "model"))
        if "allOf" in table:  # a soil model's own keys stand together, near the top
            first = ["model", "drainage", "gamma", "gamma_sat", "c", "phi", "psi"]
            first += SOIL_MODELS[_soil_model(table, model)].keys
            known = {name: known[name] for name in first} | known
        return {
            name: Key(
                schema if self._applies(name, table, model) else schema | _OF_ANOTHER_MODEL,
                self.tables,
                (*self.location, name),
                (*self.path, written.get(name, name)),
                name in self._required(table, model),
            )
            for name, schema in known.items()
            if "const" not in schema and (name in written or self._applies(name, table, model))
        }

    def entry(self, name: str | int) -> "Key":
        """Give an entry of named entries or of a list, whether or not it is there yet."""
        schema = self._entry or next(f["items"] for f in _forms(self.schema) if "items" in f)
        schema = {"unit": self.schema.get("unit", "")} | schema
        return Key(schema, self.tables, (*self.location, name), (*self.path, name))

    @property
    def repeats(self) -> bool:
        """Whether a table may also be a list of such tables."""
        return self.kind == "table" and any("items" in form for form in _forms(self.schema))

    @property
    def takes_a_file(self) -> bool:
        """Whether `{file = …}` may stand in for the value."""
        return "FileReference" in str(self.schema.get("anyOf", ""))

    @property
    def choices(self) -> list[Any]:
        """The words that the schema allows, or else the names that suit the key."""
        forms = [form.get("items", form) for form in _forms(self.schema)]
        if words := [word for form in forms for word in form.get("enum", ())]:
            return list(dict.fromkeys(words))
        name = self.location[-1] if len(self.location) > 1 else None
        if name == "profile":
            by_family = sorted(shipped()["profiles"], key=lambda own: own.split()[0])
            return [*self._names_in("profiles"), *by_family]
        if name == "after":
            return [own for own in self.phase_names if own]
        if name in ("sections", "section"):
            rows = value_at(self.tables, ("waling", "sections"))
            names = [value_at(row, ("name",)) for row in rows] if isinstance(rows, list) else []
            return [str(own) for own in names if own]
        if len(self.location) > 2 and self.location[-2] == "materials":  # of a phase
            name = "material"
        found = [own for table in _NAMES_FROM.get(str(name), ()) for own in self._names_in(table)]
        if name in ("activate", "deactivate") and "waling" in self.tables:
            found += ["waling", *self._names_in("waling", "struts")]
        return found

    @property
    def phase_names(self) -> list[str]:
        """The names of the file's phases, with every `each` written out. A missing one is ""."""
        names = [INITIAL]
        for phase in Key.at(self.tables, ("phases",)).children.values():
            own = phase.children
            cycle = [
                own["name"].value,
                *(value_at(p, ("name",)) for p in _listed(own["then"].value)),
            ]
            turns = ["+".join(map(str, _listed(turn))) for turn in _listed(own["each"].value)]
            repeated = [f"{name} {turn}" if name else "" for turn in turns for name in cycle]
            names += repeated or [str(cycle[0] or "")]
        return names

    @property
    def words(self) -> tuple[str, str, str]:
        """The key's meaning, its unit and its default."""
        own = self.schema.get("description") or next(_forms(self.schema)).get("description", "")
        meaning, _, default = own.replace("`", "").partition(". Default: ")
        unit = self.schema.get("unit", "")
        default = default or ("required" if self.required else self.schema.get("default", ""))
        default = re.sub(r"\.0$", "", str(default)) if default not in ([], {}) else ""
        return meaning.removesuffix(f" ({unit})"), unit, default

    def _names_in(self, *path: str) -> list[str]:
        table = value_at(self.tables, path)
        return [name for name in table if name != "file"] if isinstance(table, dict) else []

    @property
    def _entry(self) -> Schema | None:
        found = (form.get("additionalProperties") for form in _forms(self.schema))
        return next((entry for entry in found if isinstance(entry, dict)), None)

    @property
    def _table(self) -> Schema:
        return next(form for form in _forms(self.schema) if "properties" in form)

    @staticmethod
    def _applies(name: str, table: Schema, model: Any) -> bool:
        """A material shows only the keys of its own soil model."""
        if table["title"] != "Material":
            return True
        of_some = any(name in entry.keys for entry in SOIL_MODELS.values())
        return not of_some or name in SOIL_MODELS[_soil_model(table, model)].keys

    @staticmethod
    def _required(table: Schema, model: Any) -> list[str]:
        own = SOIL_MODELS[_soil_model(table, model)].required if "allOf" in table else ()
        return [*table.get("required", ()), *own]


def _soil_model(table: Schema, written: Any) -> str:
    default = table["properties"]["model"]["default"]
    return next((name for name in SOIL_MODELS if folded(name) == folded(str(written))), default)
