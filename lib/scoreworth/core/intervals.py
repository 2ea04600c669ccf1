"""How sure the best cut-off and its worth are."""

from dataclasses import dataclass

import numpy as np

from scoreworth.core.cutoff import best_cutoff, first_best, perfect_profit, profits
from scoreworth.core.discrimination import area_under, auc, ks
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Interval
from scoreworth.core.resampling import BANDS, TAILS, draw_weights, effective_counts
from scoreworth.core.table import Floats, ScoreTable, Z, approval_rate, outline, tail_sums, thinned

DRAWS = 1000
CUTOFF_FOLDS, REPEATS = 10, 20


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """95% intervals for a score and its best cut-off.

    Attributes
    ----------
    policies
        The loosest and the tightest policy that the data cannot tell from the best, by index.
    approval_rate
        The approval rates of the tightest and the loosest of those.
    profit_per_applicant, relative_roe, roe
        For what the truly best cut-off earns.
    bad_rate
        For the loans that the chosen cut-off accepts; None when it accepts no one.
    """

    auc: Interval
    ks: Interval
    policies: tuple[int, int]
    approval_rate: Interval
    bad_rate: Interval | None
    profit_per_applicant: Interval
    relative_roe: Interval
    roe: Interval


def uncertainty(table: ScoreTable, economics: Economics, *, seed: int = 0) -> Uncertainty:
    """Intervals from a bootstrap of the table, in which the best cut-off is chosen anew."""
    best = best_cutoff(table, economics)
    pooled = thinned(table, [best.index], BANDS)
    goods, bads = map(tail_sums, draw_weights(pooled, DRAWS, np.random.default_rng(seed)))
    good_shares, bad_shares = goods / goods[:, :1], bads / bads[:, :1]
    earned = economics.gain * goods - economics.loss * bads
    chosen = pooled.index(best.cutoff)
    seen = profits(pooled, economics)
    profit = best_of(earned / (goods[:, :1] + bads[:, :1]), seen, chosen)
    peaks = economics.gain * goods[:, :1]
    relative = best_of(earned / peaks, seen / perfect_profit(table, economics), chosen)
    loosest, tightest = cutoff_range(table, economics)
    area = auc(table)
    gaps = np.abs(pooled.goods_accepted - pooled.bads_accepted)
    widest = best_of(np.abs(good_shares - bad_shares), gaps, int(gaps.argmax()))
    return Uncertainty(
        auc=_shares(area_under(good_shares, bad_shares) + area - auc(pooled), area),
        ks=(widest[0], min(max(widest[1], ks(table)), 1.0)),
        policies=(loosest, tightest),
        approval_rate=(approval_rate(table, tightest), approval_rate(table, loosest)),
        bad_rate=_bad_rate(goods[:, chosen], bads[:, chosen], best.bad_rate),
        profit_per_applicant=profit,
        relative_roe=(relative[0], min(relative[1], 1.0)),
        roe=(economics.roe(profit[0]), economics.roe(profit[1])),
    )


def cutoff_range(table: ScoreTable, economics: Economics) -> tuple[int, int]:
    """The loosest and the tightest policy whose profit cannot be told from the best.

    Two cut-offs differ only in the loans between them. A cut-off stays in the range if those
    loans could really be breaking even, so that the best one's lead over it is luck.
    """
    # Between the outline's policies profit is a straight line, so they tell where to look closely.
    curve = outline(table)
    good, bad = (
        curve.good_squares.sum() / curve.totals[0],
        curve.bad_squares.sum() / curve.totals[1],
    )
    share = economics.break_even_bad_rate
    # The variance of a loan's payoff at break-even, scaled by how heavy each score's weights are.
    variance = economics.gain**2 * (1 - share) * good + economics.loss**2 * share * bad

    def close(of: ScoreTable, part: slice, best: int) -> tuple[int, int]:
        goods, bads = of.goods[part], of.bads[part]
        # In place, since there can be millions of scores.
        sums = of.good_squares[part] + of.bad_squares[part]
        if of.good_squares is not of.goods or of.bad_squares is not of.bads:
            sums *= (goods + bads) / (good * goods + bad * bads)
        sums, behind = tail_sums(sums), tail_sums(economics.loss * bads - economics.gain * goods)
        sums -= sums[best - part.start]
        behind -= behind[best - part.start]
        np.abs(sums, out=sums)
        sums *= Z**2 * variance
        near = behind <= np.sqrt(sums, out=sums)
        return part.start + int(near.argmax()), part.start + len(goods) - int(near[::-1].argmax())

    cutoff = best_cutoff(table, economics).cutoff
    first, last = close(curve, slice(0, None), curve.index(cutoff))
    ends = (table.index(curve.cutoff(i)) for i in (max(first - 1, 0), min(last + 1, len(curve))))
    return close(table, slice(*ends), table.index(cutoff))


def held_out_profit(table: ScoreTable, economics: Economics, *, seed: int = 0) -> float:
    """Profit per applicant when each tenth of the loans gets the cut-off best for the other nine.

    The loans are dealt into tenths twenty times, and the results averaged.
    """
    pooled, rng = thinned(table, bands=BANDS), np.random.default_rng(seed)
    payoffs = np.zeros((REPEATS, CUTOFF_FOLDS, len(pooled)))
    for payoff, weights, squares in (
        (economics.gain, pooled.goods, pooled.good_squares),
        (-economics.loss, pooled.bads, pooled.bad_squares),
    ):
        counts = np.maximum(effective_counts(weights, squares).round(), 1).astype(np.int64)
        in_folds = rng.multinomial(
            counts, np.full(CUTOFF_FOLDS, 1 / CUTOFF_FOLDS), (REPEATS, len(pooled))
        )
        payoffs += payoff * weights / counts * in_folds.swapaxes(1, 2)
    held = tail_sums(payoffs) / sum(table.totals)
    choices = first_best(held.sum(axis=1, keepdims=True) - held, economics)
    return float(np.take_along_axis(held, choices[..., None], axis=2).sum() / REPEATS)


def best_of(draws: Floats, seen: Floats, chosen: int) -> Interval:
    """An interval for the highest point of a true curve, from the seen one and resampled ones.

    The lower end is that of the chosen cut-off, less the optimism of having chosen it: the mean
    amount by which a draw's own best cut-off looks better in that draw than in the data. The
    upper end is the highest upper end of any cut-off, less what choosing anew adds to a draw.
    """
    low, high = np.quantile(draws, TAILS, axis=0)
    tops, best = draws.max(axis=1), max(float(seen[chosen]), 0.0)
    optimism, bias = np.mean(tops - seen[draws.argmax(axis=1)]), np.mean(tops - draws[:, chosen])
    return float(np.clip(low[chosen] - optimism, 0, best)), max(float(high.max() - bias), best)


def _shares(draws: Floats, seen: float) -> Interval:
    low, high = np.clip(np.quantile(draws, TAILS), 0, 1)
    return float(min(low, seen)), float(max(high, seen))


def _bad_rate(goods: Floats, bads: Floats, seen: float | None) -> Interval | None:
    some = goods + bads > 0
    if seen is None or not some.any():
        return None
    if seen == 0:
        # Resampling cannot find a bad where none was seen. This is the exact upper limit.
        loans = goods.mean() ** 2 / goods.var() if goods.var() > 0 else 1
        return 0.0, float(1 - TAILS[0] ** (1 / loans))
    return _shares(bads[some] / (goods + bads)[some], seen)
