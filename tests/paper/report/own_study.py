"""A user's folder, in which names and options hold characters that shells and pages act on."""

import shutil

from checkouts import ROOT, THEORY

TEXT = "</script><b id='typed'> $(echo a) \"b\""
_METHOD = """
import numpy as np

def votes(network, weight=1.0, flip=False, text="plain"):
    scores = np.bincount(network.ratee, network.rating, network.n) + weight * len(text) / 30
    return -scores if flip else scores
"""
_AXIS = {"start": 0.6, "stop": 0.9, "step": 0.05}
_SIMULATE = {"kind": "simulate", "p": [0.7, 0.9], "q": 0.7, "runs": 20}
STUDIES = {
    "mine": _SIMULATE | {"method": ["bp", "my code.py:votes"], "weight": -1.5, "text": TEXT},
    "on_file": _SIMULATE | {"graph": "it's a graph.txt"},
    "plane": THEORY | {"p": _AXIS, "q": _AXIS},
}
DATASETS = {"shop": "<i>shop.csv"}


def set_up(checkout, **more):
    edges = "".join(f"{k} {(k + step) % 60}\n" for k in range(60) for step in (1, 7))
    (checkout.folder / "it's a graph.txt").write_text(edges)
    (checkout.folder / "my code.py").write_text(_METHOD)
    shutil.copy(ROOT / "workflow/presets/village.csv", checkout.folder / DATASETS["shop"])
    checkout.configure(STUDIES | more, datasets=DATASETS, seed=7)
