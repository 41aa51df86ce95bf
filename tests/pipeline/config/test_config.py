import itertools
import json

import pytest

from repsys import InputError
from repsys.cells import KINDS
from repsys.paper import publish
from repsys.pipeline.config.loading import read_config_file, to_config
from repsys.pipeline.config.workflow_files import PAPER_CONFIG, PRESETS
from repsys.pipeline.outputs.products import Products
from repsys.pipeline.planning.plan import Plan
from repsys.pipeline.store.keys import main_piece_of, name_of

PAPER = read_config_file(PAPER_CONFIG)


def plan_for(tmp_path, text):
    path = tmp_path / "config.yaml"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    plan = Plan(to_config(read_config_file(path), []))
    plan.check()
    return plan


def study(parameters):
    return f"studies:\n  a: {{kind: simulate, q: 0.6, {parameters}}}\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sead: 1", "sead: unknown key 'sead'; did you mean 'seed'?"),
        ("seed: -1", "seed: should be greater than or equal to 0"),
        ("seed: 1\nseed: 2", "line 2: the key 'seed' is repeated"),
        ("seed: 1\nstudies: [a\nx: 1", "line 3"),
        ('{\n\t"seed": 1,\n\t"seed": 2}', "the key 'seed' is repeated"),
        ("results: 2024_01", "line 1: YAML reads 2024_01 as 202401; put it in quotes"),
        ("studies:\n  1.10: {kind: cavity}", "line 2: YAML reads 1.10 as 1.1"),
        ("a: " + "[" * 25 + "]" * 25, "nested more than 20 levels deep"),
        pytest.param("a: " + "[" * 900 + "]" * 900, "nested more than 20", id="deep YAML"),
        pytest.param('{"a":' * 5000 + "1" + "}" * 5000, "nested more than 20", id="deep JSON"),
        ("studies: &loop {a: *loop}", "nested more than 20 levels deep"),
        ("- 1", "expected lines of the form"),
        ("seed: 1".encode("utf-16"), "save it as UTF-8"),
        ("results: 'a{b}'", "results: Snakemake cannot use a path with braces"),
        ("recompute: b\n" + study("p: 0.8"), "recompute: unknown study 'b'"),
        ("caps: {run: 3}", "caps: unknown key 'run'; did you mean 'runs'?"),
        ("datasets: {x: nowhere.csv}", "datasets.x: there is no file 'nowhere.csv'"),
        ("datasets: {x: {path: a, nuetral: 3}}", "datasets.x.nuetral: unknown key"),
        ("studies: {../a: {kind: cavity}}", "'../a' is no safe file name"),
        ("studies: {a: {}, A: {}}", "only in case"),
        ("studies: {a: {p: 1}}", "studies.a.kind: is required"),
        ("studies: {a: {kind: simulat}}", "studies.a.kind: unknown kind 'simulat'; did you mean"),
        ("studies: {a: 3}", "studies.a: should be a valid dictionary"),
        ("studies: {kind: cavity, p: 0.8, q: 0.6}", "studies: give the study a name"),
        (study("p: 0.8, seed: {start: 1e15, stop: 1e15, step: 1}"), "seed: a range must end below"),
        (study("runs: 5"), "studies.a.p: is required"),
        (study("p: 0.8, phat: 0.9"), "studies.a.phat: unknown key 'phat'; did you mean 'p_hat'?"),
        (study("p: [0.8, 1.2]"), "studies.a.p: should be less than or equal to 1 (got 1.2)"),
        (study("p: .nan"), "studies.a.p: should be a finite number"),
        (study("p: yes"), "studies.a.p: should be a number, not true"),
        (study("p: [[0.8]]"), "studies.a.p: should be a valid number"),
        (study("p: 0.8, runs: 2.5"), "studies.a.runs: should be a valid integer"),
        (study("p: []"), "studies.a.p: the axis is empty"),
        (study("p: {start: 0.9, stop: 0.5, step: 0.1}"), "studies.a.p: the axis is empty"),
        (study("p: {start: 0.5, stop: 1, step: 0}"), "studies.a.p.step: should be greater than 0"),
        (study("p: {start: 0.5, stop: 1, stepp: 1}"), "did you mean 'step'?"),
        (
            study("p: {start: 0.5, stop: 1, step: 1e-12}"),
            "studies.a.p: makes 500,000,000,001 cells",
        ),
        (
            study("p: {start: 0, stop: 1, step: 1e-4}, p_hat: {start: 0, stop: 1, step: 1e-4}"),
            "studies.a: makes 100,020,001 cells, past the limit of 1,000,000",
        ),
        (study("p: 0.8, n: 101"), "studies.a: no graph has degree 3 on n = 101"),
        (study("p: 0.8, n: 4, degree: 4"), "the most is n - 1"),
        (study("p: 0.8, topology: lattice, n: 50"), "not n = 50"),
        (study("p: 0.8, topology: lattice, degree: 3"), "has degree 4, not 3"),
        (study("p: 0.8, topology: latice"), "did you mean 'lattice'?"),
    ],
)
def test_a_mistake_gets_one_message_with_its_key(tmp_path, text, message):
    with pytest.raises(InputError) as error:
        plan_for(tmp_path, text)
    assert message in str(error.value)
    assert "\n" not in str(error.value)


