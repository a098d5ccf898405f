PYTHON ?= python3
BIN := .venv/bin
OLDEST_RAY := 2.52.0
OLDEST_RAY_VENV ?= .venv/oldest-ray

.PHONY: demo test test-thorough test-oldest-ray

demo: .venv/installed
	$(BIN)/distsched solve ta01 --factories 2 --time-limit 5 --out plan.csv --out plan.html
	$(BIN)/distsched check ta01 plan.csv
	$(BIN)/distsched solve examples/plant --time-limit 10 --out plan.week.xlsx --out plan.week.html
	$(BIN)/distsched check examples/plant plan.week.xlsx

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m compileall -q distsched  # once, for the hundreds of processes that tests start
	$(BIN)/pytest -m "not thorough" --numprocesses 2 --dist loadfile --no-loadscope-reorder

test-thorough: .venv/installed-dev
	$(BIN)/pytest -m thorough --numprocesses 2

test-oldest-ray:
	$(PYTHON) -m venv $(OLDEST_RAY_VENV)
	$(OLDEST_RAY_VENV)/bin/python -m pip install --quiet --editable . ray==$(OLDEST_RAY) hypothesis pytest
	$(OLDEST_RAY_VENV)/bin/pytest tests/runtime/ray

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[proof]"
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed
