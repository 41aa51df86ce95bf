"""A user's own rules, Snakefile and config beside ours, in the real workflow."""

import re
from importlib.metadata import version

import pytest
from checkouts import PROBE, THEORY

pytestmark = pytest.mark.slow

RULES = """
rule by_shell:
    input: "my results/tables/probe.csv"
    output: "shell.txt"
    shell: "echo {shell} > {{output}}"

rule by_params:
    input: "my results/figures/study_probe.png"
    output: "params.txt"
    params: word="{params}"
    shell: "echo {{params.word}} > {{output}}"

rule by_script:
    output: "script.txt"
    script: "script.py"
"""
OUTPUTS = ("shell.txt", "params.txt", "script.txt")


def write_rules(checkout, word):
    checkout.add_rules(RULES.format(shell=word, params=word))
    (checkout.folder / "script.py").write_text(f"open(snakemake.output[0], 'w').write('{word}')")


def jobs_in(output):
    return set(re.findall(r"^(\w+) +\d+$", output, re.MULTILINE)) - {"total"}


@pytest.mark.skipif(version("snakemake") == "9.1.1", reason="it misses such edits in any workflow")
def test_edited_rules_of_the_user_rerun_and_ours_do_not(checkout):
    checkout.configure({"probe": THEORY})
    write_rules(checkout, "first")
    checkout.snakemake("all", *OUTPUTS)
    assert "Nothing to be done" in checkout.snakemake("all", *OUTPUTS)
    write_rules(checkout, "second")
    rules = checkout.folder / "workflow/rules/tables.smk"  # as an upgrade might change it
    rules.write_text(rules.read_text().replace('job("table", "', 'job("table", " '))
    assert jobs_in(checkout.snakemake("all", *OUTPUTS)) == {"by_shell", "by_params", "by_script"}
    assert [(checkout.folder / name).read_text().strip() for name in OUTPUTS] == ["second"] * 3


def test_the_profile_of_1_1_0_gets_a_warning_once_there_are_own_rules(checkout):
    checkout.configure({"probe": THEORY})
    with (checkout.folder / "profiles/default/config.yaml").open("a") as profile:
        profile.write(
            "rerun-triggers: [mtime] # receipts decide what is stale: see docs/pipeline.md\n"
        )
    assert "warning" not in checkout.snakemake("--dry-run")
    write_rules(checkout, "first")
    assert "Delete the line `rerun-triggers: [mtime]`" in checkout.snakemake("--dry-run")


def test_run_uses_the_folder_s_snakefile_and_config_yml_or_says_why_not(checkout, tmp_path):
    def plan():
        return checkout.call("repsys", "run", "-n", cwd=folder)

    folder = tmp_path / "study"
    folder.mkdir()
    (folder / "config.yml").write_text(f"studies: {{mine: {THEORY}}}")
    (folder / "ours.smk").write_text("import repsys\ninclude: repsys.RULES\n")
    mine = 'rule mine:\n    input: "results/tables/mine.csv"\n'
    (folder / "Snakefile").write_text(f'include: "ours.smk"\n{mine}')
    assert jobs_in(plan()) == {"compute", "table", "mine"}

    (folder / "Snakefile").write_text('include: "ours.smk"\n')
    assert jobs_in(plan()) == {"compute", "prepare", "table", "figure", "report_page", "study"}

    (folder / "Snakefile").write_text(f"# include: repsys.RULES\n{mine}")
    (folder / "config.yaml").write_text(f"studies: {{other: {THEORY}}}")
    output = plan()
    assert "warning: Snakefile is not used, because it has no line `include: repsys" in output
    assert "warning: config.yml is not used, because there is also a config.yaml" in output
    assert "Gathering the table other" in output


def test_the_graph_of_jobs_says_what_each_block_computes(checkout):
    checkout.configure({"probe": PROBE, "theory": THEORY}, block_cells=1)
    blocks = set(re.findall(r"block: ([a-z]+)-\d", checkout.snakemake("--dag")))
    assert blocks == {"simulate", "density"}


def test_warnings_of_a_dataset_and_notes_of_cells_reach_the_console(checkout):
    (checkout.folder / "few.csv").write_text("rater,ratee,rating\na,b,1\nb,c,1\nc,d,-1\n")
    checkout.configure({"probe": THEORY}, datasets={"few": "few.csv"})
    checkout.at_python_start(
        "import sys\n"
        "if {'snakemake', 'table'} & {*sys.orig_argv}:\n"
        "    from repsys.cells import KINDS\n"
        "    KINDS['cavity'].notes = lambda cell: ['read 4 edges']\n"
    )
    targets = checkout.target("probe"), checkout.target("dataset_few")
    first = checkout.snakemake(*targets)
    summary = (checkout.results / "tables/dataset_few.txt").read_text()
    warnings = re.findall(r"^Warning: +(.*)", summary, re.MULTILINE)
    assert warnings
    _, screen = checkout.on_a_terminal("run", *targets)
    assert "Everything is up to date." in screen
    for output in (first, screen):
        assert output.count("repsys: note: studies.probe: read 4 edges") == 1
        for warning in warnings:
            assert output.count(f"repsys: warning: datasets.few: {warning}") == 1
