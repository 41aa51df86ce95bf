"""Command-line flags from the fields of a pydantic model, which also validates their values."""

import argparse
import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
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


def user_functions(kind: str, words: list[str]) -> dict[str, Any]:
    """The user's functions that a command names. We load them first, as their options are flags."""
    from repsys.cells.user_functions import SIGNATURES, is_in_a_file
    from repsys.cells.user_input import attach

    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    for name in SIGNATURES:
        parser.add_argument(as_flag(name), nargs="?")
    named = vars(parser.parse_known_args(words)[0])
    with redirect_stdout(sys.stderr):
        return attach(kind, {name: it for name, it in named.items() if is_in_a_file(it)}, as_flag)
