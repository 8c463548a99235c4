PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint wheel-check

demo: .venv/.installed
	$(BIN)/hdpda check examples/height-parity.pda
	$(BIN)/hdpda run examples/height-parity.pda "c c c a r r r r" --resolve

test: .venv/.dev
	$(BIN)/pytest -q -n 2

# mypy needs the root folder under the package's name.
lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p .venv/typed && ln -sfn ../.. .venv/typed/hdpda
	MYPYPATH=.venv/typed $(BIN)/mypy -p hdpda

wheel-check: .venv/.dev
	bash .ci/wheel-check

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e .
	$(BIN)/python -m compileall -q -x '/\.|/tests/|/build/' .
	touch $@

.venv/.dev: .venv/.installed
	$(BIN)/pip install -q -e '.[dev]'
	touch $@
