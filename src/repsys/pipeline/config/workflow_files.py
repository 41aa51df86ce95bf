"""Where the workflow's files are: inside an installed package, or at the top of the checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[2]
ROOT = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parents[1]

SNAKEFILE = ROOT / "Snakefile"
RULES = str(ROOT / "workflow" / "study.smk")
PAPER_CONFIG = ROOT / "config.yaml"
PRESETS = ROOT / "workflow" / "presets"
PROFILES = ROOT / "profiles"
TEMPLATES = ROOT / "workflow" / "templates"
