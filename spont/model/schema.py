"""A JSON Schema of the model file, for editors."""

import re
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from spont.model.base.marks import about
from spont.model.material import Material
from spont.model.model import Model
from spont.model.other_files import FileReference
from spont.model.soil_models import SOIL_MODELS
from spont.version import __version__

# pydantic leaves its own names on a bound that follows a validator.
_BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}


def model_schema() -> dict[str, Any]:
    """Describe the keys of a model file, with their types, bounds and meanings, as JSON Schema.

    It has the spelling of the manual only, and leaves the checks between keys to `spont.load`.

    Example:
        >>> import spont
        >>> material = spont.model_schema()["$defs"]["Material"]
        >>> material["required"]
        ['gamma']
        >>> material["properties"]["phi"]["description"]
        'friction angle (°)'
    """
    schema = Model.model_json_schema(schema_generator=_ForToml)
    reference = FileReference.model_json_schema(schema_generator=_ForToml)
    schema["$defs"]["FileReference"] = reference
    schema["description"] = "Units are kN, m, kPa, degrees and days, and y points up."
    for key, table in (
        ("materials", "Material"),
        ("measured", "Measured"),
        ("profiles", "SteelProfile"),
    ):
        # Entries of the model file's own may stand beside the file's.
        schema["properties"][key]["anyOf"][1] = {
            **reference,
            "additionalProperties": {"$ref": f"#/$defs/{table}"},
        }
    schema["$defs"]["Material"]["allOf"] = [_keys_required_in(name) for name in SOIL_MODELS]
    schema["title"] = "spont model file"
    heading = {"$schema": _ForToml.schema_dialect, "program": f"spont {__version__}"}
    return heading | _finished(schema)


def _keys_required_in(name: str) -> dict[str, Any]:
    entry, is_default = SOIL_MODELS[name], name == Material.model_fields["model"].default
    return {
        "if": {"properties": {"model": {"const": name}}, "required": ["model"] * (not is_default)},
        "then": {"required": [*entry.required, *entry.strength]},
    }


class _ForToml(GenerateJsonSchema):
    """A schema generator for TOML files and the editors that check them."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        """Leave out null, so that an optional value has just its own type."""
        return self.generate_inner(schema["schema"])

    def tuple_schema(self, schema: core_schema.TupleSchema) -> JsonSchemaValue:
        """Write a tuple as a list of a fixed length."""
        written = super().tuple_schema(schema)
        written["items"] = written.pop("prefixItems")[0]
        return written

    def tagged_union_schema(self, schema: core_schema.TaggedUnionSchema) -> JsonSchemaValue:
        """Allow any of a value's forms."""
        return {"anyOf": [self.generate_inner(form) for form in schema["choices"].values()]}

    def field_title_should_be_set(self, schema: Any) -> bool:
        """Leave out titles, which would only repeat the keys."""
        return False

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        """Refuse unknown keys, and describe each key by its `About`."""
        table = super().model_schema(schema)
        table["additionalProperties"] = False
        # The rest of the docstring repeats the keys, which have descriptions of their own.
        table["description"] = " ".join(table["description"].split("\n\n")[0].split())
        for name, field in schema["cls"].model_fields.items():
            key, told = table["properties"][name], about(field)
            if key.get("default", ...) is None:
                del key["default"]
            words = told.meaning + (f" ({told.unit})" if told.unit else "")
            words += f". Default: {told.default}" if told.default else ""
            key["description"] = re.sub(r"\[([^\[\]]*)\]\([^)]*\)", r"\1", words)  # no links
            key |= {"unit": told.unit} if told.unit else {}
        return table


def _finished(schema: Any) -> Any:
    """Give bounds their standard names, and add the references that pydantic would refuse."""
    if isinstance(schema, list):
        return [_finished(entry) for entry in schema]
    if not isinstance(schema, dict):
        return schema
    if "x-file" in schema:
        return {"$ref": "#/$defs/FileReference"}
    bounds = {_BOUNDS[key]: value for key, value in schema.items() if key in _BOUNDS}
    return {key: _finished(value) for key, value in schema.items() if key not in _BOUNDS} | bounds
