"""The versions of the packages that results are computed with."""

import platform
from functools import cache
from importlib.metadata import version

from repsys.provenance.release import VERSION


@cache
def package_versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("numpy", "numba", "scipy", "pandas", "pyarrow")}
    return {"python": platform.python_version(), "repsys": VERSION, **libraries}
