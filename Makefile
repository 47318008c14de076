PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench format lock chromium

run: .venv/requirements.installed  ## Open the dashboard
	$(BIN)/python app.py --open

test: lint chromium  ## Everything that CI checks
	$(BIN)/python -m pytest -n 2 --dist loadfile

lint: .venv/requirements-dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/requirements-dev.installed .venv/requirements-bench.installed chromium
	$(BIN)/python -m benchmarks $(ONLY)

format: .venv/requirements-dev.installed
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

LOCK := $(BIN)/uv pip compile pyproject.toml -q --universal --python-version 3.11 --no-header --no-annotate

lock: .venv/requirements-dev.installed  ## Pin what pyproject.toml asks for
	$(LOCK) -o requirements.txt
	$(LOCK) -o requirements-dev.txt --extra dev -c requirements.txt
	$(LOCK) -o requirements-bench.txt --extra bench -c requirements.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("EpiDial needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/%.installed: %.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r $<
	touch $@

chromium:
	@sh tests/install-chromium.sh
