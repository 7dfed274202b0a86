# Every target sets up what it needs in .venv. Python 3.11 or later is all that must be there first.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo setup test test-long test-engines lint benchmark

demo: $(VENV)/.has-base
	$(BIN)/btests demo --out out

setup: $(VENV)/.has-dev $(VENV)/.has-postgres $(VENV)/.has-spark

test: $(VENV)/.has-dev
	$(BIN)/pytest --numprocesses auto --dist loadfile -m 'not long'

test-long: $(VENV)/.has-dev
	$(BIN)/pytest --numprocesses auto --dist loadfile -m long

# Needs PostgreSQL's server programs and Java 17. The two engines run side by side.
test-engines: setup
	$(BIN)/pytest --engine postgres --engine spark --numprocesses 2 --dist loadgroup --sequences 1

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/sqlfluff lint models analyses tests/dbt
	$(BIN)/sqlfluff lint macros --templater jinja --rules JJ01,LT05,LT12,LT13 --ignore templating,parsing
	$(BIN)/python scripts/lint_macros.py

benchmark: $(VENV)/.has-dev $(VENV)/.has-benchmarks
	$(BIN)/python benchmarks/speed

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-base: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	@touch $@

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@
