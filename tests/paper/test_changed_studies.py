"""Each parameter of each paper study is changed in turn. No claim and no figure may then lie."""

import itertools
import re
from functools import cache

import numpy as np
import pandas as pd
import pytest
from paper.made_up import CONFIG, KIND_OF, KNOWN_CLAIMS, KNOWN_FIGURES, changed, made_up_tables
from paper.spoilt import HAVE_SPOILT_TABLES

from repsys.cells import KINDS
from repsys.paper.claims.verdicts import Verdict
from repsys.paper.figures import dynamics, robustness, theory
from repsys.plotting import style
from repsys.plotting.labels import plain, setting, spell, symbol, typeset
from repsys.plotting.panel_grid import PanelGrid
from repsys.plotting.rows import NUMERICAL, TRUTH, kind_of, parameters

# For some parameters, a value that none of the studies has. `other_value` makes one for the rest.
OTHER = {
    **{"p": 0.31, "q": 0.32, "p_hat": 0.33, "q_hat": 0.34, "degree": 1.5, "n": 64},
    **{"topology": "open-lattice", "graph": "my $graph$.csv", "attack": 0.91, "along": "q_hat"},
    **{"bits": 7, "runs": 3},
}
# Changes after which a claim is still about the study's cells.
STILL_COVERED = {
    ("majority_formula", "p"),
    ("majority_formula", "q"),
    ("majority_formula", "degree"),
    ("stable_on_nishimori", "start"),
    ("stable_without_noise", "start"),
    ("awareness_never_loses", "praise_good"),
    ("awareness_never_loses", "praise_bad"),
    ("networks_beat_prior", "topology"),
}
IMMATERIAL = {"seed", "delta", "solver", "bins", "population", "attack_model"}


def fields(study):
    return parameters(made_up_tables()[study])


def other_value(study, name):
    if name in OTHER:
        return OTHER[name]
    usual = KINDS[KIND_OF[study]].model_fields[name].default
    if isinstance(usual, bool):
        return not usual
    return {str: f"another_{name}", int: 71}.get(type(usual), 0.0123)


def names_it(claim, study, name):
    return any(name in premise.conditions for premise in claim.premises if premise.study == study)


def is_immaterial(study, name, claim):
    """A matter of numerics, or a choice that has no effect on the study's cells."""
    if name not in IMMATERIAL or names_it(claim, study, name):
        return False
    table = made_up_tables()[study]
    if name in ("bins", "population") and "solver" in table:
        return ("density" if name == "bins" else "population") not in set(table.solver)
    return name != "bins" and (name != "attack_model" or not table.attack.any())


@pytest.mark.slow
@pytest.mark.parametrize("study", KIND_OF)
def test_a_claim_gives_no_verdict_on_a_changed_study(study):
    claims = [
        claim for claim in KNOWN_CLAIMS if study in {premise.study for premise in claim.premises}
    ]
    for name in fields(study) if claims else []:
        tables = made_up_tables() | {study: moved(study, name)}
        for claim in claims:
            if claim not in HAVE_SPOILT_TABLES and (
                names_it(claim, study, name) or is_immaterial(study, name, claim)
            ):
                continue  # its premise may still be met, and its verdict here is not known
            covered = (claim.test.__name__, name) in STILL_COVERED
            expected = (
                Verdict.HOLDS if covered or is_immaterial(study, name, claim) else Verdict.UNKNOWN
            )
            assert claim.judge(tables).verdict is expected, (claim.test.__name__, name)


@cache
def moved(study, name):
    return changed(study, **{name: other_value(study, name)})


def widened(study, names):
    """The study's table, and beside its rows others that differ in one of these parameters."""
    others = [moved(study, name) for name in names]
    return pd.concat([made_up_tables()[study], *others], ignore_index=True)


@pytest.mark.parametrize(
    "claim",
    [claim for claim in KNOWN_CLAIMS if claim in HAVE_SPOILT_TABLES],
    ids=lambda claim: claim.test.__name__,
)
def test_a_premise_ignores_added_rows_that_differ_in_what_it_does_not_name(claim):
    premise = claim.premises[0]
    unnamed = set(fields(premise.study)) - set(premise.conditions) - IMMATERIAL
    chosen = premise.rows({premise.study: widened(premise.study, sorted(unnamed))})
    assert chosen.p.tolist() == premise.rows(made_up_tables()).p.tolist()


class FakeFigure:
    """Stands in for Matplotlib's figure and axes, and keeps only the words written on them."""

    def __init__(self, words):
        self.words, self.axes, self.figure = words, [], self

    def __getattr__(self, _):
        return self

    def __call__(self, *arguments, **keywords):
        return self

    def __getitem__(self, _):
        return self

    def get_xlim(self):
        return 0.0, 1.0

    get_ylim = get_xlim

    def set_title(self, text, **_):
        self.words.append(text)

    suptitle = set_title

    def legend(self, _, labels, **placement):
        self.words += labels

    def set_label(self, text):
        self.caption = text

    def subplot_mosaic(self, lines, **_):
        return dict.fromkeys(sorted({*itertools.chain(*lines)}), self)


