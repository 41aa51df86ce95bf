"""`make generated`: vouch that today's code is the revisions that revisions.py declares.

Golden cells pin each revision's digits. If none has moved, or a piece that it uses has a new
revision, this records the code's fingerprints, and stored cells stay in use.
"""

import json
import sys
from pathlib import Path

import pytest

from repsys.api.cells import cell_from
from repsys.inference.methods import METHODS
from repsys.model.adversaries import ADVERSARIES
from repsys.model.topologies import TOPOLOGIES
from repsys.provenance import known_code
from repsys.provenance.fingerprint import fingerprint
from repsys.provenance.revisions import REVISIONS

FILE = Path(__file__).with_name("golden.json")
SMALL = {"p": 0.85, "q": 0.65, "n": 36, "runs": 20}
THEORY = {"p": 0.85, "q": 0.65, "steps": 100, "bins": 32, "population": 500}
FRIENDS = {"p": 0.85, "q": 0.65, "runs": 20, "graph": str(FILE.parent / "1.0.0/friends.csv")}
NODES = {"attack": 0.2, "attack_model": "nodes"}
SYBILS = SMALL | {"mixing": 0.4}
CELLS = [
    *(("simulate", SMALL | {"topology": name, "degree": 4}) for name in TOPOLOGIES),
    *(("simulate", SMALL | {"adversary": name}) for name in ADVERSARIES if name != "custom"),
    *(("simulate", SMALL | {"method": name, "p_hat": 0.95}) for name in METHODS if name != "aware"),
    *(("simulate", SMALL | {"method": m, "adversary": "collusion"}) for m in ("aware", "learnt")),
    ("simulate", SMALL | NODES | {"method": "aware"}),
    ("simulate", SMALL | {"attack": 0.2, "attack_model": "edges", "degree": 7.7}),
    ("simulate", SMALL | {"damping": 0.3, "loss": 0.2, "bits": 3}),
    ("simulate", FRIENDS),
    ("spectrum", SMALL),
    ("spectrum", SMALL | NODES | {"degree": 4.5}),
    *(
        ("cavity", THEORY | {"solver": solver} | case)
        for solver in ("population", "density")
        for case in ({}, {"p_hat": 0.99}, NODES | {"degree": 3.7, "start": "ordered"})
    ),
    ("cavity", THEORY | {"topology": "erdos-renyi"}),
    *(("cavity", THEORY | {"adversary": "collusion", "method": m}) for m in ("bp", "aware")),
    ("boundary", {"p": 0.8, "q": 0.6, "along": "p_hat", "until": 0.99, "bins": 32}),
    ("learn", {"p": 0.9, "q": 0.7, "p_hat": 0.7, "n": 200, "runs": 2}),
    # The cells from here on reach the lines that the others leave out: see reach.py.
    ("simulate", SMALL | {"adversary": "custom", "praise_good": 0.2, "praise_bad": 0.9}),
    ("simulate", SMALL | {"topology": "power-law", "unreliable": "hubs", "adversary": "liar"}),
    ("simulate", SMALL | {"degree": 20}),
    ("simulate", SMALL | {"p_hat": 1}),
    ("simulate", SMALL | {"q_hat": 1}),
    ("simulate", SMALL | {"q_hat": 1e-40}),
    ("simulate", SMALL | {"n": 200_000, "runs": 1, "max_sweeps": 5}),
    ("simulate", SMALL | {"topology": "erdos-renyi", "degree": 30, "p": 1}),
    ("simulate", SMALL | {"method": "learnt", "adversary": "collusion", "q": 0.2}),
    ("simulate", SMALL | {"method": "survey", "adversary": "random", "degree": 4}),
    ("simulate", SMALL | {"method": "exact", "degree": 6}),
    ("simulate", FRIENDS | {"method": "exact"}),
    ("simulate", {"p": 0.85, "q": 0.65, "runs": 2, "graph": str(FILE.with_name("star.txt"))}),
    *(
        ("simulate", SMALL | {"method": "exact", "degree": 4, "topology": name})
        for name in ("geometric", "small-world")
    ),
    *(
        ("simulate", SMALL | {piece: f"{FILE.parent}/own_pieces.py:{name}"})
        for piece, name in [
            ("method", "noisy_votes"),
            ("adversary", "slander"),
            ("topology", "ring"),
            ("topology", "lettered_ring"),
        ]
    ),
    ("spectrum", SMALL | {"n": 60}),
    ("spectrum", SMALL | {"n": 60, "p_hat": 1, "degree": 4}),
    *(
        ("cavity", THEORY | {"solver": solver} | case)
        for solver in ("population", "density")
        for case in ({"p": 0.6, "p_hat": 1}, {"q": 0.5, "p": 0.95}, {"degree": 1.5}, {"degree": 6})
    ),
    ("cavity", THEORY | {"p": 0.95, "q": 0.5001, "seed": 1}),
    ("cavity", THEORY | {"q_hat": 1, "topology": "erdos-renyi"}),
    ("simulate", SMALL | {"method": "aware", "topology": "power-law", "unreliable": "hubs"}),
    ("simulate", SMALL | {"method": "learnt", "p": 0.1, "q": 0.9}),
    ("simulate", SMALL | {"method": "survey", "q_hat": 0.5}),
    ("simulate", SMALL | {"n": 300, "bits": 2}),
    ("learn", {"p": 0.1, "q": 0.3, "q_hat": 0.6, "n": 200, "runs": 2}),
    ("boundary", {"p": 0.5, "q": 0.5, "along": "nishimori", "bins": 32}),
    ("learn", {"p": 1, "q": 0.3, "degree": 12, "n": 100, "runs": 2}),
    ("simulate", SYBILS | {"adversary": "gang", "method": "sbm", "n": 400, "runs": 2}),
    ("simulate", SYBILS | {"adversary": "gang", "method": "aware", "damping": 0.3}),
    ("simulate", SYBILS | NODES | {"method": "aware", "degree": 16}),
    ("simulate", SYBILS | {"method": "aware", "topology": "power-law", "unreliable": "hubs"}),
    ("simulate", SYBILS | {"method": "aware", "p": 1, "q": 0.9, "degree": 12}),
    ("simulate", SMALL | {"method": "sbm", "p": 0.1, "q": 0.9}),
    ("cavity", THEORY | {"mixing": 0.4, "adversary": "collusion", "method": "aware"}),
    ("cavity", THEORY | NODES | {"mixing": 0.4}),
    ("learn", {"p": 0.95, "q": 0.55, "q_hat": 0.52, "n": 100, "runs": 6}),
]


