PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint trusted wheel-check

demo: .venv/.installed
	$(BIN)/hdpda check examples/height-parity.pda
	$(BIN)/hdpda run examples/height-parity.pda "c c c a r r r r" --resolve

test: .venv/.dev
	$(BIN)/pytest -q -n 2

lint: .venv/.dev .venv/typed/hdpda
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	MYPYPATH=.venv/typed $(BIN)/mypy -p hdpda
	PYTHONPATH=.venv/typed $(BIN)/lint-imports --no-logo

trusted: .venv/typed/hdpda
	PYTHONPATH=.venv/typed $(BIN)/python .ci/trusted.py

wheel-check: .venv/.dev
	bash .ci/wheel-check

# mypy and import-linter need the root folder under the package's name.
.venv/typed/hdpda: | .venv/.dev
	mkdir -p .venv/typed && ln -sfn ../.. $@

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e .
	$(BIN)/python -m compileall -q -x '/\.|/tests/|/build/' .
	touch $@

.venv/.dev: .venv/.installed
	$(BIN)/pip install -q -e '.[dev]'
	touch $@
