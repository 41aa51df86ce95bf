import json
import shlex

import pytest
from paper.made_up import CONFIG

from repsys.api import cells
from repsys.cli import main
from repsys.paper.report.commands import commands
from repsys.pipeline.config.grid import cells_of
from repsys.pipeline.config.settings import Config
from repsys.pipeline.outputs.table_files import build_table, to_frame
from repsys.plotting.labels import with_error


def test_a_command_names_exactly_its_cell_in_every_study_of_the_paper(monkeypatch, capsys):
    monkeypatch.setattr(cells, "compute", lambda cell: cell.parameters())
    config = Config(**CONFIG | {"seed": 2**62 + 1}, step_scale=20)
    for study in config.studies:
        wanted = cells_of(config, study)
        rows = [cell.parameters() | dict.fromkeys(cell.plotted, 0.1) for cell in wanted]
        found = commands(wanted[0].kind, to_frame(build_table(rows, {})))
        for row in {0, len(rows) // 2, len(rows) - 1}:
            assert main([*shlex.split(found[row])[1:], "--json"]) == 0, found[row]
            assert json.loads(capsys.readouterr().out) == wanted[row].parameters(), found[row]


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.123456, 0.00123, "0.1235 ± 0.0012"),
        (-51.14, 1.52, "−51.1 ± 1.5"),
        (-1e-6, 0.01, "0.000 ± 0.010"),
        (0.25, 0.0, "0.25"),
        (0.25, None, "0.25"),
        (3.2e-20, 1e-21, "3.2e−20 ± 1e−21"),
    ],
)
def test_a_value_is_rounded_to_its_error(value, error, text):
    assert with_error(value, error) == text
