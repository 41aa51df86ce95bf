"""Write the files that follow from the cells and the pieces. `make generated` runs this.

They are the config's schema, the signatures that editors show, and some tables in the manual.
"""

import inspect
import json
import re
from pathlib import Path

import repsys
from repsys.api import functions
from repsys.cells import KINDS
from repsys.cells.simulate import Simulate
from repsys.cli import build_parser
from repsys.inference.methods import METHODS
from repsys.pipeline.config.schema import config_schema
from repsys.pipeline.config.settings import Config

ROOT = Path(__file__).parents[1]
STUB_HEADER = """\
# `make generated` writes this file, so that editors can show the keywords of functions.py.
from typing import Any

import pandas as pd

from repsys.model.network import Network
from repsys.support.arrays import Floats
"""
RETURNS = {"plant": "Network", "solve": "Floats", "fields": "pd.DataFrame"}


def stub():
    text = STUB_HEADER
    for name in [*KINDS, *RETURNS]:
        function = getattr(functions, name)
        lines = []
        for argument in inspect.signature(function).parameters.values():
            if argument.kind is not argument.KEYWORD_ONLY:
                lines.append(f"{argument.name}: {argument.annotation.__name__}")
                continue
            lines += [] if "*" in lines else ["*"]
            default = json.dumps(argument.default, default=lambda _: None).replace("null", "None")
            is_required = argument.default is argument.empty
            lines.append(f"{argument.name}: Any" + ("" if is_required else f" = {default}"))
        lines += ["**options_of_your_functions: Any"] * (name in ("simulate", "plant", "solve"))
        arguments = "".join(f"    {line},\n" for line in lines)
        summary = function.__doc__.partition("\n")[0]
        returns = RETURNS.get(name, "dict[str, Any]")
        text += f'\ndef {name}(\n{arguments}) -> {returns}:\n    """{summary}"""\n'
    return text


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(
        "| " + " | ".join(it.replace("|", r"\|") for it in line) + " |\n" for line in lines
    )


def allowed(schema):
    """The range of a number as an interval, or the choices that the meaning does not list."""
    schema = next(iter(schema.get("anyOf", [schema])))
    names = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}
    bounds = {key: schema.get(key, schema.get(name)) for key, name in names.items()}
    texts = {
        key: "2⁶³" if it == 2**63 else f"{it:,}" for key, it in bounds.items() if it is not None
    }
    if not texts:
        choices = schema.get("enum", [])
        is_listed = all(choice in schema.get("description", choice) for choice in choices)
        return "" if is_listed else ", ".join(choices)
    low = f"[{texts['ge']}" if "ge" in texts else f"({texts.get('gt', '−∞')}"
    return f"{low}, " + (f"{texts['le']}]" if "le" in texts else f"{texts.get('lt', '∞')})")


def parameters_table():
    """A row for each parameter, or several where the kinds differ in it."""
    kinds_by_row = {}
    for kind, cell in KINDS.items():
        schemas = cell.model_json_schema()["properties"]
        for name, field in cell.model_fields.items():
            default = "required" if field.is_required() else f"`{field.default}`"
            default = f"`{name[0]}`" if name.endswith("_hat") else default.replace("`None`", "none")
            meaning = re.sub(r" \(default: \w\)", "", field.description)
            kinds_by_row.setdefault((name, default, allowed(schemas[name]), meaning), []).append(
                kind
            )
    order = list(dict.fromkeys(name for name, *_ in kinds_by_row))
    rows = [
        [f"`{name}`", "all" if kinds == list(KINDS) else ", ".join(kinds), *rest]
        for (name, *rest), kinds in sorted(
            kinds_by_row.items(), key=lambda it: order.index(it[0][0])
        )
    ]
    return table(["Parameter", "Kinds", "Default", "Range", "Meaning"], rows)


