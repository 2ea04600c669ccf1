"""Rewind simulated books, and compare the advice with their truth. Prints the manual's table."""

import argparse
from functools import cache

import numpy as np
import pandas as pd
from live_books import CASES, FILES, SETTINGS, as_seen, earnings, lives

from scoreworth import advise, load_portfolio


@cache
def truth(name, size):
    """What each cut-off earns on so many other loans of the same kind."""
    return earnings(lives(CASES[name], size, seed=10**6))


def trials(name, files, *, loans, draws, population=2_000_000):
    """A row for each draw and kind of file. All figures are shares of the money lent."""
    case, true, rows = CASES[name], truth(name, population), []
    for seed in range(draws):
        book = lives(case, loans, seed)
        for file in files:
            seen = as_seen(case, book, later=400 if file == "finished" else 0)
            advice = advise(load_portfolio(seen, **(SETTINGS | FILES[file])))
            policy, stated = advice.policy, advice.profit
            lowest = -np.inf if policy.index == 0 else policy.cutoff
            earns = 0.0 if policy.cutoff is None else true[true.index >= lowest].iloc[0]
            rows.append(
                {
                    "file": file,
                    "best": true.max(),
                    "regret": max(true.max(), 0) - earns,
                    "bias": stated.value - earns,
                    "width": (stated.high - stated.low) / 2,
                    "covered": stated.low <= earns <= stated.high,
                    "firm": advice.firm,
                }
            )
    return pd.DataFrame(rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--loans", type=int, default=20_000)
    parser.add_argument("--draws", type=int, default=40)
    parser.add_argument("--case", action="append", choices=CASES)
    parser.add_argument("--file", action="append", choices=FILES)
    options = parser.parse_args()
    print("| Book | File | Best | Regret | Bias | Interval | Covered | Firm |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for name in options.case or CASES:
        found = trials(name, options.file or FILES, loans=options.loans, draws=options.draws)
        for file, mean in found.groupby("file", sort=False).mean().iterrows():
            best, regret, bias, width = 1e4 * mean[["best", "regret", "bias", "width"]]
            cells = f"{best:.0f} | {regret:.1f} | {bias:+.0f} | ±{width:.0f}".replace("-", "−")
            shares = f"{mean['covered']:.0%} | {mean['firm']:.0%}"
            print(f"| {name} | {file} | {cells} | {shares} |", flush=True)
