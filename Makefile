PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed
SPARK := $(VENV)/.spark-installed

.PHONY: demo test test-spark lint bench clean

demo: $(READY)
	mkdir -p build
	PATH="$(abspath $(BIN)):$$PATH" sh examples/university/run.sh build/university.duckdb

test: $(READY)
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

test-spark: $(SPARK)
	$(BIN)/python -m pytest tests/spark --timeout 1200

lint: $(SPARK)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY)
	$(BIN)/python -m pip install --quiet --editable ".[bench,spark]"
	$(BIN)/python -m benchmarks $(ARGS)

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

$(SPARK): $(READY)
	$(BIN)/python -m pip install --quiet --editable ".[spark]"
	touch $@

clean:
	rm -rf $(VENV) build
