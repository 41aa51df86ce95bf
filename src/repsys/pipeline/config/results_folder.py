"""Where everything lives in the results folder."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Layout:
    results: Path

    def outputs(self, rule: str, name: str) -> list[Path]:
        """The files of a table, a dataset, a figure or the claims."""
        stem, suffixes = {
            "table": (f"tables/{name}", "parquet csv"),
            "dataset": (f"tables/dataset_{name}", "parquet csv txt"),
            "figure": (f"figures/{name}", "pdf png"),
            "claims": ("claims", "md html"),
        }[rule]
        return [self.results / f"{stem}.{suffix}" for suffix in suffixes.split()]

    def report(self) -> Path:
        return self.results / "report.html"

    def log(self, rule: str, job: str) -> Path:
        return self.results / "logs" / rule / f"{job}.log"

    def benchmark(self, rule: str, job: str) -> Path:
        return self.results / "logs" / rule / f"{job}.tsv"

    def runs(self) -> Path:
        return self.results / "work" / "runs"

    def receipt(self, output: Path) -> Path:
        return self.results / "work" / "receipts" / f"{output.name}.json"

    def lock(self, name: str) -> Path:
        return self.results / "work" / f"{name}.lock"
