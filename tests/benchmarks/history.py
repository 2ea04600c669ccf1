"""Reduce a large shuffled history in Parquet to loans. Linux and macOS only.

Run as ``python tests/benchmarks/history.py [ROWS]``. The files are simulated in another process,
so that only the reading is measured.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MONTHS, PARTS = 50, 25
SETTINGS = {"score": "score", "amount": "amount", "issued": "issued", "id": "loan"} | {
    f"history_{part}": part for part in ("month", "arrears", "balance", "paid", "exit")
}


def write(folder, rows):
    """Loans of 50 months with ten-character identifiers. Every tenth or so is written off."""
    import numpy as np
    import pyarrow as pa
    import pyarrow.compute as pc
    from pyarrow import parquet

    rng, size = np.random.default_rng(0), int(rows) // MONTHS
    ids = pc.utf8_lpad(pa.array(np.arange(size)).cast(pa.string()), 10, "0")
    bad, amount = rng.random(size) < 0.1, rng.integers(10, 300, size) * 100.0
    issued = np.datetime64("2015-01") + rng.integers(0, 48, size)
    score = np.round(rng.normal(650 - 40 * bad, 40))
    loans = {"loan": ids, "score": score, "amount": amount, "issued": issued.astype("M8[D]")}
    parquet.write_table(pa.table(loans), Path(folder) / "loans.parquet")
    (Path(folder) / "months").mkdir()
    for part, some in enumerate(np.array_split(rng.permutation(size * MONTHS), PARTS)):
        loan, left = np.divmod(some, MONTHS)
        behind = np.maximum(4 - left, 0) * bad[loan]
        months = {
            "loan": ids.take(loan),
            "month": (issued[loan] + MONTHS - left).astype("M8[D]"),
            "arrears": 30 * behind,
            "balance": amount[loan] * (left + behind) / MONTHS,
            "paid": amount[loan] * 0.025 * (behind == 0),
            "exit": pa.array(["", "Repaid", "Written off"]).take((left == 0) * (1 + bad[loan])),
        }
        parquet.write_table(pa.table(months), Path(folder) / "months" / f"{part}.parquet")
    print(json.dumps([size, int(bad.sum())]))


def read(folder):
    from scoreworth import load_portfolio

    folder = Path(folder)
    table = load_portfolio(folder / "loans.parquet", history=folder / "months", **SETTINGS).table
    print(json.dumps([table.loans, int(table.bad_counts.sum())]))


def main(rows=50_000_000):
    with tempfile.TemporaryDirectory() as folder:
        truth = subprocess.check_output([sys.executable, __file__, "write", folder, str(rows)])
        start = time.perf_counter()
        reader = subprocess.Popen(
            [sys.executable, __file__, "read", folder], stdout=subprocess.PIPE
        )
        found, (_, failed, used) = reader.stdout.read(), os.wait4(reader.pid, 0)
        seconds = time.perf_counter() - start
    if failed or found != truth:
        raise RuntimeError(f"The loans and bads are {found}, but should be {truth}.")
    megabytes = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(
        f"{int(rows):,} rows to {json.loads(found)[0]:,} loans: {seconds:.1f} s, "
        f"{used.ru_utime + used.ru_stime:.1f} CPU seconds, {megabytes:,.0f} MB"
    )


if __name__ == "__main__":
    step = {"write": write, "read": read}.get(sys.argv[1] if sys.argv[1:] else "")
    step(*sys.argv[2:]) if step else main(*sys.argv[1:])
