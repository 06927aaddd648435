PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-rulesets test-lowest bench

demo: $(VENV)/.installed
	@$(BIN)/voorschrift check kunstwerken@2017 rulesets/kunstwerken/examples/sluice.toml

test: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/voorschrift fmt --check rulesets docs
	$(BIN)/mypy
	$(BIN)/pytest -n auto

# The properties of the built-in rulesets, on as many designs as a user's run draws.
test-rulesets: $(VENV)/.installed
	$(BIN)/voorschrift test rulesets

# With the oldest version of each library that pyproject.toml admits.
test-lowest: $(VENV)/.installed-dev
	$(BIN)/uv venv --quiet --clear --python $(PYTHON) $(VENV)/lowest
	$(BIN)/uv pip install --quiet --python $(VENV)/lowest --resolution lowest-direct --editable .
	$(BIN)/uv pip freeze --quiet --python $(VENV)/lowest --exclude-editable > $(VENV)/lowest/held.txt
	$(BIN)/uv pip install --quiet --python $(VENV)/lowest --constraint $(VENV)/lowest/held.txt --editable ".[dev]"
	$(VENV)/lowest/bin/pytest -n auto

bench: $(VENV)/.installed-bench
	@for script in tests/benchmarks/bench_*.py; do echo; echo "== $$script"; $(BIN)/python $$script || exit 1; done

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@
