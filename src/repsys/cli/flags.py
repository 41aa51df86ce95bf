"""Command-line flags from the fields of a pydantic model, which also validates their values."""

import argparse
from collections.abc import Mapping
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from repsys.support.validation import as_flag


def add_flags(parser: argparse._ActionsContainer, fields: Mapping[str, FieldInfo]) -> None:
    """Add a flag for each field. A flag that is not given stays out of the parsed arguments."""
    for name, field in fields.items():
        meaning = field.description or ""
        details: dict[str, Any] = {}
        if field.annotation is bool:
            details["action"] = "store_true"
        elif bool in get_args(field.annotation):
            details["action"] = argparse.BooleanOptionalAction
        elif not (field.is_required() or field.default is None):
            meaning += f" (default: {field.default})"
        if get_origin(field.annotation) is Literal:
            details["metavar"] = f"{{{','.join(get_args(field.annotation))}}}"
        help_text = meaning.replace("%", "%%")
        parser.add_argument(as_flag(name), help=help_text, default=argparse.SUPPRESS, **details)


def given(arguments: argparse.Namespace, fields: Mapping[str, FieldInfo]) -> dict[str, Any]:
    """The values of those of the fields' flags that the user typed."""
    return {name: value for name, value in vars(arguments).items() if name in fields}