def test_other_spellings_are_the_same_cells(tmp_path):
    plain = plan_for(tmp_path, study("p: [0.57]"))
    spelt = study(f"p: [{0.5 + 7 * 0.01}, '0.57'], runs: 3e3, tolerance: 1e-7, n: '100', degree: 3")
    windows = plan_for(tmp_path, "\ufeff" + spelt.replace("\n", "\r\n"))
    assert windows.rows("a") == plain.rows("a")


@pytest.mark.parametrize(
    ("step", "values"),
    [(0.25, [0.5, 0.75, 1]), (0.3, [0.5, 0.8, 1]), (1 / 6, [0.5, 2 / 3, 5 / 6, 1])],
)
def test_a_range_includes_its_stop(tmp_path, step, values):
    plan = plan_for(tmp_path, study(f"p: {{start: 0.5, stop: 1, step: {step}}}"))
    assert [cell.p for _, cell in plan.rows("a")] == pytest.approx(values)


def test_json_indented_with_tabs_loads(tmp_path):
    content = {"studies": {"a": {"kind": "simulate", "p": 0.8, "q": 0.6}}}
    plan = plan_for(tmp_path, json.dumps(content, indent="\t"))
    assert plan.rows("a") == plan_for(tmp_path, study("p: 0.8")).rows("a")


def cells_by_study(content):
    plan = Plan(to_config(content, []))
    return {name: [cell for _, cell in plan.rows(name)] for name in plan.config.studies}


def test_the_default_is_the_paper_s_size_and_fine_halves_its_steps():
    default, fine = map(cells_by_study, (PAPER, PAPER | read_config_file(PRESETS / "fine.yaml")))
    assert (len(default["simulate_plane"]), len(fine["simulate_plane"])) == (26**2, 51**2)
    assert all(set(default[name]) <= set(fine[name]) for name in default)
    assert {(cell.n, cell.runs) for cell in default["simulate_plane"]} == {(100, 3000)}
    assert {(cell.population, cell.steps) for cell in default["cavity_plane"]} == {(10_000, 5000)}
    assert {cell.runs for cell in default["spectrum_plane"]} == {2500}


def test_a_study_taken_out_takes_its_figures_along():
    changed = PAPER | {"studies": PAPER["studies"] | {"simulate_lattice": None}}
    whole, less = (
        Products(Plan(to_config(content, [])), publish).publication.figures
        for content in (PAPER, changed)
    )
    assert whole.keys() - less.keys() == {"fig12_lattice"}
    assert not any(name.startswith("study_") for name in whole)


@pytest.mark.parametrize("kind", ["simulate", "cavity"])
def test_a_grid_s_cells_are_those_made_one_by_one_and_named_by_their_identity(kind):
    axes = {"p_hat": [None, "0.7", 0.7], "attack": [0, 0.1], "p": [0.7, 1], "q": [0.5, 0.6]}
    axes |= {"attack_model": ["edges"], "method": ["bp", "aware"], "seed": [1, 2], "q_hat": [0.6]}
    rows = Plan(to_config({"studies": {"a": {"kind": kind, **axes}}}, [])).rows("a")
    names = ["seed", *(name for name in axes if name != "seed")]
    combinations = itertools.product(*(axes[name] for name in names))
    cells = [KINDS[kind](**dict(zip(names, values, strict=True))) for values in combinations]
    assert [cell for _, cell in rows] == list(dict.fromkeys(cells))
    pairs = {(name, json.dumps([main_piece_of(cell), cell.identity()])) for name, cell in rows}
    assert len(pairs) == len(dict(pairs)) == len({identity for _, identity in pairs})


def test_a_cell_s_name_never_changes():
    """Stored cells are found by it."""
    assert name_of(KINDS["simulate"](p=0.8, q=0.6, method="aware")) == "dcfa8f6ed740a7e6470c5839"


@pytest.mark.parametrize("scale", [0.5, 6])
@pytest.mark.parametrize("key", ["bits", "max_sweeps"])
def test_no_range_of_whole_numbers_is_scaled(tmp_path, key, scale):
    text = study(f"p: 0.8, {key}: {{start: 1, stop: 4, step: 1}}") + f"step_scale: {scale}"
    assert [getattr(cell, key) for _, cell in plan_for(tmp_path, text).rows("a")] == [1, 2, 3, 4]


def test_a_tilde_before_no_user_is_part_of_the_name(tmp_path):
    assert plan_for(tmp_path, "results: ~no_such_user/r").config.results == "~no_such_user/r"
