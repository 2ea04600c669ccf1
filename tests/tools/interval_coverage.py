"""Measure how often the 95% intervals hold the truth, on simulated portfolios."""

import argparse
import math
from collections import defaultdict

import numpy as np

from scoreworth import Economics, ScoreTable, best_cutoff
from scoreworth.core.binormal import Binormal
from scoreworth.core.cutoff import first_best
from scoreworth.core.intervals import held_out_profit, uncertainty
from scoreworth.core.resampling import BANDS, TAILS, draw_weights
from scoreworth.core.table import tail_sums, thinned

ECONOMICS = Economics.from_rates(loan_rate=0.12, funding_rate=0.04, lgd=0.6)
CASES = {
    "Strong score": {"separation": 1.5},
    "Weak score": {"separation": 0.6},
    "Strong, in bands": {"separation": 1.5, "band": 0.5},
    "Strong, goods sampled 1 in 5": {"separation": 1.5, "good_weight": 5},
}


def measure(
    loans: int, draws: int, separation: float, band: float = 0, good_weight: int = 1
) -> dict[str, float]:
    """Shares of draws covered, and the mean error of each profit against the chosen cut-off's."""
    truth, rng = Binormal(separation=separation, odds=10.33), np.random.default_rng(loans)
    sampled = Binormal(separation=separation, odds=truth.odds / good_weight)
    cutoff, area = math.log(ECONOMICS.break_even_odds), truth.auc
    if band:
        banded = truth.table(band)
        cutoff = float(best_cutoff(banded, ECONOMICS).cutoff)
        area = -np.trapezoid(banded.goods_accepted, banded.bads_accepted)
    profit = truth.profit(cutoff, ECONOMICS)
    seen = defaultdict(list)
    for draw in range(draws):
        score, bad = sampled.sample(loans, rng)
        score += math.log(good_weight)
        score = np.floor(score / band) * band if band else score
        table = ScoreTable.from_arrays(score, bad, np.where(bad, 1, good_weight), "safer")
        sure, best = uncertainty(table, ECONOMICS, seed=draw), best_cutoff(table, ECONOMICS)
        delivered = 0 if best.cutoff is None else truth.profit(float(best.cutoff), ECONOMICS)
        for name, value, (low, high) in (
            ("AUC", area, sure.auc),
            ("Profit", profit, sure.profit_per_applicant),
            ("Relative ROE", profit / (ECONOMICS.gain * (1 - truth.bad_rate)), sure.relative_roe),
            ("Cut-off", table.index(cutoff), sure.policies),
            ("Plain bootstrap", table.index(cutoff), plain_bootstrap(table, draw)),
        ):
            seen[name].append(low <= value <= high)
        seen["In-sample error"].append(best.profit_per_applicant - delivered)
        seen["Held-out error"].append(held_out_profit(table, ECONOMICS, seed=draw) - delivered)
    return {name: float(np.mean(values)) for name, values in seen.items()}


def plain_bootstrap(table: ScoreTable, seed: int) -> list[int]:
    """The percentile interval of the resampled best cut-off, for comparison."""
    pooled = thinned(table, [best_cutoff(table, ECONOMICS).index], BANDS)
    goods, bads = draw_weights(pooled, 1000, np.random.default_rng(seed))
    earned = tail_sums(ECONOMICS.gain * goods - ECONOMICS.loss * bads) / table.loans
    ends = np.quantile(first_best(earned, ECONOMICS), TAILS, method="nearest")
    return [table.index(pooled.cutoff(int(end))) for end in ends]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=500)
    draws = parser.parse_args().draws
    for row, (case, loans) in enumerate((c, n) for c in CASES for n in (2_000, 20_000)):
        found = measure(loans, draws, **CASES[case])
        if not row:
            print(f"| Portfolio | Loans | {' | '.join(found)} |\n|---|{'--:|' * (len(found) + 1)}")
        cells = (f"{v * 1e4:+.1f} bp" if "error" in k else f"{v:.1%}" for k, v in found.items())
        print(f"| {case} | {loans:,} | {' | '.join(cells)} |", flush=True)
