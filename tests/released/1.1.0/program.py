"""A user's program that calls the whole interface of release 1.1.0. It may never be edited.

`python program.py` passes on 1.1.0 and on all later releases. It writes to the current folder,
which should be empty, and needs openpyxl to make a workbook.

It asserts only what the manual promised. A later release may add columns, keys, rows and lines of
output, reword its messages, and draw other random numbers. So lists of names are checked for their
relative order, and numbers are compared with each other or with generous bounds.
"""

import contextlib
import inspect
import io
import json
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
from matplotlib.figure import Figure

import repsys
from repsys.cli import main

# Each kind's parameters, in the order of their columns, with their defaults.
POINT = {"p": ..., "q": ..., "p_hat": None, "q_hat": None, "degree": 3}
PLANTED = POINT | {"n": 100, "topology": "random", "attack": 0, "attack_model": "nodes"}
PLANTED |= {"runs": 3000, "max_sweeps": 100, "tolerance": 1e-7, "seed": 1}
THEORY = POINT | {"attack": 0, "attack_model": "edges", "start": "random"}
THEORY |= {"steps": 5000, "bins": 512}
ADVERSARY = {"adversary": "none", "praise_good": None, "praise_bad": None}
DEFAULTS = {
    "simulate": {
        **(PLANTED | {"graph": None} | ADVERSARY | {"unreliable": "random", "method": "bp"}),
        **{"damping": 0, "loss": 0, "bits": None, "reinforcement": 0.1, "parisi": -1},
    },
    "spectrum": PLANTED | {"runs": 2500},
    "cavity": {
        **(THEORY | {"solver": "population", "population": 10_000, "delta": 1e-4, "seed": 1}),
        **({"topology": "random"} | ADVERSARY | {"method": "bp"}),
    },
    "boundary": THEORY | {"along": ..., "until": 1},
    "learn": POINT | {"n": 5000, "runs": 10, "seed": 1},
}
# Each kind's results, in the order of their columns. A standard error follows a name marked ±.
RESULTS = {
    "simulate": "error± error_sd iterations± converged± majority_error± majority_error_sd "
    "majority_formula auc± noisy_auc±",
    "spectrum": "radius± iterations± converged±",
    "cavity": "error± magnetization± overlap± decay_rate± rho± phase majority_error",
    "boundary": "found location phase_before phase_after",
    "learn": "error± known_error± mismatched_error± penalty± residual± p_learnt± q_learnt± "
    "converged±",
}

ENTITY_COLUMNS = (
    "entity reputation probability log_odds ratings_given ratings_received majority net_votes "
    "mean_rating smoothed_share"
)
COMPARE_COLUMNS = "task method auc auc_low auc_high gap gap_low gap_high beyond_noise"
READ_KEYS = "columns undirected bipartite skipped_lines entities rows warnings"
ROW_KEYS = "self_ratings repeated neutral positive negative"
FIT_KEYS = "model p table q learnt free_energy sweeps converged identified scores"
SPLIT_KEYS = "split held_out tested_positive tested_negative"
READING = {"neutral": 0, "rater": "rater", "ratee": 2, "rating": "rating", "delimiter": "comma"}
READING |= {"encoding": "utf-8", "max_rows": 10_000, "max_megabytes": 5}

PAPER_FIGURES = """
fig01_collusion fig02_factor_graph fig03_majority_rule fig04_bp_against_majority
fig05_simulated_plane fig06_simulated_mismatch fig07_cavity_plane fig08_cavity_mismatch
fig09_spectral_radius fig10_decay fig11_degree fig12_lattice fig13_attack_graph fig14_attack
extra_attack_models extra_finite_size extra_learning extra_collusion extra_strategies
extra_mixed_phase extra_networks extra_sensors extra_noisy_nodes
"""
# Density evolution compiles nothing, so a study of it is the quickest to run.
STUDY = {"kind": "cavity", "solver": "density", "p": [0.8, 0.9], "q": 0.6, "bins": 32}


def flags(options):
    return [
        word for key, value in options.items() for word in (f"--{key.replace('_', '-')}", value)
    ]


