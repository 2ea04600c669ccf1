"""Each loan's expected NPV at origination, used as a score and judged on the ledger."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.core.table import Floats
from scoreworth.errors import InputError
from scoreworth.ledger.bases import loan_values, on_basis, profit_curve
from scoreworth.ledger.model import Ledger
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.value import acceptance, profit_checks
from scoreworth.value.buckley_james import least_squares
from scoreworth.value.earnings import pooled_bands
from scoreworth.value.loan_book import LoanBook, loan_book
from scoreworth.value.varying_payoffs import pooled_decisions

# A lender's own choices, assumed here: a least return on the loan and on its costs, a yearly
# hurdle for capital, and an overhead as a share of the money lent.
LEAST_RETURN, MARKUP, HURDLE, OVERHEAD = 0.02, 0.10, 0.15, 0.02
# The two rankings are compared with this share of the money lent.
LENT = 0.5
_FIFTHS, _STEPS = 5, 100


@dataclass(frozen=True, eq=False)
class Ranking:
    """The ledger's profit at each of `shares` of the money, by risk and by the profit score."""

    shares: Floats
    by_risk: Floats
    by_profit: Floats
    lead: Estimate
    defaults: float


class ProfitScore:
    """The figures that rest on the profit score. Arrays have an entry for each loan of `book`."""

    def __init__(self, portfolio: Portfolio, book: LoanBook) -> None:
        self.portfolio, self.book, self.ledger = portfolio, book, loan_values(portfolio)
        self.amount, self.mass, self.money, self.count, self.safety = (
            book.loans[name].to_numpy() for name in ("amount", "mass", "money", "count", "safety")
        )
        self.merit = book.value["npv"].to_numpy()
        self.npv = self.amount * self.merit
        self.overhead = float(OVERHEAD * self.money.sum())
        self.least_profit = float(LEAST_RETURN * self.money.sum() / self.mass.sum())

    def losing_share(self, *, safer_half: bool = False) -> float:
        """The share of loans whose expected NPV is below zero."""
        among = self.safety > -1e-9 if safer_half else True
        return float(np.average(self.npv < 0, weights=self.mass * among))

    @cached_property
    def rules(self) -> dict[str, Flags]:
        """The loans that each of the four rules accepts."""
        value = self.book.value
        income = self.amount * (value["interest"] + value["cross_sell"]).to_numpy()
        limits = {"least_profit": self.least_profit, "markup": MARKUP, "least_return": LEAST_RETURN}
        return acceptance.acceptance_rules(income, income - self.npv, self.amount, **limits)

    @cached_property
    def rule_totals(self) -> dict[str, dict[str, float]]:
        """What each rule approves, and its NPV."""
        return {
            name: {
                "approval_rate": self.mass @ taken / self.mass.sum(),
                "total_npv": self.mass * taken @ self.npv,
            }
            for name, taken in ({"all": np.ones(len(self.npv), bool)} | self.rules).items()
        }

    @cached_property
    def hurdles(self) -> pd.DataFrame:
        """`hurdle_policies` at `HURDLE`."""
        curve = acceptance.raroc_curve(self.npv, self._years, self.mass, **self._capital)
        return acceptance.hurdle_policies(curve, HURDLE)

    @cached_property
    def rounds(self) -> pd.DataFrame:
        """`overhead_rounds`, from no charge at all."""
        overhead = self.overhead
        return acceptance.overhead_rounds(self.npv, self.mass, overhead=overhead, first_charge=0)

    @cached_property
    def refusals(self) -> dict[str, tuple[float, Estimate | None]]:
        """The share of loans that each test refuses, and what they earn as a share of the ledger.

        The second is None where they are too few to publish.
        """
        own = acceptance.raroc(self.npv, self._years, **self._capital).round(12)
        tests = self.rules | {
            name: own >= self.hurdles.loc[name, "marginal"] for name in ("aggregate", "marginal")
        }
        tests["overhead"] = self.npv >= self.rounds["charge"].iloc[-1]
        found, smallest = {}, self.portfolio.smallest_group
        for name, taken in tests.items():
            enough = self.count @ (~taken & self._valued) >= smallest
            share = float(self.mass @ ~taken / self.mass.sum())
            found[name] = share, self._gain(~taken[self._valued]) if enough else None
        return found

    @cached_property
    def ranking(self) -> Ranking:
        among = self._among
        money, payoff = self.ledger.money[among], self.ledger.payoff[among]
        merit, safety = self.merit[self._valued], self.safety[self._valued]
        # Whatever the loans' sizes, each step must hold enough of the largest to publish.
        count, smallest = self.ledger.count[among], self.portfolio.smallest_group
        widest = np.sort(np.repeat(money / count, np.clip(count, 1, smallest).astype(int)))
        steps = int(np.clip(money.sum() // widest[-smallest:].sum(), 1, _STEPS))
        shares = np.linspace(0, 1, steps + 1)
        return Ranking(
            shares,
            by_risk=acceptance.ranked_profit(safety, payoff, money, shares),
            by_profit=acceptance.ranked_profit(merit, payoff, money, shares),
            lead=self._gain(profit_checks.swaps(merit, safety, money, LENT)),
            defaults=float(self.count @ self.book.loans["defaulted"]),
        )

    @cached_property
    def matrix(self) -> Floats | None:
        """`risk_profit_matrix`, if each fifth has enough loans to publish."""
        if self.count.sum() < _FIFTHS * self.portfolio.smallest_group:
            return None
        return acceptance.risk_profit_matrix(self.safety, self.npv, self.mass)

    @cached_property
    def bands(self) -> pd.DataFrame:
        """`pooled_decisions` on the expected values, with each ``band``."""
        band, names = pooled_bands(self.portfolio, self.book.rows, self.count)
        return pooled_decisions(self.book.value, band, self.money).assign(band=names)

    @cached_property
    def lead_in_cash(self) -> Estimate | None:
        """The profit score's lead on the loans that have run their term."""
        if self._seasoned is None:
            return None
        ran, realised = self._seasoned
        columns = self.merit[ran], self.safety[ran], realised, self.money[ran], self.count[ran]
        return Estimate(*profit_checks.ranking_lead(*columns, share=LENT))

    @cached_property
    def against_cash(self) -> pd.DataFrame | None:
        """`profit_by_band`, undiscounted, on the loans that have run their term."""
        if self._seasoned is None:
            return None
        (ran, realised), rows = self._seasoned, self.book.rows.copy()
        rows[rows] = ran
        band, names = pooled_bands(self.portfolio, rows, self.count[ran])
        expected = self.book.undiscounted["npv"].to_numpy()[ran]
        columns = expected, realised, band, self.money[ran], self.count[ran]
        return profit_checks.profit_by_band(*columns).assign(band=names)

    @cached_property
    def censored(self) -> pd.DataFrame | Unavailable:
        """The mean ``margin`` and ``profit`` by each of `censored_fits`, and by the ``hazards``.

        The column ``settled`` says whether both fits did.
        """
        book, live = self.book, self.book.loans["live"]
        if live.all():
            return Unavailable("Every loan is still open.")
        known = book.loans[["safety", "rate", "term"]]
        known, so_far, ahead = known.loc[:, known.nunique() > 1], book.earned(), book.undiscounted
        targets = {"margin": ahead["interest"] - ahead["funding"], "profit": ahead["npv"]}
        room = {"margin": book.margin_left(), "profit": book.margin_left(book.costs.servicing)}
        means, settled = {}, True
        try:
            for name, target in targets.items():
                fits = profit_checks.censored_fits(
                    known, so_far[name], live, self.money, room[name]
                )
                means[name] = {
                    **fits["mean"],
                    "hazards": least_squares(known, target, self.money).mean,
                }
                settled &= bool(fits["settled"].all())
        except InputError as error:
            return Unavailable(f"Too few loans have finished, or they are too much alike. {error}")
        return pd.DataFrame(means).assign(settled=settled)

    @property
    def ledger_means(self) -> pd.Series:
        """The ``margin`` and ``profit`` that the ledger gives the same loans."""
        ledger, money = self.ledger, self.ledger.money * self._among
        margin = ledger.parts["interest"].to_numpy() - ledger.funding_rate * ledger.years
        return pd.Series({"margin": money @ margin, "profit": money @ ledger.payoff}) / money.sum()

    @property
    def _years(self) -> Floats:
        return self.amount * self.book.value["years"].to_numpy()

    @property
    def _capital(self) -> dict[str, float]:
        economics = self.portfolio.economics
        return {"equity": economics.equity, "risk_free_rate": economics.risk_free_rate}

    @cached_property
    def _valued(self) -> Flags:
        """Which of the book's loans are in the ledger."""
        return self.ledger.rows[self.book.rows]

    @cached_property
    def _among(self) -> Flags:
        """Which of the ledger's loans are in the book."""
        return self.book.rows[self.ledger.rows]

    def _gain(self, change: Floats | Flags) -> Estimate:
        if np.all(change == 1):
            return profit_curve(self.portfolio).profit(0)
        whole = np.zeros(len(self._among))
        whole[self._among] = change
        return self.ledger.gain(whole, among=self._among)

    @cached_property
    def _seasoned(self) -> tuple[Flags, Floats] | None:
        """The book's loans that have realised cash, and their payoffs."""
        cash = seasoned_cash(self.portfolio)
        if isinstance(cash, Unavailable):
            return None
        ran = cash.rows[self.book.rows]
        enough = self.count @ ran >= self.portfolio.smallest_group
        return (ran, cash.payoff[self.book.rows[cash.rows]]) if enough else None


def profit_score(portfolio: Portfolio) -> ProfitScore | Unavailable:
    book = loan_book(portfolio)
    return book if isinstance(book, Unavailable) else ProfitScore(portfolio, book)


@once
def seasoned_cash(portfolio: Portfolio) -> Ledger | Unavailable:
    """The ledger of realised cash, which on a live book holds only the loans past their term."""
    return on_basis(portfolio, "realised_cash")
