"""Time the advice on 100 million live loans in Parquet, grouped by DuckDB. Linux only.

With --compare, set the advice from a million grouped loans against that from their rows.
"""

import argparse
import multiprocessing
import resource
import shutil
import sys
import tempfile
import time
import warnings
from pathlib import Path

import duckdb

import scoreworth as sw

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tools"))
import live_books

LOANS = 10**6
COLUMNS = {k: v for k, v in live_books.SETTINGS.items() if k != "annual_funding_rate"}
COUNTED = {"weight": "loans", "weight_kind": "groups"}


def write(path, copies):
    """A million simulated loans, over and over."""
    case = live_books.CASES["Steady growth"]
    loans = live_books.as_seen(case, live_books.lives(case, LOANS, 0)).drop(columns="flag")
    duckdb.from_df(loans).to_table("loans")
    whole = duckdb.sql("SELECT * REPLACE (issued::DATE AS issued) FROM loans")
    whole.write_parquet(str(path / "0.parquet"))
    for copy in range(1, copies):
        shutil.copy(path / "0.parquet", path / f"{copy}.parquet")


def advise(path):
    duckdb.sql("SET enable_progress_bar = false")
    start, before = time.perf_counter(), time.process_time()
    loans = duckdb.read_parquet(str(path / "*.parquet"))
    groups = sw.banded_counts(loans, **COLUMNS)
    grouped = time.process_time() - before
    print(sw.advise(sw.load_portfolio(groups, **live_books.SETTINGS, **COUNTED)))
    print(
        f"{groups.loans.sum():,} loans in {len(groups):,} rows; "
        f"{time.perf_counter() - start:.0f} s, {time.process_time() - before:.0f} CPU s of which "
        f"{grouped:.0f} to group, {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10:,} MB"
    )


def compare():
    print("| Book | Groups' profit less the rows' | Interval, over the rows' | Covers theirs |")
    for seed, (name, case) in enumerate(live_books.CASES.items()):
        loans = live_books.as_seen(case, live_books.lives(case, LOANS, seed))
        groups = sw.banded_counts(duckdb.from_df(loans), **COLUMNS)
        rows = sw.advise(sw.load_portfolio(loans, **live_books.SETTINGS)).profit
        found = sw.advise(sw.load_portfolio(groups, **live_books.SETTINGS, **COUNTED)).profit
        gap, width = found.value - rows.value, (found.high - found.low) / (rows.high - rows.low)
        covers = "Yes" if found.low <= rows.low and rows.high <= found.high else "No"
        print(f"| {name} | {gap * 1e4:+.2f} bp | {width:.2f} | {covers} |", flush=True)


def apart(work, *arguments):
    """In a process of its own, so that its peak memory is its own."""
    process = multiprocessing.get_context("spawn").Process(target=work, args=arguments)
    process.start()
    process.join()
    if process.exitcode:
        sys.exit(process.exitcode)


# The loader rightly warns that the rows repeat, and that open loans have no outcome.
warnings.simplefilter("ignore", UserWarning)
if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--millions", type=int, default=100)
    parser.add_argument("--compare", action="store_true")
    if (options := parser.parse_args()).compare:
        sys.exit(compare())
    with tempfile.TemporaryDirectory() as folder:
        apart(write, Path(folder), options.millions)
        apart(advise, Path(folder))
