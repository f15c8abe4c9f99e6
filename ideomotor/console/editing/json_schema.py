"""The protocol language as a JSON Schema, for completion and first checks in other editors."""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from foundation.settings.library import REMOVE
from foundation.settings.schema import OneOf
from foundation.settings.units import ANY_TEXT
from protocols.loading import PROTOCOLS
from protocols.schema import Protocol


class _AsWritten(GenerateJsonSchema):
    """What people write, where pydantic would describe what it becomes."""

    def function_plain_schema(self, schema: Any) -> JsonSchemaValue:
        return dict(ANY_TEXT)

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        if isinstance(function := schema["function"]["function"], OneOf):
            return {"enum": list(function.choices)}
        return super().function_before_schema(schema)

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
