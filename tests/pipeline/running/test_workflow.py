import json
import re

import pandas as pd
import pyarrow.parquet as pq
import pytest
import yaml
from checkouts import THEORY

from repsys.paper.claims.catalogue import CLAIMS
from repsys.paper.figures.catalogue import FIGURES


@pytest.mark.slow
def test_the_smoke_preset_runs_every_rule_and_reports(checkout):
    preset = ("--configfile", "workflow/presets/smoke.yaml")
    checkout.snakemake(*preset, "--config", "block_cells=100")
    results = checkout.folder / "results" / "smoke"
    assert [path.name for path in results.parent.iterdir()] == ["smoke"]

    rules = set(checkout.snakemake("--list-rules", *preset).split("\n"))
    rules = {line.split()[0] for line in rules if re.match(r"[a-z_]+( \(|$)", line)} - {
        "all",
        "study",
    }
    for suffix in ("log", "tsv"):
        assert {path.parent.name for path in results.glob(f"logs/*/*.{suffix}")} == rules

    pictures = sorted(path.stem for path in results.glob("figures/*.png"))
    assert pictures == sorted(path.stem for path in results.glob("figures/*.pdf"))
    assert [name[:5] for name in pictures if "fig" in name] == [f"fig{k:02}" for k in range(1, 15)]
    assert sum(name.startswith("extra_") for name in pictures) == len(FIGURES) - 14
    assert {"study_probe", "dataset_village"} <= set(pictures)

    for study in yaml.safe_load((checkout.folder / "config.yaml").read_text())["studies"]:
        path = results / "tables" / f"{study}.parquet"
        table = pd.read_parquet(path)
        exactly = {"float_precision": "round_trip"} if pd.__version__ < "3" else {}
        beside = pd.read_csv(path.with_suffix(".csv"), **exactly)
        pd.testing.assert_frame_equal(table, beside, check_exact=True)
        assert table.filter(regex="^(error|radius|location)").notna().all(axis=None)
        provenance = json.loads(pq.read_schema(path).metadata[b"repsys"])
        assert provenance["format_version"] == 1
        assert provenance["code_fingerprint"]
        assert provenance["package_versions"][0]["pandas"] == pd.__version__

    assert (results / "claims.md").read_text().count("| too little data |") == len(CLAIMS)
    page = (results / "report.html").read_text()
    assert all(f'download="{name}.pdf"' in page for name in pictures)
    assert "In this run" not in page  # a sketch decides nothing
    assert 'class="headlines"' not in page

    checkout.snakemake("--report", "report.html", *preset)
    report = (checkout.folder / "report.html").read_text()
    assert all(f"{name}.png" in report for name in pictures)
    assert "claims.html" in report
    assert "Unreliable entities praise each other" in report
    assert not re.search(r"""<(script|link)[^>]*(src|href)=["']https?:""", report)


def test_a_bad_config_stops_before_any_job(checkout):
    checkout.configure({"probe": {"kind": "simulate", "p": 1.2, "q": 0.6}})
    output = checkout.snakemake(succeeds=False)
    assert "studies.probe.p: should be less than or equal to 1 (got 1.2)" in output
    assert "Traceback" not in output
    assert not checkout.results.exists()


@pytest.mark.slow
def test_a_dry_run_of_100000_cells_plans_few_jobs_and_writes_no_results(checkout):
    axis = {"start": 0.5, "stop": 1, "step": 0.00158}
    checkout.configure({"big": {"kind": "simulate", "p": axis, "q": axis}})
    output = checkout.snakemake("--dry-run", cores=32)
    sizes = [int(size) for size in re.findall(r"Computing (\d+) cells", output)]
    assert sum(sizes) == 318**2
    assert 32 <= len(sizes) <= 1000
    assert not checkout.results.exists()


@pytest.mark.slow
def test_snakemake_s_lints(checkout):
    """All but the wish for a conda environment per rule: every rule runs the one package."""
    output = checkout.call("snakemake", "--lint", succeeds=False)
    titles = set(re.findall(r"^ +\* (.*):$", output, re.MULTILINE))
    assert titles == {"Specify a conda environment or container for each rule."}


@pytest.mark.slow
def test_a_snakefile_from_elsewhere_with_a_config_of_its_own_and_no_hooks(checkout, tmp_path):
    folder = tmp_path / "work here"
    folder.mkdir()
    (tmp_path / "mine.json").write_text(json.dumps({"studies": {"mine": THEORY}}, indent="\t"))
    own = ("--configfile", "mine.json", "--replace-workflow-config", "--no-hooks")
    checkout.snakemake("-s", checkout.folder / "Snakefile", "-d", folder, *own, cwd=tmp_path)
    outputs = {path.name for path in folder.glob("results/*/*.p*")}
    assert outputs == {"mine.parquet", "study_mine.pdf", "study_mine.png"}
    assert not list(folder.glob("results/claims*"))
    assert not list(folder.glob("results/work/runs/*"))


@pytest.mark.slow
def test_another_workflow_uses_the_rules_as_a_module(checkout, tmp_path):
    outer = tmp_path / "outer"
    outer.mkdir()
    (outer / "config.yaml").write_text("[not, ours")
    (outer / "Snakefile").write_text(
        f"""
rule copy:
    input: "theirs/tables/mine.csv"
    output: "copy.csv"
    shell: "cp {{input}} {{output}}"

module reputations:
    snakefile: {str(checkout.folder / "Snakefile")!r}
    config: {{"results": "theirs", "studies": {{"mine": {THEORY} | {{"q": config["bias"]}}}}}}

use rule * from reputations as reputations_*
use rule table from reputations as reputations_table with:
    priority: 5
"""
    )
    for q in (0.6, 0.7):
        checkout.snakemake("--config", f"bias={q}", cwd=outer)
        assert list(pd.read_csv(outer / "copy.csv").q) == [q, q]
    assert "Nothing to be done" in checkout.snakemake("--config", "bias=0.7", cwd=outer)
