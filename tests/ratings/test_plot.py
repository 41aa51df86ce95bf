"""The picture of `infer`'s table, and the caption that a run's report shows."""

import warnings
from pathlib import Path

import numpy as np
import pytest

from repsys import infer
from repsys.pipeline.outputs.table_files import read_table
from repsys.plotting.saving import save
from repsys.ratings.plot import reputations
from repsys.ratings.writing import write_plot, write_table

RELEASED = Path(__file__).parents[1] / "released"


def stored(path):
    return read_table(path.read_bytes(), path)


def test_a_stored_table_shows_its_intervals_line_and_warnings(market, tmp_path):
    market.to_csv(tmp_path / "shop.csv", index=False)
    result = infer(tmp_path / "shop.csv", max_sweeps=1)
    write_table(result.table, tmp_path / "shop.parquet", summary=result.summary)
    figure = reputations(stored(tmp_path / "shop.parquet"))
    assert "shop.csv: 400 entities, paper model" in figure.get_suptitle()
    assert "Warning: BP did not converge" in figure.get_label()
    assert all(warning in figure.get_label() for warning in result.summary["warnings"])

    axes, table = figure.axes[0], result.table.set_index("entity")
    ids = [label.get_text().split()[0] for label in axes.get_yticklabels()]
    assert {row["entity"] for row in result.summary["verdicts"]["worst"]} <= set(ids)
    bars = [segment for lines in axes.collections for segment in lines.get_segments()]
    drawn = {ids[int(row)]: [low, high] for (low, row), (high, _) in bars}
    assert drawn == {i: table.loc[i, ["chance_low", "chance_high"]].tolist() for i in ids}
    assert np.unique(axes.lines[-1].get_xdata()) == [result.summary["verdicts"]["line"]]


def test_ids_and_file_names_are_never_typeset(tmp_path):
    source = tmp_path / "$a^^b$.csv"
    ids = ["$\\nonsense{$", "評判", "評" * 30, "x" * 500, "a\x1bb"]
    source.write_text("rater,ratee,rating\nz,y,-1\n" + "".join(f"z,{i},1\n" for i in ids), "utf-8")
    result = infer(source)
    with warnings.catch_warnings(action="error"):  # such as a missing glyph, or a failed layout
        warnings.simplefilter("ignore", DeprecationWarning)  # between Matplotlib and pyparsing
        write_plot(result.table, result.summary, tmp_path / "a.svg")
    picture = (tmp_path / "a.svg").read_text("utf-8")
    for text in "$a^^b$.csv", "$\\nonsense{$", "\\u8a55\\u5224", "xxxxxxxx…xxxxxxx ", "a\\x1bb":
        assert text in picture


@pytest.mark.parametrize(("release", "model"), [("1.0.0", "directed"), ("1.1.0", "roles")])
def test_a_table_from_before_verdicts(release, model, tmp_path):
    table = stored(RELEASED / release / "results" / "tables" / "dataset_friends.parquet")
    caption = save(reputations, [table], [tmp_path / "a.svg"]).get_label()
    assert f"24 entities, {model} model" in caption
    assert "no verdicts" in caption
    assert all(warning in caption for warning in table.attrs["summary"]["warnings"])