def command(*words, status=0):
    """Call the command line in this process, which is quick, and return its standard output."""
    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with contextlib.redirect_stdout(output):
        assert main(list(map(str, words))) == status, words
    output.seek(0)
    return output.read()


def process(module, *words, **options):
    """Run a module in a process of its own, and return all that it printed."""
    done = subprocess.run(
        [sys.executable, "-m", module, *map(str, words)],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        **({"input": ""} | options),
    )
    assert done.returncode == 0, done.stdout
    return done.stdout


def assert_refused(function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except repsys.InputError:
        return
    raise AssertionError(f"{function.__name__} accepted {arguments} and {keywords}")


def assert_in_order(names, found):
    names = names.split() if isinstance(names, str) else list(names)
    assert [name for name in found if name in names] == names, (names, list(found))


def assert_has(names, found):
    assert set(names.split()) <= set(found), (names, list(found))


def columns(kind):
    results = (name.replace("±", se) for name in RESULTS[kind].split() for se in ("", "_se"))
    return [*DEFAULTS[kind], *dict.fromkeys(results)]


def metadata(path):
    return json.loads(pq.read_schema(path).metadata[b"repsys"])


def cell(kind, **parameters):
    """Compute a cell as a function and as a command, which must agree, and return its row."""
    row = getattr(repsys, kind)(**parameters)
    assert_in_order(columns(kind), row)
    assert parameters.items() <= row.items(), (parameters, row)
    assert json.loads(command(kind, *flags(parameters), "--json")) == row
    return row


def signatures():
    for kind, defaults in DEFAULTS.items():
        found = inspect.signature(getattr(repsys, kind)).parameters
        for name, default in defaults.items():
            assert found[name].default == (inspect.Parameter.empty if default is ... else default)
    assert repsys.__version__ in process("repsys", "--version")


def simulations():
    small = {"p": 0.85, "q": 0.7, "n": 36, "runs": 10}
    planted = small | {"p_hat": 0.9, "q_hat": 0.65, "degree": 4, "topology": "lattice", "seed": 2}
    planted |= {"attack": 0.1, "attack_model": "edges", "max_sweeps": 50, "tolerance": 1e-6}
    row = cell("simulate", **planted)
    assert [name for name in ("error", "error_se", "auc", "error_sd") if row[name] is None] == []
    assert row["noisy_auc"] is None
    assert cell("spectrum", **planted)["radius"] > 0
    assert cell("spectrum", **small, topology="open-lattice")["radius"] > 0

    row = repsys.simulate(0.85, 0.7, p_hat=None, runs=200)
    assert (row["p_hat"], row["q_hat"], row["n"], row["method"]) == (0.85, 0.7, 100, "bp")
    assert 0.05 < row["error"] < row["majority_error"] < 0.4
    assert abs(row["majority_error"] - row["majority_formula"]) < 0.03
    assert repsys.simulate(0.85, 0.7, runs=1)["error_se"] is None
    assert "error" in command("simulate", *flags(small))

    networks = "random lattice open-lattice erdos-renyi power-law geometric small-world"
    adversaries = "none liar random mimic stuffing badmouthing collusion"
    choices = [
        *({"adversary": name} for name in adversaries.split()),
        {"adversary": "custom", "praise_good": 0.3, "praise_bad": 0.8},
        {"damping": 0.3, "loss": 0.2, "bits": 3},
    ]
    for choice in choices:
        assert 0 <= cell("simulate", **small, **choice)["error"] <= 1
    for name in networks.split():
        degree = {"degree": 4} if name == "small-world" else {}
        assert 0 <= cell("simulate", **small, **degree, topology=name)["error"] <= 1
    hubs = cell("simulate", **small, topology="power-law", adversary="random", unreliable="hubs")
    assert hubs["majority_formula"] is None
    assert 0 <= cell("simulate", **small, method="aware", attack=0.3)["noisy_auc"] <= 1

    methods = {name: {} for name in ("bp", "aware", "learnt", "averaged", "exact", "eigentrust")}
    methods |= {"reinforced": {"reinforcement": 0.2}, "survey": {"parisi": 0.5}}
    rows = [cell("simulate", **small, method=name, **more) for name, more in methods.items()]
    assert all(0 <= row["error"] < 0.5 for row in rows)
    # Every method sees the same instances, so the majority rule makes the same errors.
    assert len({row["majority_error"] for row in rows}) == 1

    Path("ring.csv").write_text("from,to\n" + "".join(f"{i},{(i + 1) % 12}\n" for i in range(12)))
    row = repsys.simulate(0.85, 0.7, graph="ring.csv", runs=10)
    assert (row["n"], row["degree"], row["topology"]) == (12, 2, "file")
    words = flags({"p": 0.85, "q": 0.7, "graph": "ring.csv", "runs": 10})
    assert json.loads(command("simulate", *words, "--json")) == row

    row = cell("learn", p=0.9, q=0.7, p_hat=0.7, q_hat=0.6, degree=4, n=1000, runs=2, seed=2)
    assert abs(row["p_learnt"] - 0.9) < 0.1 and abs(row["q_learnt"] - 0.7) < 0.1

    command("simulate", "--p", 2, "--q", 0.6, status=2)
    assert_refused(repsys.simulate, 0.8, 0.6, run=1)
    assert_refused(repsys.simulate, 0.8, 0.6, method="guess")


def theory():
    quick = {"p": 0.85, "q": 0.6, "steps": 60, "bins": 32}
    point = quick | {"p_hat": 0.9, "q_hat": 0.65, "degree": 4, "start": "ordered"}
    point |= {"attack": 0.1, "attack_model": "edges"}
    sampled = cell("cavity", **point, solver="population", population=2000, delta=1e-5, seed=2)
    evolved = cell("cavity", **point, solver="density")
    assert abs(sampled["error"] - evolved["error"]) < 0.05
    assert repsys.cavity(0.85, 0.6, solver="density", bins=32)["phase"] == "ferromagnetic"
    assert cell("cavity", **quick, topology="erdos-renyi")["solver"] == "density"
    custom = {"adversary": "custom", "praise_good": 0.3, "praise_bad": 0.8}
    for choice in ({"adversary": "collusion", "method": "aware"}, custom):
        assert 0 < cell("cavity", **quick, **choice)["majority_error"] < 1

    cell("boundary", **point, along="p_hat", until=0.99)
    row = repsys.boundary(0.8, 0.6, along="p_hat", until=0.99, bins=32)
    assert row["found"] and 0.8 < row["location"] < 0.99
    assert row["phase_before"] != row["phase_after"]
    # These searches are too short to meet a boundary.
    ends = {"p": 0.86, "q": 0.61, "q_hat": 0.61, "attack": 0.01, "nishimori": 0.86}
    for along, until in ends.items():
        row = repsys.boundary(0.85, 0.6, along=along, until=until, bins=32)
        assert (row["found"], row["location"]) == (False, until)


def inference():
    planted = {"n": 200, "p": 0.9, "q": 0.7, "degree": 6, "seed": 1}
    ratings, labels = repsys.generate(**planted)
    assert_in_order("rater ratee rating", ratings)
    assert_in_order("entity label", labels)
    command("generate", *flags(planted), "-o", "ratings.csv", "--labels", "labels.csv")
    assert pd.read_csv("ratings.csv").to_dict() == ratings.to_dict()
    assert len(pd.read_csv(io.StringIO(command("generate")))) == 3000

    options = READING | {"model": "paper", "p": 0.9, "q": 0.7, "labels": "labels.csv"}
    options |= {"damping": 0.1, "max_sweeps": 200}
    result = repsys.infer("ratings.csv", undirected=True, bipartite=False, **options)
    table, summary = result.table, result.summary
    assert_in_order(ENTITY_COLUMNS, table)
    assert sorted(table.entity) == sorted(map(str, range(200)))
    assert np.allclose(table.probability, 1 / (1 + np.exp(-table.log_odds)))
    assert_has(f"{READ_KEYS} {ROW_KEYS} {FIT_KEYS}", summary)
    assert sum(summary[key] for key in ROW_KEYS.split()) == summary["rows"] == len(ratings)
    scores = summary["scores"]
    assert (scores["labelled"], scores["absent"]) == (200, 0)
    for name in ("bp", "majority", "mean_rating", "smoothed_share"):
        assert_has("error auc", scores[name])
    assert scores["bp"]["error"] < scores["majority"]["error"]

    words = ["infer", "ratings.csv", "--undirected", "--no-bipartite", *flags(options)]
    for output, plot in (("out.parquet", "out.png"), ("out.csv", "out.svg")):
        command(*words, "-o", output, "--plot", plot)
        assert Path(plot).stat().st_size
    assert pd.read_parquet("out.parquet").log_odds.equals(table.log_odds)
    assert metadata("out.parquet")["format_version"] == 1
    assert_has(f"{READ_KEYS} {ROW_KEYS} {FIT_KEYS}", metadata("out.parquet")["summary"])
    assert_in_order(ENTITY_COLUMNS, pd.read_csv("out.csv"))
    assert command(*words, "--plot", "out.pdf") == Path("out.csv").read_text("utf-8")
    assert Path("out.pdf").read_bytes().startswith(b"%PDF")
    command("infer", "ratings.csv", "-o", "ratings.csv", status=2)
    command("infer", "absent.csv", status=2)
    assert_refused(repsys.infer, ratings, model="guess")

    trusted = list(labels.entity[labels.label > 0][:10])
    Path("trusted.txt").write_text("".join(f"{entity}\n" for entity in trusted))
    paper = repsys.infer(ratings)
    directed = repsys.infer(ratings, model="directed", labels=labels)
    roles = repsys.infer(ratings, model="roles", trusted=trusted)
    assert paper.summary["scores"] is None and {"p", "q"} <= set(paper.summary["learnt"])
    assert np.shape(directed.summary["table"]) == (2, 2) and directed.summary["p"] is None
    assert_in_order(f"{ENTITY_COLUMNS} approval weight", roles.table)
    assert_has(f"{FIT_KEYS} positive_share trust", roles.summary)
    assert_has("trusted weight", roles.summary["trust"])
    command("infer", "ratings.csv", "--model", "roles", "--trusted", "trusted.txt", "-o", "out.csv")
    assert np.allclose(pd.read_csv("out.csv").weight, roles.table.weight)
    for fitted in (paper, directed, roles):
        chances = fitted.predict(rater=0, ratee=[1, 2, 3])
        assert len(chances) == 3 and all(0 <= chance <= 1 for chance in chances)
        assert np.isclose(fitted.predict("0", "2"), chances[1])

    ratings.to_parquet("ratings.parquet")
    ratings.to_csv("ratings.tsv.gz", sep="\t", index=False)
    ratings.to_excel("ratings.xlsx", sheet_name="votes", index=False)
    rows = list(ratings.itertuples(index=False, name=None))
    with Path("ratings.csv").open("rb") as file:
        for source in (Path("ratings.parquet"), "ratings.tsv.gz", file, rows, ratings[::-1]):
            assert repsys.infer(source).table.log_odds.equals(paper.table.log_odds)
    assert repsys.infer("ratings.xlsx", sheet="votes").table.log_odds.equals(paper.table.log_odds)
    command("infer", "ratings.xlsx", "--sheet", "votes", "--bipartite", "-o", "sides.csv")
    sides = pd.read_csv("sides.csv")
    assert_in_order(f"{ENTITY_COLUMNS} side", sides)
    assert set(sides.side) == {"rater", "ratee"}
    process("repsys", "infer", "-", "-o", "piped.parquet", input=ratings.to_csv(index=False))
    assert pd.read_parquet("piped.parquet").log_odds.equals(paper.table.log_odds)


def comparison():
    ratings = pd.read_csv("ratings.csv")
    result = repsys.compare(ratings, holdout=0.3, seed=2)
    table = result.table
    assert_in_order(COMPARE_COLUMNS, table)
    assert_has(f"{READ_KEYS} {SPLIT_KEYS}", result.summary)
    assert result.summary["split"] == "random"
    models = "paper directed roles"
    assert_has(
        f"{models} smoothed_share mean_rating net_votes", table.method[table.task == "score"]
    )
    assert_has(models, table.method[table.task == "pair"])
    for task in ("score", "pair"):
        areas = table.auc[table.task == task]
        assert areas.iloc[0] == areas.max()
    assert list(table.beyond_noise) == list(table.gap_low > 0)

    ratings.assign(day=np.arange(len(ratings)) * 7 % 100).to_csv("timed.csv", index=False)
    options = READING | {"time": "day", "holdout": 0.25, "trusted": "trusted.txt"}
    result = repsys.compare("timed.csv", **options)
    assert result.summary["split"] == "latest"
    assert "roles_trusted" in set(result.table.method)
    assert "roles" in command("compare", "timed.csv", *flags(options), "-o", "compared.parquet")
    assert pd.read_parquet("compared.parquet").auc.equals(result.table.auc)
    command("compare", "ratings.csv", "--seed", 2, "--undirected", "-o", "compared.csv")
    assert_in_order(COMPARE_COLUMNS, pd.read_csv("compared.csv"))


def sweeps():
    axes = {"p": np.array([0.8, 0.9]), "q": (0.6, 0.7), "runs": 20}
    table = repsys.sweep("simulate", results="swept", cores=1, **axes)
    assert_in_order(columns("simulate"), table)
    assert len(table) == 4
    assert (
        table.set_index(["p", "q"]).error[0.9, 0.6] == repsys.simulate(0.9, 0.6, runs=20)["error"]
    )
    stored = repsys.stored_cells(results="swept")
    assert_has(" ".join(["kind seconds code version", *columns("simulate")]), stored)
    assert set(stored.version) == {repsys.__version__}
    assert repsys.sweep("simulate", results="swept", **axes).error.equals(table.error)
    assert sorted(repsys.stored_cells("swept").seconds) == sorted(stored.seconds)
    assert isinstance(repsys.plot(table), Figure)
    assert len(repsys.sweep(**STUDY)) == 2
    assert_refused(repsys.sweep, "simulate", p=[0.8, 2], q=0.6)


def records(results):
    """Check the format of the stored cells, and return their lines, each with its file."""
    files = Path(results).glob("cells/v1/*.cells")
    lines = {(path, line) for path in files for line in path.read_bytes().splitlines()}
    for _, line in lines:
        checksum, rest = line.split(maxsplit=1)
        assert int(checksum, 16) == zlib.crc32(rest)
        assert_has("kind parameters results seconds versions", json.loads(rest.split(None, 1)[1]))
    return lines


def counts(study, *words):
    """A study's cells that are done and to do, according to `repsys status`."""
    lines = map(str.split, command("status", *words).splitlines())
    return next([int(line[1]), int(line[2])] for line in lines if line[:1] == [study])


def study_folder():
    command("init", "study", "--minimal")
    for name in ("Snakefile", "profiles/slurm/config.yaml", "profiles/generic/config.yaml"):
        assert Path("study", name).is_file()
    assert json.loads(Path("study/config.schema.json").read_text("utf-8"))
    shop = {"path": "../ratings.csv", "neutral": 0, "model": "roles", "trusted": ["0", "1"]}
    mine = STUDY | {"p": {"start": 0.7, "stop": 0.9, "step": 0.1}, "steps": "1e2"}
    config = json.dumps({"studies": {"mine": mine}, "datasets": {"shop": shop}})
    Path("study/config.yaml").write_text(config)
    command("init", "study")
    assert Path("study/config.yaml").read_text() == config

    assert counts("mine", "-d", "study") == [0, 3]
    assert counts("mine", "-d", "study", "--preset", "fine") == [0, 5]
    process("repsys", "run", "-d", "study", "--cores", 2)
    results = Path("study/results")
    outputs = (
        "tables/mine.parquet tables/mine.csv tables/dataset_shop.parquet tables/dataset_shop.csv "
        "tables/dataset_shop.txt figures/study_mine.pdf figures/study_mine.png report.html "
        "figures/dataset_shop.pdf figures/dataset_shop.png logs work"
    )
    assert [name for name in outputs.split() if not (results / name).exists()] == []
    first = records(results)
    assert len(first) == 3
    assert_in_order(columns("cavity"), pd.read_csv(results / "tables/mine.csv"))
    provenance = metadata(results / "tables/mine.parquet")
    assert_has("axes plotted code_fingerprint package_versions revisions", provenance)
    assert [provenance[key] for key in ("format_version", "study", "kind")] == [1, "mine", "cavity"]
    provenance = metadata(results / "tables/dataset_shop.parquet")
    assert_has("format_version summary code_fingerprint package_versions", provenance)

    process("snakemake", "--report", "again.html", cwd="study")
    assert Path("study/again.html").exists()
    target = "results/tables/mine.parquet"
    process("repsys", "run", target, "--config", "recompute=mine", cwd="study")
    second = records(results)
    assert len(second - first) == 3
    words = ["-s", "study/Snakefile", "-d", "study", "--no-hooks", "--cores", 2]
    process("snakemake", target, *words, "--forcerun", "compute")
    third = records(results)
    assert len(third - second) == 3
    process("repsys", "run", "-n", "--forceall", cwd="study")
    assert records(results) == third
    for which in ("all", "older"):
        command("status", "-d", "study", "--config", f"recompute={which}")
    command("status", "-d", "study", "--config", "sede=2", status=2)

    # Without --yes, and with no terminal on which to ask, `prune` deletes nothing.
    narrower = ["-d", "study", "--config", "studies={mine: {p: 0.8}}"]
    process("repsys", "prune", *narrower)
    assert counts("mine", "-d", "study") == [3, 0]
    command("prune", "--yes", *narrower)
    assert counts("mine", "-d", "study") == [1, 2]


def config_keys():
    probe = {"kind": "simulate", "p": {"start": 0.7, "stop": 0.9, "step": 0.1}, "q": 0.6}
    settings = {"seed": 2, "results": "out", "block_seconds": 100, "block_cells": 50}
    settings |= {"step_scale": 2, "recompute": ["probe"], "datasets": ["../ratings.csv"]}
    settings |= {"caps": {"runs": 10, "n": 50, "population": 200, "steps": 60, "bins": 32}}
    settings |= {"studies": {"probe": probe, "seeds": probe | {"seed": [3, 4]}, "mine": None}}
    Path("more.json").write_text(json.dumps(settings))
    Path("local").mkdir()
    Path("local/config.yaml").write_text("cores: 2\n")
    config = ["-d", "study", "--configfile", "more.json", "--profile", "local"]
    targets = ["out/tables/probe.csv", "out/tables/dataset_ratings.txt"]
    process("repsys", "run", *targets, *config, "--config", "studies={probe: {q: 0.7}}")
    table = pd.read_csv("study/out/tables/probe.csv")
    expected = [[p, 0.7, 50, 10, 2] for p in (0.7, 0.9)]
    assert table[["p", "q", "n", "runs", "seed"]].to_numpy().tolist() == expected
    assert len(records("study/out")) == 2
    assert Path("study/out/tables/dataset_ratings.txt").exists()
    assert counts("seeds", *config) == [0, 4]

    Path("alone.json").write_text(json.dumps({"studies": {"alone": STUDY}}))
    alone = ["-d", "study", "--configfile", "alone.json", "--replace-workflow-config"]
    assert "mine" not in command("status", *alone).split()
    assert counts("alone", *alone) == [0, 2]


def module():
    Path("outer").mkdir()
    config = {"results": "trust", "studies": {"mine": STUDY}}
    Path("outer/Snakefile").write_text(
        "import repsys\n\n"
        f"module trust:\n    snakefile: repsys.RULES\n    config: {config!r}\n\n"
        "use rule * from trust as trust_*\n"
    )
    process("snakemake", "trust_study", "--cores", 2, cwd="outer")
    assert list(pd.read_parquet("outer/trust/tables/mine.parquet").p) == [0.8, 0.9]
    assert Path("outer/trust/figures/study_mine.pdf").exists()


def paper():
    """Ask for each of the paper's targets in a dry run, because computing them takes minutes."""
    command("init", "paper")
    figures = [f"figures/{name}.{end}" for name in PAPER_FIGURES.split() for end in ("pdf", "png")]
    targets = [f"results/smoke/{name}" for name in (*figures, "claims.md", "claims.html")]
    process("repsys", "run", *targets, "-n", "--preset", "smoke", cwd="paper")
    assert not records("paper/results/smoke")


if __name__ == "__main__":
    assert repsys.__version__.startswith("1.")
    signatures()
    simulations()
    theory()
    inference()
    comparison()
    sweeps()
    study_folder()
    config_keys()
    module()
    paper()
