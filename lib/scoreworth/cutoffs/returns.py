"""A portfolio's return on equity, and its share of what perfect information would earn."""

import numpy as np

from scoreworth.core.curve import ProfitCurve, UniformCurve
from scoreworth.core.cutoff import Policy
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs.baselines import baselines
from scoreworth.cutoffs.dominance import profit_leads
from scoreworth.cutoffs.expected_profit import PACKAGE_LGD, expected_maximum_profit
from scoreworth.cutoffs.floors import common_curves
from scoreworth.cutoffs.grid import Grid, grid_of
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


def balance_years(portfolio: Portfolio) -> float | None:
    """The balance summed over time, for each unit lent; None if loans run for one period."""
    if is_uniform(portfolio):
        return None
    ledger = loan_values(portfolio)
    priced = ledger.basis == "own_terms" and "contract_rate" in portfolio.loans
    if not (ledger._whole_life or priced):
        return None
    return float(np.average(ledger.years, weights=ledger.money))


class ReturnStudy:
    """The most profitable cut-off's returns, on the advised basis.

    Attributes
    ----------
    table, rivals
        The leading score's `money_table`; the others', on the `compared` loans that have them all.
    leads
        By rival: the break-even odds at which the leading score earns more, and the rival.
    emp_at_own_lgd
        Expected maximum profit, with the assumed distribution moved to the portfolio's `lgd`.
    """

    def __init__(self, portfolio: Portfolio) -> None:
        self.portfolio, self.curve = portfolio, profit_curve(portfolio)
        self.baselines, self.relative_roe = baselines(self.curve), relative_roe(self.curve)
        self.balance_years = balance_years(portfolio)
        self.profit = self.curve.profit(self.curve.best())
        self.roe = Estimate(*map(self.return_on, (self.profit.value, *self.profit.interval)))

        self.grid = grid_of(portfolio, self.curve)
        self.table = money_table(self.grid)
        self.wrong_cutoffs = misjudged(self.curve, self.table) if self.table else {}
        curves = common_curves(portfolio, self.curve)
        self.compared = curves[portfolio.score].loans
        tables = {
            name: money_table(Grid(curve, portfolio.smallest_group))
            for name, curve in curves.items()
        }
        lead = tables.pop(portfolio.score)
        self.rivals = {name: table for name, table in tables.items() if table}
        self.leads = {
            name: (profit_leads(lead, table), profit_leads(table, lead))
            for name, table in self.rivals.items()
            if lead
        }

        lgd = uniform_lgd(portfolio) if is_uniform(portfolio) else loan_values(portfolio).lgd
        self.lgd = float(np.clip(lgd, 0, 1))
        shifted = PACKAGE_LGD.with_mean(self.lgd)
        self.emp_at_own_lgd = expected_maximum_profit(portfolio, **vars(shifted))

    def return_on(self, profit: float) -> float:
        """ROE for a year, or for the one period. Equity is held against all the loans' balances."""
        return self.portfolio.economics.roe(profit / (self.balance_years or 1))


def misjudged(curve: ProfitCurve, table: ScoreTable) -> dict[float, Policy]:
    """By the break-even odds that a lender believes, the policy that it would take from `table`."""
    terms = Economics(gain=curve.gain, loss=curve.loss)
    believed = [terms.break_even_odds * error for error in MISJUDGED]
    chosen = (curve.table.index(one.cutoff) for one in best_at_odds(table, terms, believed))
    return dict(zip(believed, map(curve.policy, chosen), strict=True))
