"""A run's folder: the config, the code and the blocks as they were planned.

`python FOLDER TASK ARGUMENTS…` is a job. It reads nothing else of the project, so no edit that is
made during the run can reach it.
"""

import json
import pickle
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from repsys.support.files import write_text

if TYPE_CHECKING:  # importing pydantic would slow down the jobs that only move files
    from repsys.cells import Cell
    from repsys.pipeline.config.settings import Config
    from repsys.pipeline.planning.blocks import Block, BlockSummary


@dataclass(frozen=True)
class RunFolder:
    """Writes and reads the folder of one run, under `results/work/runs/`."""

    path: Path

    def command(self) -> list[str]:
        """The start of every job's command line."""
        return [sys.executable, str(self.path.absolute())]

    def write(self, config: "Config", latency_wait: float = 0.0) -> None:
        """Copy the package's code and the config into the folder.

        `latency_wait` is how many seconds a file may take to arrive from another node.
        """
        from repsys.provenance.fingerprint import sources

        for name, code in (sources() | {"__main__.py": sources()["repsys/cli/job.py"]}).items():
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            (self.path / name).write_bytes(code)
        write_text(self.config_file, config.model_dump_json())
        _save_objects(self.config_file, config.studies)
        write_text(self.path / "latency_wait", str(latency_wait))

    @property
    def config_file(self) -> Path:
        return self.path / "config.json"

    def config(self) -> "Config":
        from repsys.pipeline.config.settings import Config

        config = Config.model_validate_json(self.config_file.read_bytes())
        _restore_objects(self.config_file, config.studies)
        return config

    def results(self) -> Path:
        return Path(json.loads(self.config_file.read_bytes())["results"])

    def latency_wait(self) -> float:
        return float((self.path / "latency_wait").read_text())

    def write_block(self, name: str, block: "Block") -> None:
        """Store a block as two lines of JSON: its summary, and then its cells."""
        cells = [(key, cell.kind, cell.parameters()) for key, cell in block.cells.items()]
        _save_objects(self._block(name), {key: values for key, _, values in cells})
        write_text(self._block(name), f"{json.dumps(block.summary)}\n{json.dumps(cells)}")

    def blocks(self) -> list[str]:
        return [path.stem for path in self.path.glob("*.block")]

    def summary(self, block: str) -> "BlockSummary":
        from repsys.pipeline.planning.blocks import BlockSummary

        return BlockSummary(*self._line(block, 0))

    def cells(self, block: str) -> dict[str, "Cell"]:
        from repsys.cells.user_input import kind_for
        from repsys.support.validation import validate

        cells = self._line(block, 1)
        _restore_objects(self._block(block), {name: values for name, _, values in cells})
        return {name: validate(kind_for(kind, values), values) for name, kind, values in cells}

    def writer(self, block: str) -> str:
        """What the block's files in the store are called."""
        return f"{self.path.name}-{block}"

    def marker(self, rule: str, job: str) -> Path:
        """The file whose existence tells Snakemake that a job is done."""
        return self.path / f"{job}.{rule}.done"

    def compiling(self, task: str, block: str) -> Path:
        """The file that exists while a job is compiling kernels."""
        return self.path / f"{block}.{task}.compiling"

    def is_compiling(self) -> bool:
        return any(self.path.glob(self.compiling("*", "*").name))

    def staging(self, rule: str, name: str) -> Path:
        """The folder where a product is made, before it is moved into place."""
        return self.path / "staged" / f"{rule}.{name}"

    def _block(self, name: str) -> Path:
        return self.path / f"{name}.block"

    def _line(self, block: str, number: int) -> Any:
        with self._block(block).open(encoding="utf-8") as file:
            return json.loads([file.readline() for _ in range(number + 1)][-1])


def _save_objects(beside: Path, parameters: dict[str, dict[str, Any]]) -> None:
    """Pickle the users' functions and graphs among these parameters, which JSON only names."""
    from repsys.cells.user_input import attached_in

    objects = {key: values for key, values in parameters.items() if attached_in(values)}
    if objects:
        beside.with_suffix(".pickle").write_bytes(pickle.dumps(objects))


def _restore_objects(beside: Path, parameters: dict[str, dict[str, Any]]) -> None:
    if (path := beside.with_suffix(".pickle")).exists():
        for key, values in pickle.loads(path.read_bytes()).items():
            parameters[key].update(values)
