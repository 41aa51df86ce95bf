"""Turns our flags into Snakemake's, and finds the config that Snakemake will see with them."""

import argparse
import io
import json
import shlex
from collections.abc import Iterator
from contextlib import chdir, contextmanager, redirect_stderr
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from snakemake.cli import parse_args, parse_config
from snakemake.common.configfile import load_configfile
from snakemake.exceptions import WorkflowError
from snakemake.utils import update_config

from repsys.pipeline.config import workflow_files
from repsys.pipeline.config.loading import base_file, read_config_file, to_config
from repsys.pipeline.config.settings import Config
from repsys.support.errors import InputError

_SECTIONS = ("studies", "datasets")


class Invocation(NamedTuple):
    folder: Path
    words: list[str]  # for Snakemake
    parsed: argparse.Namespace  # by Snakemake, with its profiles
    config: Config


@contextmanager
def invocation(options: argparse.Namespace) -> Iterator[Invocation]:
    """Work out how to call Snakemake. The `with` block runs in the study's folder."""
    folder = options.directory or Path()
    if not folder.is_dir():
        raise InputError(f"--directory: there is no folder {str(folder)!r}")
    files = [path.absolute() for path in options.configfile]
    brings_studies = any(map(_has_own_studies, map(read_config_file, options.configfile)))
    profile = _profile_flags(options.profile, folder) if options.profile else []
    with chdir(folder), TemporaryDirectory() as scratch:
        flags = [f"--snakefile={_snakefile()}", *profile]
        if cores := getattr(options, "cores", None):
            flags.append(f"--cores={cores}")
        if brings_studies and not Path("config.yaml").exists():
            flags.append("--replace-workflow-config")  # or they would be added to the paper's

        def words() -> list[str]:
            return [*(["--configfile", *map(str, files)] if files else []), *flags, *options.others]

        parsed = _parse(words())
        if parsed.executor in (None, "local") and not (parsed.cores or parsed.jobs):
            flags.append("--cores=all")
        if options.preset:
            preset = Path(scratch) / f"{options.preset}.json"
            preset.write_text(json.dumps(_preset(options.preset, _config(parsed))))
            files = [preset, *(parsed.configfile or [])]
            parsed = _parse(words())
        yield Invocation(folder, words(), parsed, _config(parsed))


def _snakefile() -> Path:
    """The folder's, if it is one of ours: its owner may have added rules."""
    own = Path("Snakefile")
    is_ours = own.is_file() and b"rules.study.input" in own.read_bytes()
    return own if is_ours else workflow_files.SNAKEFILE


def _profile_flags(name: str, folder: Path) -> list[str]:
    """Snakemake's flags for a profile: a path, one in the study's folder, or one that we ship."""
    for path in (Path(name), folder / "profiles" / name):
        if (path / "config.yaml").is_file():
            return [f"--profile={path.absolute()}"]
    if name not in ("slurm", "generic"):
        return [f"--profile={name}"]  # Snakemake has places of its own to look in
    flags = [f"--profile={workflow_files.PROFILES / name}"]
    if name == "generic":
        script = shlex.quote(str(workflow_files.PROFILES / name / "status.sh"))
        flags.append(f"--cluster-generic-status-cmd=sh {script}")
    return flags


def _has_own_studies(content: dict[str, Any]) -> bool:
    """Whether a config file defines studies or datasets, and does not only change some."""
    studies = content.get("studies")
    return bool(content.get("datasets")) or (
        isinstance(studies, dict)
        and any(isinstance(study, dict) and "kind" in study for study in studies.values())
    )


def _preset(name: str, config: Config) -> dict[str, Any]:
    """The preset without the studies and datasets that it would add."""
    preset = read_config_file(workflow_files.PRESETS / f"{name}.yaml")
    for section in preset.keys() & _SECTIONS:
        known = getattr(config, section)
        preset[section] = {key: value for key, value in preset[section].items() if key in known}
    return {key: value for key, value in preset.items() if value != {}}


def _parse(words: list[str]) -> argparse.Namespace:
    complaints = io.StringIO()
    try:
        with redirect_stderr(complaints):
            return parse_args(words)[1]
    except SystemExit:
        cause = complaints.getvalue().strip().rpartition("\n")[2].rpartition("error: ")[2]
        if "--executor" in cause or "--cluster-generic" in cause:
            cause += ". Is its plugin installed? repsys has the extras `slurm` and `generic`"
        raise InputError(cause) from None


def _config(parsed: argparse.Namespace) -> Config:
    """The files of --configfile and then --config are merged, and only then laid over the base."""
    base, files, overrides = base_file(), parsed.configfile or [], parsed.config or []
    for path in (base, *files):
        read_config_file(path)
    changes: dict[str, Any] = {}
    try:
        for path in files:
            update_config(changes, load_configfile(path))
        merged = load_configfile(base)
    except WorkflowError as error:
        raise InputError(str(error)) from None
    try:
        update_config(changes, parse_config(overrides))
    except ValueError:
        raise InputError(f"--config takes KEY=VALUE pairs, not {' '.join(overrides)!r}") from None
    if changes and parsed.replace_workflow_config:
        merged = {}
    update_config(merged, changes)
    return to_config(merged, overrides)