@pytest.fixture
def draw(monkeypatch):
    """Draws a figure, and returns its panels, the words that it shows, and its caption."""
    grids = []
    finish = PanelGrid.finish
    monkeypatch.setattr(
        PanelGrid, "finish", lambda s, *a, **k: grids.append(s) or finish(s, *a, **k)
    )

    def draw(function, tables, real=False):
        grids.clear()
        with monkeypatch.context() as patch:
            if not real:
                patch.setattr(style, "blank", lambda *_: FakeFigure([]))
            figure = function(*tables)
        assert grids, "Draw on a PanelGrid and return its `finish`, so that the caption is checked."
        if real:
            legends = [axes.get_legend() for axes in figure.axes if axes.get_legend()]
            words = [axes.get_title() + axes.get_title("left") for axes in figure.axes]
            words += [text.get_text() for legend in legends for text in legend.get_texts()]
            words, caption = [*words, figure.get_suptitle()], figure.get_label()
        else:
            words, caption = figure.words, figure.caption
        return grids[-1].panels, "\n".join(words), caption

    return draw


def held(trace):
    """The values, each as a set, of the parameters that the system depends on and no axis shows."""
    columns = dict(zip(trace.rows.columns, trace.rows.to_numpy(object).T.tolist(), strict=True))
    return {
        name: {None if value != value else value for value in columns[name]} - {field.default}
        for name, field in kind_of(trace.rows).model_fields.items()
        if name in columns and name not in (*NUMERICAL, *trace.along)
        if name != "attack_model" or any(columns["attack"])
        if name not in TRUTH or columns[name] != columns[TRUTH[name]]
    }


def check(panels, words, caption):
    """Every unusual setting is stated, and a theory is drawn only beside its own simulation."""
    assert any(panel.traces for panel in panels), "Draw with Panel's methods, or call its `record`."
    for panel in panels:
        systems = {kind: [] for kind in KINDS}
        for trace in panel.traces:
            unusual = {name: values for name, values in held(trace).items() if values}
            for name, values in unusual.items():
                (value,) = values
                assert typeset(setting(name, value)).lower() in words.lower()
                assert plain(spell(name, value)) in caption or re.search(
                    rf"{symbol(name)} = \S+ to", caption
                )
            of_simulations = ("n", "max_sweeps", "tolerance", "start", "attack_model")
            system = {name: v for name, v in unusual.items() if name not in of_simulations}
            systems[kind_of(trace.rows).kind].append(system)
        for measured, predicted in (
            ("simulate", "cavity"),
            ("spectrum", "cavity"),
            ("cavity", "boundary"),
        ):
            if systems[measured]:
                assert all(system in systems[measured] for system in systems[predicted])


def figures_of(study):
    return [drawing for drawing in KNOWN_FIGURES.values() if study in drawing.tables]


@pytest.mark.slow
@pytest.mark.parametrize("study", [study for study in KIND_OF if figures_of(study)])
def test_a_figure_tells_of_every_change_and_draws_only_like_beside_like(study, draw):
    changes = {name: moved(study, name) for name in fields(study)}
    for name, table in (changes | {"all": widened(study, fields(study))}).items():
        was_axis = name not in (*TRUTH, "all") and made_up_tables()[study][name].nunique() > 1
        for function, studies in figures_of(study):
            tables = [table if other == study else made_up_tables()[other] for other in studies]
            try:
                check(*draw(function, tables, real=was_axis))
            except Exception as error:
                error.add_note(f"in {function.__name__}, after a change of {name}")
                raise


@pytest.mark.slow
@pytest.mark.parametrize("study", [study for study in KIND_OF if figures_of(study)])
def test_a_figure_survives_the_loss_of_each_of_its_study_s_settings(study, draw):
    table, known = made_up_tables()[study], KINDS[KIND_OF[study]].model_fields
    for name in set(CONFIG["studies"][study]) - {"kind", "p", "q", "along", *NUMERICAL}:
        usual = table[TRUTH[name]] if name in TRUTH else known[name].default
        reset = changed(study, **{name: np.nan if usual is None else usual})
        for function, studies in figures_of(study):
            check(
                *draw(
                    function,
                    [reset if s == study else made_up_tables()[s] for s in studies],
                    real=True,
                )
            )


@pytest.mark.parametrize(
    "name", [name for name, drawing in KNOWN_FIGURES.items() if drawing.tables]
)
def test_the_default_figures_leave_nothing_out(name, draw):
    function, studies = KNOWN_FIGURES[name]
    panels, words, caption = draw(
        function, [made_up_tables()[study] for study in studies], real=True
    )
    check(panels, words, caption)
    assert all(panel.traces for panel in panels), (
        "A panel is empty: check its study in config.yaml."
    )
    assert "Left out" not in caption, "Give the studies that are drawn together the same settings."
    assert "$" not in caption, "A caption is plain text: write symbols in Unicode."


def test_a_random_graph_is_not_called_a_lattice(draw):
    table = changed("simulate_lattice", topology="random")
    _, words, caption = draw(robustness.lattice, [table])
    assert "Random graph" in words
    assert "lattice" not in words + caption


def test_nishimori_s_line_is_named_only_on_it(draw):
    assert "Nishimori" in draw(theory.plane, [made_up_tables()["cavity_plane"]])[1]
    _, words, caption = draw(theory.plane, [changed("cavity_plane", p_hat=0.99)])
    assert "Nishimori" not in words + caption


def test_a_theory_for_another_q_is_not_drawn_over_the_simulation(draw):
    rates = changed("cavity_decay_rate", solver="population", q=0.9)
    tables = [made_up_tables()["cavity_decay"], rates, made_up_tables()["spectrum_sizes"]]
    panels, words, caption = draw(dynamics.decay, tables)
    assert {trace.rows.q.iloc[0] for trace in panels[2].traces} == {0.6}
    assert "density" not in words + caption
    assert "(c) Left out" in caption


def test_a_plane_with_a_single_q_is_a_curve():
    (axes,) = theory.plane(changed("cavity_plane", q=0.7)).axes
    assert len(axes.lines[0].get_xdata()) == made_up_tables()["cavity_plane"].p.nunique()
