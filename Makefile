# Every target first builds .venv from the pinned versions, if it is missing or out of date.
PYTHON ?= python3
CORES ?= all
BIN := .venv/bin

.PHONY: paper smoke fine report test test-slow test-cluster lint benchmark pgmax venv

paper: venv
	$(BIN)/snakemake --cores $(CORES)

smoke fine: venv
	$(BIN)/snakemake --cores $(CORES) --configfile workflow/presets/$@.yaml

report: paper
	$(BIN)/snakemake --report results/report.html

test: venv
	$(BIN)/pytest -n auto --maxprocesses 8 --dist worksteal -m "not slow"

test-slow: venv
	$(BIN)/pytest -n 2 -m slow

test-cluster: venv
	bash tests/cluster/run.sh

lint: venv
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow

benchmark: venv
	$(BIN)/python benchmarks/kernels.py

venv: .venv/installed

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "repsys needs Python 3.11 or later: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt --editable .
	touch $@

# Optional: a peer for the benchmark. Needs Python 3.11.
pgmax:
	$(PYTHON) -m venv .venv-pgmax
	.venv-pgmax/bin/pip install --quiet jax==0.4.30 jaxlib==0.4.30 numpy==1.26.4 scipy==1.13.1 numba==0.60.0
	.venv-pgmax/bin/pip install --quiet --no-deps pgmax==0.6.1
