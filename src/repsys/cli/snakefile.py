"""Which Snakefile `repsys run` uses: the folder's own, or the one that comes with the package."""

import re
from pathlib import Path

# Where Snakemake looks for one, in its order.
_PLACES = ("Snakefile", "snakefile", "workflow/Snakefile", "workflow/snakefile")
_OUR_RULES = re.compile(
    r"\binclude:\s*.*(\bRULES\b|study\.smk)|\brules\.study\.input\b|=\s*repsys\.RULES\b"
)
_INCLUDED_FILE = re.compile(r"""\binclude:\s*["'](.+?)["']""")


def own_snakefile() -> Path | None:
    """The Snakefile that plain `snakemake` would use in this folder."""
    return next((path for path in map(Path, _PLACES) if path.is_file()), None)


def includes_our_rules(snakefile: Path) -> bool:
    """Whether the Snakefile includes the rules of repsys, itself or through another file."""
    waiting, seen = [snakefile.resolve()], set()
    while waiting:
        path = waiting.pop()
        if path.is_file() and path not in seen:
            seen.add(path)
            code = _code(path)
            if _OUR_RULES.search(code):
                return True
            waiting += [(path.parent / name).resolve() for name in _INCLUDED_FILE.findall(code)]
    return False


def has_default_target(snakefile: Path) -> bool:
    """Whether the file itself has a rule. Snakemake makes the first one, and no included one."""
    return bool(re.search(r"^\s*(rule|checkpoint|use rule)\b", _code(snakefile), re.MULTILINE))


def _code(path: Path) -> str:
    """The file's text without its lines of comment."""
    text = path.read_text(encoding="utf-8", errors="replace")
    return re.sub(r"^[ \t]*#.*", "", text, flags=re.MULTILINE)