def results_table():
    rows = [
        [kind, f"`{name}`", meaning]
        for kind, cell in KINDS.items()
        for name, meaning in cell.results.items()
    ]
    return table(["Kind", "Result", "Meaning"], rows)


def combinations_table():
    """What each method can be run against, found by trying it, and its options."""
    threats = {
        "an adversary": {"adversary": "liar"},
        "a gang": {"adversary": "gang"},
        "Sybil links": {"mixing": 0.5},
        "noisy edges": {"attack": 0.1, "attack_model": "edges"},
        "noisy nodes": {"attack": 0.1},
    }

    def combines(method, threat):
        try:
            return bool(Simulate(p=0.9, q=0.7, n=20, method=method, **threat))
        except ValueError:
            return False

    rows = []
    for method in METHODS:
        marks = ["yes" if combines(method, threat) else "no" for threat in threats.values()]
        options = [
            f"`{name}`"
            for name, (parameter, takers) in Simulate.options.items()
            if parameter == "method" and method in takers
        ]
        rows.append([f"`{method}`", *marks, ", ".join(options)])
    return table(["Method", *threats, "Options"], rows)


def first_line(text):
    return inspect.cleandoc(text).partition("\n\n")[0].replace("\n", " ").split(". ")[0].rstrip(".")


def kinds_table():
    return table(["Kind", "Does"], [[f"`{k}`", first_line(it.__doc__)] for k, it in KINDS.items()])


def other_commands():
    """The parser of each command that is not a kind of cell."""
    return {name: it for name, it in build_parser([])[1].items() if name not in KINDS}


def commands_table():
    rows = [[f"`{name}`", first_line(it.description)] for name, it in other_commands().items()]
    return table(["Command", "Does"], rows)


def flags_table():
    commands_by_flag = {}
    for command, parser in other_commands().items():
        for action in parser._actions:
            if action.option_strings and action.dest != "help":
                flag = ", ".join(f"`{text}`" for text in action.option_strings)
                flag += f" `{{{','.join(action.choices)}}}`" if action.choices else ""
                commands_by_flag.setdefault((flag, action.help), []).append(command)
    rows = [[flag, ", ".join(it), meaning] for (flag, meaning), it in commands_by_flag.items()]
    return table(["Flag", "Commands", "Meaning"], rows)


def functions_table():
    """Each function that is not a kind of cell, with the arguments that may be positional."""
    rows = []
    for name in repsys.__all__:
        if inspect.isfunction(function := getattr(repsys, name)) and name not in KINDS:
            arguments = inspect.signature(function).parameters.values()
            names = [it.name if it.kind is it.POSITIONAL_OR_KEYWORD else "…" for it in arguments]
            rows.append(
                [f"`{name}({', '.join(dict.fromkeys(names))})`", first_line(function.__doc__)]
            )
    return table(["Function", "Gives"], rows)


def config_table():
    rows = [
        [f"`{name}`", f"`{field.default}`" if field.default else "", field.description]
        for name, field in Config.model_fields.items()
    ]
    return table(["Key", "Default", "Meaning"], rows)


TABLES = {
    "kinds": kinds_table,
    "commands": commands_table,
    "flags": flags_table,
    "functions": functions_table,
    "config": config_table,
    "parameters": parameters_table,
    "results": results_table,
    "combinations": combinations_table,
}


def files():
    """The text that each generated file should have, by its path."""
    schema = json.dumps(config_schema(), indent=1, ensure_ascii=False) + "\n"
    texts = {"workflow/config.schema.json": schema, "src/repsys/api/functions.pyi": stub()}
    section = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.S)
    for page in sorted((ROOT / "docs").rglob("*.md")):
        text, count = section.subn(
            lambda found: f"{found[1]}\n{TABLES[found[2]]()}\n{found[3]}", page.read_text("utf-8")
        )
        texts |= {page.relative_to(ROOT).as_posix(): text} if count else {}
    return texts


if __name__ == "__main__":
    for path, text in files().items():
        (ROOT / path).write_text(text, "utf-8")
