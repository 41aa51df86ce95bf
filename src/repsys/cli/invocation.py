"""Turns our flags into Snakemake's, and finds the config that Snakemake will see with them."""

import argparse
import getpass
import json
import os
import shlex
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from repsys.cells import KINDS
from repsys.cli.snakefile import has_default_target, includes_our_rules, own_snakefile
from repsys.pipeline.config import workflow_files
from repsys.pipeline.config.loading import base_file, own_files, read_config_file, to_config
from repsys.pipeline.config.settings import Config
from repsys.pipeline.running.snakemake_internals import merged_config, parse_arguments
from repsys.support.errors import InputError
from repsys.support.files import cache_home, usual_cache_home


class Invocation(NamedTuple):
    folder: Path
    words: list[str]  # for Snakemake
    parsed: argparse.Namespace  # by Snakemake, with its profiles
    config: Config
    unused_snakefile: Path | None  # the folder's, if it does not include our rules


@contextmanager
def invocation(options: argparse.Namespace) -> Iterator[Invocation]:
    """Work out how to call Snakemake. The `with` block runs in the study's folder."""
    folder = options.directory or Path()
    if not folder.is_dir():
        raise InputError(f"--directory: there is no folder {str(folder)!r}")
    files = [path.absolute() for path in options.configfile]
    brings_studies = any(map(_has_own_studies, map(read_config_file, options.configfile)))
    profile = _profile_flags(options.profile, folder) if options.profile else []
    _provide_home()
    with chdir(folder), TemporaryDirectory() as scratch:
        own = own_snakefile()
        snakefile = own if own and includes_our_rules(own) else workflow_files.SNAKEFILE
        flags = [f"--snakefile={snakefile}", *profile]
        if cores := getattr(options, "cores", None):
            if not (cores == "all" or cores.isdecimal()):
                raise InputError(f"--cores: should be a whole number or `all` (got {cores!r})")
            flags.append(f"--cores={cores}")
        if brings_studies and not own_files():
            flags.append("--replace-workflow-config")  # or they would be added to the paper's

        def words() -> list[str]:
            return [*(["--configfile", *map(str, files)] if files else []), *flags, *options.others]

        parsed = parse_arguments(words())
        flags += _default_flags(parsed)
        if options.preset:
            preset = Path(scratch) / f"{options.preset}.json"
            preset.write_text(json.dumps(_preset(options.preset, _config(parsed))))
            files = [preset, *(parsed.configfile or [])]
            parsed = parse_arguments(words())
        asks_for_another = Path(parsed.snakefile) != snakefile
        is_unused = own != snakefile and not asks_for_another
        yield Invocation(folder, words(), parsed, _config(parsed), own if is_unused else None)


def _default_flags(parsed: argparse.Namespace) -> list[str]:
    """What we add to the user's arguments where these leave something open."""
    flags, snakefile = [], Path(parsed.snakefile)
    if parsed.executor in (None, "local") and not (parsed.cores or parsed.jobs):
        flags.append("--cores=all")
    profiles = (Path("profiles/default"), snakefile.parent / "profiles/default")
    if not (parsed.workflow_profile or any(map(Path.exists, profiles))):
        flags.append(f"--workflow-profile={workflow_files.PROFILES / 'default'}")
    if not parsed.targets and snakefile.is_file() and not has_default_target(snakefile):
        flags.append("study")
    return flags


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
    """The preset without the studies and datasets that it defines, which could replace a user's."""
    preset = read_config_file(workflow_files.PRESETS / f"{name}.yaml")
    preset.pop("datasets", None)
    changes = {
        study: change
        for study, change in preset.pop("studies", {}).items()
        if study in config.studies and "kind" not in change
    }
    return preset | ({"studies": changes} if changes else {})


def _config(parsed: argparse.Namespace) -> Config:
    for path in (base_file(), *(parsed.configfile or [])):
        read_config_file(path)
    for key, _, value in (word.partition("=") for word in parsed.config or []):
        if key not in Config.model_fields and any(key in it.model_fields for it in KINDS.values()):
            right = shlex.quote(f"studies={{NAME: {{{key}: {value}}}}}")
            raise InputError(f"--config: {key} belongs to a study, so write --config {right}")
    return to_config(merged_config(base_file(), parsed), parsed.config or [])


def _provide_home() -> None:
    """Snakemake needs a user's name, a home and a cache folder. A container may have none."""
    try:
        getpass.getuser()
    except (ImportError, KeyError, OSError):
        os.environ["LOGNAME"] = "unknown"
    if (cache := cache_home()) and cache != usual_cache_home():
        os.environ["XDG_CACHE_HOME"] = str(cache)
        os.environ.setdefault("HOME", str(cache))
