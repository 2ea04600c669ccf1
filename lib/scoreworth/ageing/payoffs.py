"""The ledger as goods and bads: what each earns at each score, and the money lent to each."""

from dataclasses import dataclass, field

import numpy as np

from scoreworth.ageing.vintages import Vintages, straightened
from scoreworth.core.calibration import fit_odds
from scoreworth.core.economics import Economics
from scoreworth.core.table import Floats, ScoreTable, tail_sums
from scoreworth.cutoffs.limits import Limits, Totals, best_within, cutoff_totals
from scoreworth.ledger.bases import loan_values, profit_curve
from scoreworth.portfolio.model import Portfolio, once

# The bands in which the payoffs of goods, and of the fewer bads, are averaged.
GOOD_BANDS, BAD_BANDS = 20, 5


@dataclass(frozen=True, eq=False)
class Payoffs:
    """What a unit lent to a good and to a bad earns, as points to join against straightened scores.

    `stretch` is the slope of log odds over the ledger's horizon, over that within the window.
    `limits` are on shares of the money: that accepted, and that of it which goes to bads.
    """

    good: tuple[Floats, Floats]
    bad: tuple[Floats, Floats]
    stretch: float = 1.0
    limits: Limits = field(default_factory=Limits)

    @classmethod
    def uniform(cls, economics: Economics) -> "Payoffs":
        score = np.zeros(1)
        return cls((score, score + economics.gain), (score, score - economics.loss))

    def worth(self, scores: Floats, goods: Floats, bads: Floats) -> float:
        """What the best cut-off adds to no screening. Beyond the points, the nearest one holds."""
        earned = goods * np.interp(scores, *self.good) + bads * np.interp(scores, *self.bad)
        profit, lent, lost = map(tail_sums, (earned, goods + bads, bads))
        totals = Totals(profit, lent / lent[0], lent, lost, lent, lost)
        best, blind = self.limits.best(totals), no_screening(self.limits, totals)
        return max(float(profit[best] - profit[blind]), 0.0)


def no_screening(limits: Limits, totals: Totals) -> int:
    """Everyone or no one, whichever is the better within the limits."""
    ends = [0, len(totals.profit) - 1]
    return ends[limits.best(totals.each(lambda sums: sums[ends]))]


def mean_by_score(
    scores: Floats, earned: Floats, lent: Floats, bands: int
) -> tuple[Floats, Floats]:
    """The mean score and the mean payoff in bands of about equal money. `scores` must rise."""
    band = (bands * (lent.cumsum() - lent / 2) / lent.sum()).astype(np.intp)
    money, moments, cash = (np.bincount(band, one) for one in (lent, lent * scores, earned))
    some = money > 1e-12 * money.sum()
    return moments[some] / money[some], cash[some] / money[some]


def measured_payoffs(
    portfolio: Portfolio, vintages: Vintages | None, population: ScoreTable
) -> Payoffs:
    """The ledger's payoffs over its own horizon, with prices, losses and costs as they were."""
    sums, is_probability = profit_curve(portfolio).sums, portfolio.scores[0].is_probability
    scores, stretch = straightened(profit_curve(portfolio).table, is_probability).scores, 1.0
    if vintages:
        tables = money_table(portfolio), vintages.whole
        life, window = (fit_odds(vintages.straightened(table)) for table in tables)
        if life and window and min(life.slope, window.slope) > 0:
            stretch = life.slope / window.slope
    goods = sums.earned - sums.earned_by_bads, np.maximum(sums.lent - sums.lent_to_bads, 0)
    return Payoffs(
        mean_by_score(scores, *goods, GOOD_BANDS),
        mean_by_score(scores, sums.earned_by_bads, sums.lent_to_bads, BAD_BANDS),
        stretch,
        _limits_on_money(portfolio, population),
    )


def _limits_on_money(portfolio: Portfolio, population: ScoreTable) -> Limits:
    """The portfolio's limits as those of `Payoffs`, in the proportions seen at the best cut-off.

    The floor is on the ledger's loans, which are only part of a `population` that has rejects.
    """
    if not (given := Limits.of(portfolio).given):
        return Limits()
    totals, best = cutoff_totals(portfolio), best_within(portfolio).best
    index = best if min(totals.bads[best], totals.lost[best]) > 0 else 0
    rates, lent = totals.rates(index), totals.lent[index]
    times = {name: limit / rate for name, limit in given.items() if (rate := rates[name])}
    booked = sum(money_table(portfolio).totals) / sum(population.totals)
    floor = times.pop("min_volume", 0.0) * lent * booked
    bad_rate = profit_curve(portfolio).sums.lent_to_bads[index:].sum() / lent
    return Limits(floor, bad_rate * min(times.values()) if times else None)


@once
def money_table(portfolio: Portfolio) -> ScoreTable:
    """The ledger's money lent to goods and to bads, as so many loans of one size as it is worth."""
    curve = profit_curve(portfolio)
    table = curve.table
    if curve.basis == "uniform_terms":
        return table
    ledger, sums = loan_values(portfolio), curve.sums
    size = ledger.money.sum() ** 2 / (ledger.money**2 / ledger.count).sum()
    goods, bads = size * np.maximum(sums.lent - sums.lent_to_bads, 0), size * sums.lent_to_bads
    return ScoreTable.from_counts(
        table.scores, goods, bads, higher_is=table.higher_is, labels=table.labels
    )
