"""The report as an output of the workflow."""

import html
import json
import re
import shlex
import subprocess
import sys

import pytest
from checkouts import THEORY, wait_for
from paper.report import own_study

pytestmark = pytest.mark.slow


def test_it_tells_of_a_user_s_files_and_its_commands_give_the_table_s_values(checkout):
    own_study.set_up(checkout)
    output = checkout.snakemake("my results/report.html")
    page = (checkout.results / "report.html").read_text(encoding="utf-8")
    assert "<b id=" not in page
    assert "<i>" not in page
    text = html.unescape(page)
    assert "it's a graph.txt: Read 60 nodes and 120 edges" in text
    assert re.search("warning: datasets.shop: (.*)", output)[1] in text.partition("<details")[2]
    for verdict, count in checkout.table("dataset_shop").verdict.value_counts().items():
        assert re.search(rf"<b>{count}</b>\s+{verdict}", text)

    told = {line for line in output.splitlines() if line.startswith("repsys: ")}
    assert len(told) == 2
    assert told < set(checkout.call("repsys", "run").splitlines())  # by a run with nothing to do

    points = json.loads(re.search('id="points">(.*?)</script>', page)[1])
    repsys = f'repsys() {{ {shlex.quote(sys.executable)} -m repsys "$@"; }}'
    for study, row in (("mine", 3), ("on_file", 1), ("plane", 20)):
        layers = points["figures"][f"study_{study}"]
        first = min(point[2] for layer in layers for point in layer["points"])
        script = f"{repsys}; {points['cells'][first + row][1]} --json"
        printed = subprocess.check_output(
            ["sh", "-c", script], cwd=checkout.folder, env=checkout.environment
        )
        wanted = checkout.table(study).iloc[row].dropna().to_dict()
        assert {name: json.loads(printed)[name] for name in wanted} == wanted


def test_it_is_of_the_planned_run_and_is_written_again_only_when_due(checkout):
    report, config = checkout.results / "report.html", checkout.folder / "config.yaml"
    checkout.configure({"probe": THEORY})
    planned = config.read_text()
    checkout.hold_jobs("compute")
    process = checkout.start("repsys", "run")
    try:
        wait_for(checkout.is_held, process)
        config.write_text("[broken")
        checkout.edit("paper/report/templates/page.css", "--ink: ", "--edited: 1; --ink: ")
    finally:
        checkout.release()
        output, _ = process.communicate(timeout=200)
    assert process.returncode == 0, output
    assert "Report:    my results/report.html" in output
    first = report.read_text(encoding="utf-8")
    assert "Study probe" in first
    assert "--edited" not in first

    config.write_text(planned)
    checkout.snakemake()
    assert report.read_text(encoding="utf-8").replace("--edited: 1; ", "", 1) == first
    assert "--edited" in report.read_text(encoding="utf-8")

    written = report.stat().st_mtime_ns
    assert "Nothing to be done" in checkout.snakemake("--config", "block_cells=1")
    # Snakemake, whose log would come first, is not even started, unless a job is forced.
    assert checkout.call("repsys", "run").startswith("Everything is up to date")
    assert report.stat().st_mtime_ns == written
    (checkout.results / "figures/study_probe.pdf").write_text("damaged")
    assert "Drawing" in checkout.call("repsys", "run")
    assert "Writing the report" in checkout.call("repsys", "run", "--forcerun", "report_page")
    written = report.stat().st_mtime_ns
    checkout.configure({"probe": THEORY | {"q": 0.7}})
    assert "Report:" not in checkout.call("repsys", "run", checkout.target("probe"))
    assert report.stat().st_mtime_ns == written
    assert "report_page" in checkout.snakemake("--dry-run")
