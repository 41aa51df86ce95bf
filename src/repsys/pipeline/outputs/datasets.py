"""The table of a rating file that is listed under `datasets`."""

from pathlib import Path

from repsys.pipeline.config.settings import Dataset
from repsys.pipeline.store.versions import package_versions
from repsys.provenance.fingerprint import fingerprint
from repsys.ratings.infer import infer
from repsys.ratings.summary import render_summary
from repsys.ratings.writing import write_table
from repsys.support.files import write_text


def infer_dataset(dataset: Dataset, parquet: Path, csv: Path, summary: Path) -> None:
    """Run `infer` on the dataset, and write its table in both formats and its summary."""
    result = infer(dataset.path, **dataset.model_dump(exclude={"path"}))
    write_text(summary, render_summary(result.summary) + "\n")
    write_table(result.table, csv)
    write_table(
        result.table,
        parquet,
        summary=result.summary,
        code_fingerprint={"repsys.ratings.infer": fingerprint("repsys.ratings.infer")},
        package_versions=[package_versions()],
    )
