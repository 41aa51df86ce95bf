"""A run's folder: the config, the code and the blocks as they were planned.

`python FOLDER TASK ARGUMENTS…` is a job. It reads nothing else of the project, so no edit that is
made during the run can reach it.
"""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from repsys.support.files import write_text

if TYPE_CHECKING:  # a job that only moves files has no time for pydantic
    from repsys.cells import Cell
    from repsys.pipeline.config.settings import Config
    from repsys.pipeline.planning.blocks import Block, Label


@dataclass(frozen=True)
class Orders:
    folder: Path

    def command(self) -> list[str]:
        return [sys.executable, str(self.folder.absolute())]

    def write(self, config: "Config", patience: float = 0.0) -> None:
        """`patience` is how many seconds a file may take to reach us from another node."""
        from repsys.provenance.fingerprint import sources

        for name, code in (sources() | {"__main__.py": sources()["repsys/cli/job.py"]}).items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_bytes(code)
        write_text(self.config_file, config.model_dump_json())
        write_text(self.folder / "patience", str(patience))

    @property
    def config_file(self) -> Path:
        return self.folder / "config.json"

    def config(self) -> "Config":
        from repsys.pipeline.config.settings import Config

        return Config.model_validate_json(self.config_file.read_bytes())

    def results(self) -> Path:
        return Path(json.loads(self.config_file.read_bytes())["results"])

    def patience(self) -> float:
        return float((self.folder / "patience").read_text())

    def write_block(self, name: str, block: "Block") -> None:
        cells = [[key, cell.kind, cell.parameters()] for key, cell in block.cells.items()]
        write_text(self._block(name), f"{json.dumps(block.label)}\n{json.dumps(cells)}")

    def blocks(self) -> list[str]:
        return [path.stem for path in self.folder.glob("[0-9]*.block")]

    def label(self, block: str) -> "Label":
        from repsys.pipeline.planning.blocks import Label

        return Label(*self._line(block, 0))

    def cells(self, block: str) -> dict[str, "Cell"]:
        from repsys.cells import KINDS
        from repsys.support.validation import validate

        return {name: validate(KINDS[kind], values) for name, kind, values in self._line(block, 1)}

    def writer(self, block: str) -> str:
        """What the block's files in the store are called."""
        return f"{self.folder.name}-{block}"

    def marker(self, rule: str, job: str) -> Path:
        return self.folder / f"{job}.{rule}.done"

    def staging(self, rule: str, name: str) -> Path:
        return self.folder / "staged" / f"{rule}.{name}"

    def _block(self, name: str) -> Path:
        return self.folder / f"{name}.block"

    def _line(self, block: str, number: int) -> Any:
        with self._block(block).open(encoding="utf-8") as file:
            return json.loads([file.readline() for _ in range(number + 1)][-1])
