"""A portfolio's return on equity, and its share of what perfect information would earn."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scoreworth.core.curve import ProfitCurve, UniformCurve
from scoreworth.core.cutoff import Policy
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs.baselines import Baselines, baselines
from scoreworth.cutoffs.dominance import Lead, profit_leads
from scoreworth.cutoffs.expected_profit import PACKAGE_LGD, ExpectedProfit, expected_maximum_profit
from scoreworth.cutoffs.floors import common_curves
from scoreworth.cutoffs.holistic import best_at_odds, money_table
from scoreworth.ledger.bases import is_uniform, loan_values, profit_curve
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.terms import uniform_lgd

# Multiples of the true break-even odds, for which a mistaken lender sets its cut-off.
MISJUDGED = (0.5, 0.8, 1, 1.25, 2)


def relative_roe(curve: ProfitCurve) -> Estimate | None:
    """The best cut-off's share of the peak; None where even the goods earn nothing."""
    if isinstance(curve, UniformCurve):
        return Estimate(curve.policy(curve.best()).relative_roe, *curve.intervals.relative_roe)
    # The peak is taken as known.
    peak = curve.perfect_profit
    return curve.profit(curve.best()).times(1 / peak) if peak > 0 else None


@dataclass(frozen=True, eq=False)
class ReturnStudy:
    """The most profitable cut-off's returns, on the advised basis."""

    portfolio: Portfolio

    @property
    def curve(self) -> ProfitCurve:
        return profit_curve(self.portfolio)

    @cached_property
    def baselines(self) -> Baselines:
        return baselines(self.curve)

    @cached_property
    def profit(self) -> Estimate:
        return self.curve.profit(self.curve.best())

    @cached_property
    def funded_years(self) -> float | None:
        """The balance summed over time, for each unit lent; None if loans run for one period."""
        if is_uniform(self.portfolio):
            return None
        ledger = loan_values(self.portfolio)
        priced = ledger.basis == "own_terms" and "contract_rate" in self.portfolio.loans
        if not (ledger._whole_life or priced):
            return None
        return float(np.average(ledger.years, weights=ledger.money))

    def return_on(self, profit: float) -> float:
        """ROE for a year, or for the one period. Equity is held against all the loans' balances."""
        return self.portfolio.economics.roe(profit / (self.funded_years or 1))

    @cached_property
    def roe(self) -> Estimate:
        return Estimate(*map(self.return_on, (self.profit.value, *self.profit.interval)))

    @cached_property
    def relative_roe(self) -> Estimate | None:
        return relative_roe(self.curve)

    @cached_property
    def table(self) -> ScoreTable | None:
        return money_table(self.curve, smallest=self.portfolio.smallest_group)

    @cached_property
    def rivals(self) -> tuple[int, dict[str, ScoreTable]]:
        """The number of loans that have every score, and each score's `money_table` on them."""
        curves, smallest = common_curves(self.portfolio, self.curve), self.portfolio.smallest_group
        tables = {name: money_table(curve, smallest=smallest) for name, curve in curves.items()}
        return curves[self.portfolio.score].loans, {k: t for k, t in tables.items() if t}

    @cached_property
    def leads(self) -> dict[str, tuple[list[Lead], list[Lead]]]:
        """By rival: the break-even odds at which the leading score earns more, and the rival."""
        tables, lead = self.rivals[1], self.portfolio.score
        return {
            name: (profit_leads(tables[lead], table), profit_leads(table, tables[lead]))
            for name, table in tables.items()
            if name != lead
        }

    @cached_property
    def wrong_cutoffs(self) -> dict[float, Policy]:
        """By the break-even odds that a lender believes, the policy that it would choose."""
        if self.table is None:
            return {}
        curve, terms = self.curve, Economics(gain=self.curve.gain, loss=self.curve.loss)
        believed = [terms.break_even_odds * error for error in MISJUDGED]
        chosen = (
            curve.table.index(one.cutoff) for one in best_at_odds(self.table, terms, believed)
        )
        return dict(zip(believed, map(curve.policy, chosen), strict=True))

    @cached_property
    def lgd(self) -> float:
        uniform = is_uniform(self.portfolio)
        lgd = uniform_lgd(self.portfolio) if uniform else loan_values(self.portfolio).lgd
        return float(np.clip(lgd, 0, 1))

    @cached_property
    def emp_at_own_lgd(self) -> ExpectedProfit:
        """Expected maximum profit, with the assumed distribution moved to the portfolio's mean."""
        return expected_maximum_profit(self.portfolio, **vars(PACKAGE_LGD.with_mean(self.lgd)))
