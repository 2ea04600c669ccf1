"""One timed piece of work, ours or a peer's. Each imports only what its environment has."""

import json
import sys
import time
from pathlib import Path

import numpy as np

GAIN, LOSS = 0.08, 0.64


def loans(size, kind, seed=0):
    """Simulated risks, higher for bads: continuous, probabilities to six places, or points."""
    rng = np.random.default_rng(seed)
    bad = rng.random(size) < 0.1
    signal = rng.standard_normal(size) + 1.2 * bad
    if kind == "points":
        return np.round(400 + 40 * signal), bad
    risk = 1 / (1 + np.exp(2.9 - 1.2 * signal))
    return (risk.round(6) if kind == "rounded" else risk), bad


def our_cutoff(risk, bad):
    from scoreworth import Economics, ScoreTable, best_cutoff

    table = ScoreTable.from_arrays(risk, bad, higher_is="riskier")
    return best_cutoff(table, Economics(gain=GAIN, loss=LOSS)).profit_per_applicant


def our_decision(risk, bad):
    """From the raw arrays to everything that `cutoff --json` prints."""
    import pandas as pd

    from scoreworth import decide, load_portfolio

    frame = pd.DataFrame({"risk": risk, "bad": bad}, copy=False)
    portfolio = load_portfolio(frame, score="risk", outcome="bad", gain=GAIN, loss=LOSS)
    return decide(portfolio)["profit_per_applicant"]


def our_expected_profit(risk, bad):
    from scoreworth import ScoreTable

    # The release's path, which both it and we serve.
    from scoreworth.methods.expected_profit import PACKAGE_GAIN, expected_maximum_profit

    table = ScoreTable.from_arrays(risk, bad, higher_is="riskier")
    return expected_maximum_profit(table, gain=PACKAGE_GAIN).profit


def roc_curve(risk, bad):
    from sklearn import metrics

    goods, bads, _ = metrics.roc_curve(bad, risk)
    profit = GAIN * (1 - bad.mean()) * (1 - goods) - LOSS * bad.mean() * (1 - bads)
    return profit[profit.argmax()]


def mpcs_score(risk, bad):
    from empulse import metrics

    # It measures the gain over accepting everyone.
    everyone = GAIN * (1 - bad.mean()) - LOSS * bad.mean()
    return everyone + metrics.mpcs_score(bad.astype(int), risk, loan_lost_rate=LOSS, roi=GAIN)


def empcs_score(risk, bad):
    from empulse import metrics

    return metrics.empcs_score(bad.astype(int), risk)


def pandas_script(path):
    import pandas as pd

    frame = pd.read_csv(path)
    return roc_curve(frame["risk"].to_numpy(), frame["bad"].to_numpy())


def write(path, size, kind):
    import pyarrow as pa
    from pyarrow import csv, parquet

    schema = pa.schema({"risk": pa.float64(), "bad": pa.int8()})
    with (csv.CSVWriter if path.endswith(".csv") else parquet.ParquetWriter)(path, schema) as file:
        for seed in range(size // 10**6):
            risk, bad = loans(10**6, kind, seed)
            file.write_table(pa.table([risk, bad.astype(np.int8)], schema=schema))


def write_live(described, size):
    import yaml

    sys.path.append(str(Path(__file__).parents[1] / "tools"))
    from live_books import CASES, SETTINGS, as_seen, lives

    case, data = CASES["Fast growth"], Path(described).with_suffix(".csv")
    as_seen(case, lives(case, size, seed=0)).to_csv(data, index=False)
    Path(described).write_text(yaml.safe_dump(SETTINGS | {"data": data.name}))


if __name__ == "__main__":
    work = globals()[sys.argv[1]]
    if work is write:
        sys.exit(write(sys.argv[2], int(sys.argv[3]), sys.argv[4]))
    if work is write_live:
        sys.exit(write_live(sys.argv[2], int(sys.argv[3])))
    if work is pandas_script:
        print(json.dumps({"profit_per_applicant": pandas_script(sys.argv[2])}))
        sys.exit()
    work(*loans(10_000, sys.argv[3]))  # Imports are not timed.
    data, times = loans(int(sys.argv[2]), sys.argv[3]), []
    for _ in range(3):
        start = time.perf_counter()
        answer = work(*data)
        times.append(time.perf_counter() - start)
    print(json.dumps({"seconds": min(times), "answer": float(answer)}))
