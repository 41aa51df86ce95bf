# Every target first builds .venv from the pinned versions, if it is missing or out of date.
PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
PYTEST := -m pytest -n auto --maxprocesses 8 --dist worksteal

.PHONY: paper smoke fine report test test-slow test-wheel test-cluster test-floors test-aarch64 lint
.PHONY: test-example test-browser docs benchmark generated pgmax venv

paper report: venv
	$(BIN)/repsys run --cores $(CORES)

smoke fine: venv
	$(BIN)/repsys run --cores $(CORES) --configfile workflow/presets/$@.yaml

test: venv
	$(BIN)/python $(PYTEST) -m "not slow"

test-slow: venv
	$(BIN)/python $(PYTEST) -m slow

test-wheel: venv
	$(BIN)/pytest tests/tutorial_check.py

test-example: venv
	$(BIN)/pytest tests/example_check.py

# The report in a real browser. Needs Chromium on the PATH, or its path in CHROMIUM.
test-browser: venv
	$(BIN)/pytest tests/paper/report/browser_check.py

test-cluster: venv
	bash tests/cluster/run.sh

# Optional: the golden cells on an emulated aarch64 CPU. Needs Debian. ARGS go to pytest.
test-aarch64: venv
	bash tests/released/aarch64.sh $(ARGS)

# The oldest versions that pyproject.toml allows. Needs Python 3.11 or 3.12. The generated files are
# not compared, because an older pydantic spells a schema's numbers differently.
test-floors:
	$(PYTHON) -m venv .venv-floors
	sed -n 's/^    "\([a-z-]*\).*>=\([0-9.]*\).*/\1==\2/p' pyproject.toml > .venv-floors/floors.txt
	.venv-floors/bin/pip install --quiet --constraint .venv-floors/floors.txt --editable ".[test]"
	.venv-floors/bin/python $(PYTEST) --ignore tests/test_generated.py

lint: venv
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/snakefmt --check Snakefile workflow

# The manual as a site with search, in site/. A broken link fails it.
docs: venv
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

benchmark: venv
	$(BIN)/python benchmarks/kernels.py

# After a piece is added or edited: the schema, the signatures, the manual's tables, and the
# fingerprints of the code, which are recorded only if every golden cell keeps its digits.
generated: venv
	$(BIN)/python tools/generate.py
	$(BIN)/python tests/released/golden.py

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
