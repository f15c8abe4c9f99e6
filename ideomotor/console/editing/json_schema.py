"""The protocol language as a JSON Schema, for completion and first checks in other editors."""

import inspect
import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from foundation.settings.library import REMOVE
from protocols.loading import PROTOCOLS
from protocols.schema import Protocol

_TEXT: JsonSchemaValue = {"type": ["string", "number"]}
_WITH_UNIT = {"type": "string", "pattern": r"\d.*[^\d\s.,]"}
# By the name of the function that reads the value.
_READ_BY: dict[str, JsonSchemaValue] = {
    "seconds": _WITH_UNIT | {"description": "A duration, such as 3 s or 2 min"},
    "hertz": _WITH_UNIT | {"description": "A frequency, such as 180 Hz"},
    "read_span": _WITH_UNIT | {"description": "A value or a range with its unit, as in 2 to 3 s"},
    "share": _TEXT | {"description": "A share, such as 20% or 0.2"},
    "_part": {"type": "string", "description": "Such as: last 3 s"},
    "_words": {
        "type": ["string", "number", "object"],
        "additionalProperties": _TEXT,
        "description": "One text, or a line for each language",
    },
    "_as_list": {"type": ["string", "array"], "items": _TEXT},
}


class _AsWritten(GenerateJsonSchema):
    """What people write, where pydantic would describe what it becomes."""

    def function_plain_schema(self, schema: Any) -> JsonSchemaValue:
        return dict(_READ_BY.get(schema["function"]["function"].__name__, _TEXT))

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        function = schema["function"]["function"]
        if choices := inspect.getclosurevars(function).nonlocals.get("choices"):  # from `one_of`
            return {"enum": list(choices)}
        return dict(_READ_BY.get(function.__name__, {})) or super().function_before_schema(schema)

    def bool_schema(self, schema: Any) -> JsonSchemaValue:
        return {"enum": ["yes", "no", "on", "off", True, False]}

    def nullable_schema(self, schema: Any) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])  # an inherited value may stand in its place

    def dict_schema(self, schema: Any) -> JsonSchemaValue:
        values = self.generate_inner(schema["values_schema"])
        return {"type": "object", "additionalProperties": _or_removed(values)}

    def model_fields_schema(self, schema: Any) -> JsonSchemaValue:
        """Nothing is required, since `extends` may bring it."""
        fields = super().model_fields_schema(schema)["properties"]
        return {"type": "object", "properties": {k: _or_removed(v) for k, v in fields.items()}}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _or_removed(schema: JsonSchemaValue) -> JsonSchemaValue:
    return {"anyOf": [schema, {"const": REMOVE}]}


def schema_text() -> str:
    schema = Protocol.model_json_schema(schema_generator=_AsWritten)
    schema["properties"]["extends"] = {"type": "string", "examples": PROTOCOLS.names()}
    schema |= {"$schema": GenerateJsonSchema.schema_dialect, "title": "Ideomotor protocol"}
    return json.dumps(schema, indent=2) + "\n"
