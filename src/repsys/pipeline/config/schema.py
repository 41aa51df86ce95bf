"""The config's JSON schema, for editors."""

from typing import Any

from repsys.cells import KINDS, Cell
from repsys.cells.user_functions import FUNCTION_PATTERN, SIGNATURES
from repsys.pipeline.config.grid import Range
from repsys.pipeline.config.settings import CAPPED, Config, Dataset

Schema = dict[str, Any]
_NULL = {"type": "null"}
# Some YAML readers take a number such as 3e3 for text.
_NUMBER_AS_TEXT = {"type": "string", "pattern": "^[-+0-9.eE]+$"}


def config_schema() -> Schema:
    schema = _plain(Config.model_json_schema())
    keys = schema["properties"]
    study = {
        "type": ["object", "null"],
        "properties": {"kind": {"enum": list(KINDS)}},
        "allOf": [
            {
                "if": {"properties": {"kind": {"const": kind}}, "required": ["kind"]},
                "then": _study(cell),
            }
            for kind, cell in KINDS.items()
        ],
    }
    names = {"type": "array", "items": {"type": "string"}}
    dataset = {"anyOf": [{"type": "string"}, _plain(Dataset.model_json_schema()), _NULL]}
    keys["studies"] |= {"type": ["object", "null"], "additionalProperties": study}
    keys["datasets"] |= names | {
        "type": ["object", "array", "null"],
        "additionalProperties": dataset,
    }
    keys["recompute"] |= names | {"type": ["string", "array", "null"]}
    keys["caps"]["propertyNames"] = {"enum": list(CAPPED)}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        **schema,
        "definitions": {"range": _plain(Range.model_json_schema())},
    }


def _study(cell: type[Cell]) -> Schema:
    """The schema of a study of this kind. Each parameter is a value, a list or a range."""
    properties: Schema = {"kind": {}}
    for name, value in _plain(cell.model_json_schema())["properties"].items():
        notes = {key: value.pop(key) for key in ("description", "default") if key in value}
        values = [*value.get("anyOf", [value]), _NULL]
        is_number = any(choice.get("type") in ("number", "integer") for choice in values)
        values = [choice for choice in values if choice != _NULL] + [_NULL]
        values += [_NUMBER_AS_TEXT] if is_number else []
        axis = [*values, {"type": "array", "items": {"anyOf": values}, "minItems": 1}]
        axis += [{"$ref": "#/definitions/range"}] if is_number else []
        properties[name] = notes | {"anyOf": axis}
    # Any other key may be an option of a user's function, if the study names one.
    function = {"type": "string", "pattern": FUNCTION_PATTERN}
    names_one = {"anyOf": [function, {"type": "array", "contains": function}]}
    own = [{"properties": {name: names_one}, "required": [name]} for name in SIGNATURES]
    return {
        "properties": properties,
        "if": {"anyOf": own},
        "else": {"propertyNames": {"enum": list(properties)}},
    }


def _plain(schema: Any) -> Any:
    """The schema without titles, and with pydantic's names for bounds put in the standard's."""
    if isinstance(schema, list):
        return list(map(_plain, schema))
    if not isinstance(schema, dict):
        return schema
    names = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}
    return {names.get(key, key): _plain(value) for key, value in schema.items() if key != "title"}
