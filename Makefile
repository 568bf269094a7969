PYTHON ?= python3
BIN := .venv/bin
INSTALL := -m pip install --quiet --disable-pip-version-check
# One process for each core. A file's tests stay together, since they share a server or a browser.
PYTEST := -m pytest -n logical --maxprocesses 4 --dist loadfile

.PHONY: serve test test-quick test-minimum lint benchmark constraints clean

serve: .venv/.app
	$(BIN)/wakecore-dashboard $(ARGS)

test: .venv/.dev
	$(BIN)/python $(PYTEST) $(ARGS)

test-quick: .venv/.dev
	$(BIN)/python $(PYTEST) -m quick $(ARGS)

# The same tests, with each dependency at the lowest version that pyproject.toml allows.
test-minimum: .venv-minimum/.ready
	.venv-minimum/bin/python $(PYTEST) $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The peers bring many packages, which must not hide a missing dependency from the tests.
benchmark: .venv-benchmark/.ready
	.venv-benchmark/bin/python -m benchmarks $(ARGS)

constraints: .venv/.dev
	{ head -n 1 constraints.txt; $(BIN)/python -m pip freeze --exclude-editable; } > constraints.new
	mv constraints.new constraints.txt

clean:
	rm -rf .venv .venv-minimum .venv-benchmark build dist

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "wakecore needs Python 3.11 or newer: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing wakecore into .venv; this takes a minute or two, once."
	$(BIN)/python $(INSTALL) -c constraints.txt -e '.[farm]'
	@touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python $(INSTALL) -c constraints.txt -e '.[dev]'
	@touch $@ .venv/.app

.venv-minimum/.ready: pyproject.toml .ci/minimum.py
	$(PYTHON) -m venv --clear .venv-minimum
	$(PYTHON) .ci/minimum.py > .venv-minimum/constraints.txt
	.venv-minimum/bin/python $(INSTALL) -c .venv-minimum/constraints.txt -e '.[dev]'
	@touch $@

.venv-benchmark/.ready: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv-benchmark
	.venv-benchmark/bin/python $(INSTALL) -c constraints.txt -e '.[benchmark]'
	@touch $@
