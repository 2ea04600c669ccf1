PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
ENGINES := .venv/.engines

# The tests run side by side, so each keeps to one thread.
test: export OMP_NUM_THREADS = 1

.PHONY: book test lint bench notebooks requirements

book: $(READY)
	$(BIN)/scoreworth build -o _build/book

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test: lint $(ENGINES)
	_SCOREWORTH_NO_PICTURES=1 $(BIN)/pytest -n auto --dist loadscope --nbval --nbval-current-env book/*.ipynb
	$(BIN)/pytest -n auto --dist loadfile

bench: $(READY)
	$(BIN)/python tests/benchmarks/run.py

# Execute the chapters whose scripts changed, and write their notebooks.
notebooks: $(READY)
	$(BIN)/python tests/tools/notebooks.py

requirements: $(READY)
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o requirements.txt

# uv installs in seconds. Without compiled bytecode, each chapter starts three times slower.
$(READY): pyproject.toml requirements.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -r requirements.txt -e .
	touch $@

# Only the tests need these, and Spark is large.
$(ENGINES): $(READY)
	$(BIN)/uv pip install --quiet --python $(BIN)/python -c requirements.txt -e ".[dask,duckdb,polars,spark]"
	touch $@
