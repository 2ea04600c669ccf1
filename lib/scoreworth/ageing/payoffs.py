"""The ledger as goods and bads: what each earns at each score, and the money lent to each."""

from dataclasses import dataclass

import numpy as np

from scoreworth.ageing.vintages import Vintages, straightened
from scoreworth.core.calibration import fit_odds
from scoreworth.core.economics import Economics
from scoreworth.core.table import Floats, ScoreTable, tail_sums
from scoreworth.ledger.bases import loan_values, profit_curve
from scoreworth.portfolio.model import Portfolio, once

# The bands in which the payoffs of goods, and of the fewer bads, are averaged.
GOOD_BANDS, BAD_BANDS = 20, 5


@dataclass(frozen=True, eq=False)
class Payoffs:
    """What a unit lent to a good and to a bad earns, as points to join against straightened scores.

    `stretch` is the slope of log odds over the ledger's horizon, over that within the window.
    """

    good: tuple[Floats, Floats]
    bad: tuple[Floats, Floats]
    stretch: float = 1.0

    @classmethod
    def uniform(cls, economics: Economics) -> "Payoffs":
        score = np.zeros(1)
        return cls((score, score + economics.gain), (score, score - economics.loss))

    def earned(self, scores: Floats, goods: Floats, bads: Floats) -> Floats:
        """What the money lent at each score earns. Beyond the points, the nearest one holds."""
        return goods * np.interp(scores, *self.good) + bads * np.interp(scores, *self.bad)

    def worth(self, scores: Floats, goods: Floats, bads: Floats) -> float:
        """What the best cut-off adds to the better of accepting everyone and no one."""
        profits = tail_sums(self.earned(scores, goods, bads))
        return float(profits.max() - max(profits[0], 0))


def mean_by_score(
    scores: Floats, earned: Floats, lent: Floats, bands: int
) -> tuple[Floats, Floats]:
    """The mean score and the mean payoff in bands of about equal money. `scores` must rise."""
    band = (bands * (lent.cumsum() - lent / 2) / lent.sum()).astype(np.intp)
    money, moments, cash = (np.bincount(band, one) for one in (lent, lent * scores, earned))
    some = money > 1e-12 * money.sum()
    return moments[some] / money[some], cash[some] / money[some]


def measured_payoffs(portfolio: Portfolio, vintages: Vintages | None) -> Payoffs:
    """The ledger's payoffs over its own horizon, with prices, losses and costs as they were."""
    sums, is_probability = profit_curve(portfolio).sums, portfolio.scores[0].kind == "probability"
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
    )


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