def label(kind, parameters):
    words = [kind, *(f"{name}={value}" for name, value in parameters.items())]
    return " ".join(words).replace(f"{FILE.parent}/", "")


def measure(kind, parameters):
    cell = cell_from(kind, parameters)
    revisions = {piece: REVISIONS.get(piece, 1) for piece in cell.code()}
    return {"revisions": revisions, "results": cell.compute()}


def same_digits(first, second):
    """But for the last few, in which versions of NumPy and SciPy differ."""
    return first["results"] == {
        name: pytest.approx(value, rel=1e-8, abs=1e-12) if isinstance(value, float) else value
        for name, value in second["results"].items()
    }


def fingerprints():
    codes = (cell_from(kind, parameters).code() for kind, parameters in CELLS)
    return dict(
        sorted((piece, fingerprint(root)) for code in codes for piece, root in code.items())
    )


def main():
    before = json.loads(FILE.read_text()) if FILE.exists() else {}
    now = {label(*cell): measure(*cell) for cell in CELLS}
    moved = [
        name
        for name in now.keys() & before.keys()
        if not same_digits(now[name], before[name])
        and not any(
            revision > before[name]["revisions"].get(piece, 1)
            for piece, revision in now[name]["revisions"].items()
        )
    ]
    if moved:
        advice = "Undo the edit, or raise the piece's revision in provenance/revisions.py."
        sys.exit("\n".join(["The results of these golden cells have changed:", *moved, advice]))
    lines = (f" {json.dumps(name)}: {json.dumps(cell)}" for name, cell in now.items())
    FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    table = Path(known_code.__file__)
    rows = "".join(f'    "{piece}": "{mark}",\n' for piece, mark in fingerprints().items())
    table.write_text(table.read_text().partition("{")[0] + "{\n" + rows + "}\n")


if __name__ == "__main__":
    main()
