"""Snakemake still has all that we use of its private interfaces, and one file uses them."""

import ast
import importlib
import inspect
import re

import pytest
from checkouts import ROOT, THEORY

SOURCE = ROOT / "src/repsys/pipeline/running/snakemake_internals.py"
# Run while Snakemake builds its graph, which is when we use most of them.
CHECK = """
def report_missing(wildcards):
    from operator import attrgetter
    for name in {names!r}:
        try:
            attrgetter(name)(workflow)
        except AttributeError:
            print("gone: workflow." + name)
    return []

rule check:
    input: report_missing
"""


def uses(path):
    """The file's imports from Snakemake, and its attributes of `workflow`."""
    imports, attributes = set(), set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            imports |= {(node.module, alias.name) for alias in node.names}
        elif isinstance(node, ast.Import):
            imports |= {(alias.name, "__name__") for alias in node.names}
        elif isinstance(node, ast.Attribute):
            attributes.update(re.findall(r"^(?:\w+\.)*workflow\.([\w.]+)$", ast.unparse(node)))
    return {pair for pair in imports if pair[0].startswith("snakemake")}, attributes


def test_no_other_file_uses_snakemake():
    assert [path for path in (ROOT / "src").rglob("*.py") if any(uses(path))] == [SOURCE]


def test_what_we_import_and_extend_is_there():
    from snakemake_interface_executor_plugins.executors.remote import RemoteExecutor

    for module, name in uses(SOURCE)[0]:
        assert hasattr(importlib.import_module(module), name), f"{module}.{name} has gone"
    reports = ["report_job_submission", "report_job_success", "report_job_error"]
    for name in [*reports, "run_job", "cancel_jobs", "check_active_jobs"]:
        assert hasattr(RemoteExecutor, name), f"RemoteExecutor.{name} has gone"
    assert "next_seconds_between_status_checks" in inspect.getsource(RemoteExecutor)
    assert hasattr(importlib.import_module("snakemake.workflow").Workflow, "create_report")


def test_the_options_that_we_read_are_there():
    from repsys.pipeline.running.snakemake_internals import NO_RUN_OPTIONS, parse_arguments

    known = vars(parse_arguments(["--workflow-profile=none"]))
    assert [name for name in NO_RUN_OPTIONS.split() if name not in known] == []


@pytest.mark.slow
def test_a_running_workflow_has_every_attribute_that_we_use(checkout):
    checkout.configure({"probe": THEORY})
    names = sorted(uses(SOURCE)[1])
    assert "persistence.params_changed" in names
    # Our own rules are left out, so that they cannot fail before the check has spoken.
    (checkout.folder / "Snakefile").write_text(CHECK.format(names=[*names, "made_up"]))
    assert set(re.findall("gone: (.*)", checkout.snakemake())) == {"workflow.made_up"}
