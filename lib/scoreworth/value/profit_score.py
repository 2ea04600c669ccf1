"""Each loan's expected NPV at origination, used as a score and judged on the ledger."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.core.gains import BANDS
from scoreworth.core.table import Floats, Ints, tail_sums
from scoreworth.errors import InputError
from scoreworth.ledger.bases import loan_values, on_basis, profit_curve
from scoreworth.ledger.model import Ledger
from scoreworth.portfolio.describing import is_public
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.survival.histories import score_bands
from scoreworth.value import acceptance, profit_checks
from scoreworth.value.loan_book import LoanBook, loan_book
from scoreworth.value.varying_payoffs import pooled_decisions

# A lender's own choices, assumed here: a least return on the loan and on its costs, a yearly
# hurdle for capital, and an overhead as a share of the money lent.
LEAST_RETURN, MARKUP, HURDLE, OVERHEAD = 0.02, 0.10, 0.15, 0.02
# The two rankings are compared with this share of the money lent.
LENT = 0.5
_STEPS = 100


@dataclass(frozen=True, eq=False)
class Ranking:
    """The ledger's profit at each of `shares` of the money, by risk and by the profit score."""

    shares: Floats
    by_risk: Floats
    by_profit: Floats
    lead: Estimate
    defaults: float


class ProfitScore:
    """The figures that rest on the profit score. Arrays have an entry for each loan of `book`.

    A figure that would rest on too few loans to publish is NaN or None.
    """

    def __init__(self, portfolio: Portfolio, book: LoanBook) -> None:
        self.portfolio, self.book, self.ledger = portfolio, book, loan_values(portfolio)
        self.amount, self.mass, self.money, self.count, self.safety = (
            book.loans[name].to_numpy() for name in ("amount", "mass", "money", "count", "safety")
        )
        self.merit, self.smallest = book.value["npv"].to_numpy(), portfolio.smallest_group
        self.npv = self.amount * self.merit
        self.overhead = float(OVERHEAD * self.money.sum())
        self.least_profit = float(LEAST_RETURN * self.money.sum() / self.mass.sum())
        self._years, economics = self.amount * book.value["years"].to_numpy(), portfolio.economics
        self._capital = {"equity": economics.equity, "risk_free_rate": economics.risk_free_rate}
        # Which of the book's loans are in the ledger, and which of the ledger's are in the book.
        self._valued, self._among = self.ledger.rows[book.rows], book.rows[self.ledger.rows]

    def losing_share(self, *, safer_half: bool = False) -> float:
        """The share of loans whose expected NPV is below zero."""
        among = self.safety > -1e-9 if safer_half else True
        return float(np.average(self.npv < 0, weights=self.mass * among))

    @property
    def rule_totals(self) -> dict[str, dict[str, float]]:
        """What each of the four rules approves, and its NPV."""
        return {
            name: {
                "approval_rate": self.mass @ taken / self.mass.sum(),
                "total_npv": np.nan if name in self._hidden else self.mass * taken @ self.npv,
            }
            for name, taken in ({"all": np.ones(len(self.npv), bool)} | self._rules).items()
        }

    @property
    def hurdles(self) -> pd.DataFrame:
        """`hurdle_policies` at `HURDLE`."""
        policies = self._hurdles.copy()
        policies.loc[policies.index.isin(self._hidden), ["npv", "aggregate"]] = np.nan
        return policies

    @property
    def rounds(self) -> pd.DataFrame:
        """`overhead_rounds`, from no charge at all."""
        hidden = self._rounds.index.isin(self._hidden)
        return self._rounds.assign(profit=self._rounds["profit"].mask(hidden))

    @cached_property
    def refusals(self) -> dict[str, tuple[float, Estimate | None]]:
        """The share of loans that each test refuses, and what they earn on the ledger."""
        found = {}
        for name, taken in self._tests.items():
            few = name in self._hidden or self.count @ (~taken & self._valued) < self.smallest
            share = float(self.mass @ ~taken / self.mass.sum())
            found[name] = share, None if few else self._gain(~taken[self._valued])
        return found

    @cached_property
    def ranking(self) -> Ranking | Unavailable:
        ledger, among = self.ledger, self._among
        money, payoff, count = ledger.money[among], ledger.payoff[among], ledger.count[among]
        merit, safety = self.merit[self._valued], self.safety[self._valued]
        swaps = profit_checks.swaps(merit, safety, money, LENT)
        if self._too_few(swaps, count):
            return Unavailable("The two rankings differ in too few loans to show.")
        # Whatever the loans' sizes, each step must hold enough of the largest to publish.
        widest = np.sort(np.repeat(money / count, np.clip(count, 1, self.smallest).astype(int)))
        steps = int(np.clip(money.sum() // widest[-self.smallest :].sum(), 1, _STEPS))
        shares = np.linspace(0, 1, steps + 1)
        return Ranking(
            shares,
            by_risk=acceptance.ranked_profit(safety, payoff, money, shares),
            by_profit=acceptance.ranked_profit(merit, payoff, money, shares),
            lead=self._gain(swaps),
            defaults=float(self.count @ self.book.loans["defaulted"]),
        )

    @cached_property
    def matrix(self) -> Floats | None:
        """`risk_profit_matrix`, unless most loans lie in cells that are too small to publish."""
        shares, loans = (
            acceptance.risk_profit_matrix(self.safety, self.npv, self.mass, of=summed)
            for summed in (None, self.count)
        )
        shares[(loans > 0) & (loans < self.smallest)] = np.nan
        return shares if np.nansum(shares) > 0.5 else None

    @property
    def forecast(self) -> pd.DataFrame | None:
        """`LoanBook.forecast`. Its last month takes in those that too few loans could reach."""
        loans = self.book.forecast_loans
        left = (loans["term"] - loans["months"] * loans["live"]).astype(int)
        reaching = tail_sums(np.bincount(left, loans["count"]).astype(float))[1:]
        if not (last := np.count_nonzero(reaching >= self.smallest)):
            return None
        ahead = self.book.forecast().assign(month=lambda rows: rows["month"].clip(upper=last))
        sums = {"balance": "first", "defaults": "sum", "loss": "sum"}
        return ahead.groupby("month", as_index=False).agg(sums)

    @property
    def bands(self) -> pd.DataFrame:
        """`pooled_decisions` on the expected values, with each ``band``."""
        band, names = self._banded(self.book.rows)
        return pooled_decisions(self.book.value, band, self.money).assign(band=names)

    @cached_property
    def against_cash(self) -> tuple[pd.DataFrame, Estimate | None] | Unavailable:
        """On loans that have run their term: `profit_by_band`, undiscounted, and `ranking_lead`."""
        if isinstance(cash := seasoned_cash(self.portfolio), Unavailable):
            return cash
        ran, realised = cash.rows[self.book.rows], cash.payoff[self.book.rows[cash.rows]]
        merits, money, count = (self.merit[ran], self.safety[ran]), self.money[ran], self.count[ran]
        if count.sum() < self.smallest:
            return Unavailable("Too few loans have run their term to check the profit score.")
        band, names = self._banded(self.book.rows & cash.rows)
        expected = self.book.undiscounted["npv"].to_numpy()[ran]
        bands = profit_checks.profit_by_band(expected, realised, band, money, count)
        lead = Estimate(*profit_checks.ranking_lead(*merits, realised, money, count, share=LENT))
        swaps = profit_checks.swaps(*merits, money, LENT)
        return bands.assign(band=names), None if self._too_few(swaps, count) else lead

    @cached_property
    def censored(self) -> pd.DataFrame | Unavailable:
        """The mean ``margin`` and ``profit`` by each of `censored_fits`, and by the ``hazards``.

        The column ``settled`` says whether both fits did.
        """
        book, live = self.book, self.book.loans["live"]
        if self.count @ ~live < self.smallest:
            return Unavailable("Too few loans have finished.")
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
                means[name] = {**fits["mean"], "hazards": np.average(target, weights=self.money)}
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

    @cached_property
    def _rules(self) -> dict[str, Flags]:
        value = self.book.value
        income = self.amount * (value["interest"] + value["cross_sell"]).to_numpy()
        limits = {"least_profit": self.least_profit, "markup": MARKUP, "least_return": LEAST_RETURN}
        return acceptance.acceptance_rules(income, income - self.npv, self.amount, **limits)

    @cached_property
    def _hurdles(self) -> pd.DataFrame:
        curve = acceptance.raroc_curve(self.npv, self._years, self.mass, **self._capital)
        return acceptance.hurdle_policies(curve, HURDLE)

    @cached_property
    def _rounds(self) -> pd.DataFrame:
        overhead = self.overhead
        return acceptance.overhead_rounds(self.npv, self.mass, overhead=overhead, first_charge=0)

    @cached_property
    def _tests(self) -> dict[str, Flags]:
        """The loans that pass each rule, each form of the hurdle and the last round."""
        own = acceptance.raroc(self.npv, self._years, **self._capital).round(12)
        forms = {name: own >= self._hurdles["marginal"][name] for name in ("aggregate", "marginal")}
        return self._rules | forms | {"overhead": self.npv >= self._rounds["charge"].iloc[-1]}

    @cached_property
    def _hidden(self) -> list[Hashable]:
        """The tests and rounds that accept all but a few of the same loans as one that is shown."""
        if is_public(self.portfolio):
            return []
        rounds = {number: self.npv >= charge for number, charge in self._rounds["charge"].items()}
        nobody, hidden = np.zeros(len(self.npv), bool), []
        shown = [nobody, ~nobody, self._rules["contribution"]]
        for name, taken in [*self._tests.items(), *rounds.items()]:
            if 0 < min(self.count @ (taken != other) for other in shown) < self.smallest:
                hidden.append(name)
            else:
                shown.append(taken)
        return hidden

    def _banded(self, rows: Flags) -> tuple[Ints, list[str]]:
        curve = profit_curve(self.portfolio)
        return score_bands(self.portfolio, rows, BANDS, curve=curve, keep=[curve.best()])

    def _too_few(self, swaps: Floats, count: Floats) -> bool:
        return bool(0 < count @ (np.abs(swaps) > 1e-9) < self.smallest)

    def _gain(self, change: Floats | Flags) -> Estimate:
        if np.all(change == 1):
            return profit_curve(self.portfolio).profit(0)
        whole = np.zeros(len(self._among))
        whole[self._among] = change
        return self.ledger.gain(whole, among=self._among)


def profit_score(portfolio: Portfolio) -> ProfitScore | Unavailable:
    book = loan_book(portfolio)
    return book if isinstance(book, Unavailable) else ProfitScore(portfolio, book)


@once
def seasoned_cash(portfolio: Portfolio) -> Ledger | Unavailable:
    """The ledger of realised cash, which on a live book holds only the loans past their term."""
    return on_basis(portfolio, "realised_cash")
