import json
import threading

import pytest

from repsys import InputError
from repsys.pipeline.config.settings import Config
from repsys.pipeline.planning.run_folder import RunFolder
from repsys.pipeline.running.computing import await_cells
from repsys.pipeline.store.records import Store


def test_no_cut_or_flipped_byte_passes_for_a_cell(tmp_path):
    store = Store(tmp_path)
    with store.appender("block") as append:
        append("first", {"error": 0.25})
        append("second", {"error": 0.5})
    (file,) = store.folder.iterdir()
    whole, sound = file.read_bytes(), store.read()
    for place in range(len(whole) - 1):
        for damaged in (whole[:place], whole[:place] + b"\xff" + whole[place + 1 :]):
            file.write_bytes(damaged)
            assert store.read().items() < sound.items()


def test_format_1_of_the_store_stays_readable(tmp_path):
    folder = tmp_path / "cells" / "v1"
    folder.mkdir(parents=True)
    (folder / "old.1.cells").write_bytes(b'58c4047f key {"results": {"error": 0.25}}\n')
    assert Store(tmp_path).read() == {"key": b'{"results": {"error": 0.25}}'}


def test_cells_that_arrive_after_their_marker_are_waited_for(tmp_path):
    run_folder, cells = RunFolder(tmp_path / "run"), tmp_path / "late.cells"
    run_folder.write(Config(), latency_wait=0)
    run_folder.marker("compute", "1").write_text(json.dumps({str(cells): 4}))
    cells.write_text("ha")
    with pytest.raises(InputError, match="has not arrived: raise --latency-wait"):
        await_cells(run_folder)
    run_folder.write(Config(), latency_wait=60)
    threading.Timer(0.1, cells.write_text, ["half"]).start()
    await_cells(run_folder)
    assert cells.read_text() == "half"
