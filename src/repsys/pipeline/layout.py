"""Where everything lives in the results folder."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Layout:
    results: Path

    def table(self, name: str) -> list[Path]:
        return [self.results / "tables" / f"{name}.{suffix}" for suffix in ("parquet", "csv")]

    def dataset(self, name: str) -> list[Path]:
        table = self.table(f"dataset_{name}")
        return [*table, table[0].with_suffix(".txt")]

    def figure(self, name: str) -> list[Path]:
        return [self.results / "figures" / f"{name}.{suffix}" for suffix in ("pdf", "png")]

    def claims(self) -> list[Path]:
        return [self.results / f"claims.{suffix}" for suffix in ("md", "html")]

    def log(self, rule: str, job: str) -> Path:
        return self.results / "logs" / rule / f"{job}.log"

    def benchmark(self, rule: str, job: str) -> Path:
        return self.results / "logs" / rule / f"{job}.tsv"

    def run(self, run: str) -> Path:
        """The orders and markers of one Snakemake run, removed when it succeeds."""
        return self.results / "work" / "runs" / run

    def block_order(self, run: str, block: str) -> Path:
        return self.run(run) / f"{block}.json"

    def block_done(self, run: str, block: str) -> Path:
        return self.run(run) / f"{block}.done"

    def compiled(self, run: str, kind: str) -> Path:
        return self.run(run) / f"{kind}.compiled"

    def config(self, config_digest: str) -> Path:
        return self.results / "work" / "configs" / f"{config_digest}.json"

    def receipt(self, output: Path) -> Path:
        return self.results / "work" / "receipts" / f"{output.name}.json"
