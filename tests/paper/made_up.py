"""Made-up tables for all studies of config.yaml, so that no test here has to compute a cell.

The results follow a few simple formulas, chosen so that the claims in spoilt.py hold. A new study
gets its table from the same formulas, and needs nothing here.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from repsys.paper.claims.catalogue import CLAIMS
from repsys.paper.claims.premise import NoData
from repsys.paper.figures.catalogue import FIGURES
from repsys.pipeline.config.grid import cells_of
from repsys.pipeline.config.settings import Config
from repsys.plotting.rows import parameters

CONFIG = yaml.safe_load((Path(__file__).parents[2] / "config.yaml").read_text(encoding="utf-8"))
CONFIG["studies"]["cavity_attack_models"]["p"] = [0.7, 0.8, 0.9, 0.96, 1]  # meets its simulation
KIND_OF = {name: study["kind"] for name, study in CONFIG["studies"].items()}
_BY_METHOD = {"aware": -0.02, "learnt": -0.02, "exact": -0.02, "eigentrust": 0.05}


# The results that no formula below gives. They are all 0.5.
_OTHER_RESULTS = {
    "simulate": ["converged", "auc"],
    "cavity": ["magnetization", "overlap"],
    "spectrum": ["iterations", "converged"],
    "learn": ["known_error", "mismatched_error", "q_learnt", "converged"],
}
# The claims and figures that can be tested. test_catalogues.py reports any other.
KNOWN_CLAIMS = [claim for claim in CLAIMS if all(p.study in KIND_OF for p in claim.premises)]
KNOWN_FIGURES = {name: it for name, it in FIGURES.items() if set(it.tables) <= set(KIND_OF)}


@cache
def made_up_tables():
    """Each study's table. For speed its steps are doubled, unless a claim would lose its cells."""
    coarse = Config(**CONFIG, step_scale=2)
    tables = {study: _table(coarse, study) for study in KIND_OF}
    for premise in (premise for claim in KNOWN_CLAIMS for premise in claim.premises):
        try:
            premise.rows(tables)
        except (NoData, KeyError):  # test_catalogues.py reports a premise that stays unmet
            tables[premise.study] = _table(Config(**CONFIG), premise.study)
    return tables


def _table(config, study):
    cells = pd.DataFrame(cell.parameters() for cell in cells_of(config, study))
    return with_results(KIND_OF[study], cells)


def with_results(kind, cells):
    p, q, p_hat = (cells[name].to_numpy() for name in ("p", "q", "p_hat"))

    def get(name, otherwise):
        return cells[name].to_numpy() if name in cells else np.full(len(cells), otherwise)

    attack, method = get("attack", 0.0), get("method", "bp")
    plain = 2 * (1 - p) * (1 - q) + attack / 4
    optimistic = (p_hat > p + 0.1) & (p_hat > 0.9)
    misled = (method == "bp") * (0.1 * optimistic + 0.2 * (get("adversary", "") == "collusion"))
    error = plain + misled + [_BY_METHOD.get(name, 0) for name in method]
    unstable = optimistic | ((attack >= 0.4) & (p > 0.97))
    rate = np.where(unstable, -0.1, 3.2 - 2 * p - p_hat + 0.37 * (q - 0.5))
    radius, on_line = np.exp(-rate / 2), get("along", "") == "nishimori"
    measured = {
        "simulate": {
            "error": error,
            "iterations": 90 * radius,
            "majority_error": plain + 0.1,
            "noisy_auc": np.where((method == "aware") & (attack > 0), 0.95, np.nan),
        },
        "cavity": {"error": error, "decay_rate": rate, "rho": np.exp(-20 * rate)},
        "spectrum": {"radius": radius},
        "learn": {"error": error, "p_learnt": p, "penalty": 0.05, "residual": 0.005},
    }.get(kind, {})
    measured |= dict.fromkeys(_OTHER_RESULTS.get(kind, ()), 0.5)
    exact = {
        "simulate": {"error_sd": 0.02, "majority_error_sd": 0.02, "majority_formula": plain + 0.1},
        "cavity": {
            "phase": np.where(unstable, "mixed", "ferromagnetic"),
            "majority_error": plain + 0.1,
        },
        "boundary": {
            "found": True,
            "location": np.where(on_line, 0.8537, 0.95 * get("until", 1.0)),
            "phase_before": np.where(on_line, "paramagnetic", "ferromagnetic"),
            "phase_after": np.where(on_line, "ferromagnetic", "mixed"),
        },
    }.get(kind, {})
    results = measured | {f"{name}_se": 5e-4 for name in measured} | exact
    return pd.concat([cells, pd.DataFrame(results, index=cells.index)], axis=1)


def changed(study, **values):
    """The study's table after a user has set these parameters."""
    table = made_up_tables()[study]
    cells = table[parameters(table)]
    followers = {
        f"{name}_hat": values[name]
        for name in "pq"
        if name in values and (cells[name] == cells[f"{name}_hat"]).all()
    }
    cells = cells.assign(**followers | values).drop_duplicates().reset_index(drop=True)
    return with_results(KIND_OF[study], cells)
