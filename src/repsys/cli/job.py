"""One job of a run. This file becomes the `__main__.py` of the run's folder."""

import gc
import sys
from collections.abc import Mapping
from pathlib import Path

from repsys.pipeline.outputs.publication import Publication
from repsys.pipeline.planning.run_folder import RunFolder
from repsys.pipeline.running.jobs import run_job


def _publish(kinds: Mapping[str, str], datasets: list[str]) -> Publication:
    from repsys.paper import publish

    return publish(kinds, datasets)


if __name__ == "__main__":
    # A job is short and makes little garbage, so we save time by collecting it rarely.
    gc.set_threshold(200_000)
    run_job(RunFolder(Path(__file__).parent), _publish, *sys.argv[1:])
    gc.freeze()
