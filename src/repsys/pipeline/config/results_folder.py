"""Where everything lives in the results folder."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class ResultsFolder:
    """The paths of a run's outputs, logs and working files. It creates none of them."""

    path: Path

    def outputs(self, rule: str, name: str) -> list[Path]:
        """The files of a table, a dataset, a figure, the claims or the report."""
        stem, suffixes = {
            "table": (f"tables/{name}", "parquet csv"),
            "dataset": (f"tables/dataset_{name}", "parquet csv txt"),
            "figure": (f"figures/{name}", "pdf png"),
            "claims": ("claims", "md html"),
            "report_page": ("report", "html"),
        }[rule]
        return [self.path / f"{stem}.{suffix}" for suffix in suffixes.split()]

    def report(self) -> Path:
        return self.outputs("report_page", "report")[0]

    def log(self, rule: str, job: str) -> Path:
        return self.path / "logs" / rule / f"{job}.log"

    def benchmark(self, rule: str, job: str) -> Path:
        return self.path / "logs" / rule / f"{job}.tsv"

    def runs(self) -> Path:
        return self.path / "work" / "runs"

    def receipt(self, output: Path) -> Path:
        return self.path / "work" / "receipts" / f"{output.name}.json"

    def lock(self, name: str) -> Path:
        return self.path / "work" / f"{name}.lock"
