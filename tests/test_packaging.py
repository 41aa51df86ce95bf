import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import repsys

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def by_name(lines):
    requirements = [Requirement(line) for line in lines if line and line[0] not in "#- "]
    return {canonicalize_name(requirement.name): requirement for requirement in requirements}


def test_conda_and_make_install_the_same_versions_of_what_pyproject_asks_for():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert environment[0].startswith(f"python{PROJECT['requires-python']},<")
    conda = by_name(environment[-1]["pip"])
    pinned = by_name((ROOT / "requirements.txt").read_text().splitlines())
    wanted = by_name(PROJECT["dependencies"] + PROJECT["optional-dependencies"]["test"])
    assert conda.keys() == wanted.keys()
    for name, requirement in wanted.items():
        (pin,) = pinned[name].specifier
        assert pin.operator == "=="
        assert pin.version in requirement.specifier
        assert (conda[name].specifier, conda[name].extras) == (str(pin), requirement.extras)


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == repsys.__version__
