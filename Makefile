PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -c requirements.txt
BOOK := .venv/.book
READY := .venv/.ready
ENGINES := .venv/.engines
SLOW := book report test_install.py compatibility/test_released.py compatibility/test_stored.py \
	reading/test_frames.py reading/test_large.py paper core/test_intervals.py ledger/test_live.py \
	ageing/test_monitoring.py reading/test_columns.py reading/test_history.py \
	reading/test_live_columns.py reading/test_true_books.py ageing/test_periods.py test_cli.py \
	policies/test_review.py fairness/test_measures.py scorecards/test_scoring.py ledger/test_grouped.py

# The tests run side by side, so each keeps to one thread.
test quick: export OMP_NUM_THREADS = 1

.PHONY: book check quick test lint bench lowest notebooks requirements

book: $(BOOK)
	$(BIN)/scoreworth build -o _build/book

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

check: $(READY)
	$(MAKE) --no-print-directory -j2 lint quick

# These leave out the chapters, commands, whole reports, engines, large files and long simulations.
quick: $(READY)
	$(BIN)/pytest -n auto --dist loadfile $(addprefix --ignore=tests/,$(SLOW))

test: lint $(ENGINES)
	_SCOREWORTH_NO_PICTURES=1 $(BIN)/pytest -n auto --dist loadscope --nbval --nbval-current-env book/*.ipynb
	$(BIN)/pytest -n auto --dist loadfile

# RELEASE names a checkout of a release, to time beside this one.
bench: $(READY)
	$(BIN)/python tests/benchmarks/run.py $(if $(RELEASE),--release $(RELEASE))

# Build the book on the oldest versions that pyproject.toml allows.
lowest: $(BOOK)
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python _build/lowest/venv
	$(BIN)/uv pip install --quiet --python _build/lowest/venv/bin/python --resolution lowest-direct -e .
	_build/lowest/venv/bin/scoreworth build -o _build/lowest/book

# Execute the chapters that a change may have reached, and write the notebooks that differ.
notebooks: $(READY)
	$(BIN)/python tests/tools/notebooks.py

requirements: $(READY)
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o requirements.txt

# uv installs in seconds. Without compiled bytecode, a build starts three times slower.
$(BOOK): pyproject.toml requirements.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c requirements.txt uv
	$(INSTALL) -e .
	touch $@

$(READY): $(BOOK)
	$(INSTALL) -e ".[dev]"
	touch $@

# Only the tests need these, and Spark is large.
$(ENGINES): $(READY)
	$(INSTALL) -e ".[dask,duckdb,polars,spark]"
	touch $@
