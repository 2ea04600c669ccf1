"""Limits on a policy, and the best of several policies within them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.curve import SLACK, UniformCurve
from scoreworth.core.cutoff import loosest_best
from scoreworth.core.table import Floats, tail_sums
from scoreworth.ledger.bases import profit_curve
from scoreworth.ledger.model import Ledger
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.portfolio.terms import uniform_lgd
from scoreworth.wording import series

T = TypeVar("T")
NAMES = {
    "min_volume": "the volume floor",
    "max_bad_rate": "the cap on the bad rate",
    "max_loss_rate": "the cap on the loss rate",
}


@dataclass(frozen=True, eq=False)
class Totals:
    """What policies accept, in sums that add up over loans. The arrays have one shape.

    `profit`, `lent` and `lost` are shares of all the money, and `approved` of all the loans. The
    bad rate is `bads` over `judged`: within any outcome window, and otherwise over the whole life.
    """

    profit: Floats
    approved: Floats
    judged: Floats
    bads: Floats
    lent: Floats
    lost: Floats

    def each(self, change: Callable[[Floats], Any]) -> Totals:
        return Totals(*map(change, vars(self).values()))

    def between(self, looser: int, tighter: int) -> Totals:
        """Of the loans that one policy accepts and another, within it, declines."""
        return self.each(lambda sums: sums[looser] - sums[tighter])

    def rates(self, index: int | tuple[()] = ()) -> dict[str, float | None]:
        """One policy's rate for each limit, under the limit's name; None where it has no base."""
        one = self.each(lambda sums: sums[index])
        return {
            "min_volume": float(one.approved),
            "max_bad_rate": float(one.bads / one.judged) if one.judged > 0 else None,
            "max_loss_rate": float(one.lost / one.lent) if one.lent > 0 else None,
        }


@dataclass(frozen=True)
class Choice(Generic[T]):
    """The best policy, and what lifting each limit that binds would add to its profit.

    If the limits cannot all be `met`, it keeps the caps and comes as near the floor as they allow.
    """

    best: T
    prices: dict[str, float]
    met: bool


@dataclass(frozen=True)
class Limits:
    """A floor on the approval rate, and caps on the accepted loans' bad rate and credit loss."""

    min_volume: float | None = None
    max_bad_rate: float | None = None
    max_loss_rate: float | None = None

    @classmethod
    def of(cls, portfolio: Portfolio) -> Limits:
        return cls(**{name: getattr(portfolio.options, name) for name in NAMES})

    @property
    def given(self) -> dict[str, float]:
        return {name: value for name, value in vars(self).items() if value is not None}

    def room(self, totals: Totals) -> dict[str, Floats]:
        """How far each policy is inside each limit that is given; negative outside it."""
        found = {}
        if self.min_volume is not None:
            found["min_volume"] = totals.approved - self.min_volume
        if self.max_bad_rate is not None:
            found["max_bad_rate"] = self.max_bad_rate * totals.judged - totals.bads
        if self.max_loss_rate is not None:
            found["max_loss_rate"] = self.max_loss_rate * totals.lent - totals.lost
        return found

    def broken(self, totals: Totals) -> tuple[str, ...]:
        """The limits that one policy misses."""
        return tuple(name for name, room in self.room(totals).items() if room < -SLACK)

    def best(self, totals: Totals) -> int:
        """The first of the most profitable policies within the limits, or as `Choice` says."""
        outside = np.zeros(len(totals.profit))
        for room in replace(self, min_volume=None).room(totals).values():
            outside += np.maximum(-room, 0)
        allowed = outside <= outside.min() + SLACK
        floor = min(self.min_volume or 0.0, totals.approved[allowed].max())
        profit = np.where(allowed & (totals.approved >= floor - SLACK), totals.profit, -np.inf)
        return loosest_best(profit)

    def choose(self, solve: Callable[[Limits], T], measure: Callable[[T], Totals]) -> Choice[T]:
        """Solve with all the limits, and again without each, to find which of them bind."""
        best = solve(self)
        found, free = measure(best), measure(solve(Limits()))
        prices = {}
        for name in self.given:
            lifted = measure(solve(replace(self, **{name: None})))
            if abs(lifted.profit - found.profit) > 1e-12:
                prices[name] = float(lifted.profit - found.profit)
        if not prices and free.profit > found.profit + 1e-12:
            # Two caps rule out the same policies, so lifting one alone adds nothing.
            prices = dict.fromkeys(self.broken(free), 0.0)
        return Choice(best, prices, not self.broken(found))


@once
def cutoff_totals(portfolio: Portfolio) -> Totals:
    """The totals of every cut-off on the portfolio's profit curve."""
    curve, table = profit_curve(portfolio), portfolio.table
    sums = curve.sums
    judged, bads, lost = sums.loans, sums.defaults, sums.credit_loss
    if isinstance(curve, UniformCurve):
        lost = uniform_lgd(portfolio) * bads
    elif portfolio.options.outcome_months:
        # The curve may have more scores than the table, at its risky end.
        more, whole = (len(curve.table) - len(table), 0), sum(table.totals)
        judged, bads = (np.pad(n, more) / whole for n in (table.goods + table.bads, table.bads))
    others = map(tail_sums, (judged, bads, sums.lent, lost))
    return Totals(curve.profits, curve.approval_rates, *others)


def loan_totals(ledger: Ledger, among: Flags | Floats) -> Totals:
    """What each of the ledger's loans adds, as shares of those `among`, which may count in part."""
    mass, money = ledger.count * ledger.weight * among, ledger.money * among
    mass, money, bad = mass / mass.sum(), money / money.sum(), ledger.parts["default"].to_numpy()
    if ledger._portfolio.options.outcome_months:
        bad = ledger._portfolio.loans["bad"].to_numpy()[ledger.rows]
    judged, lost = mass * ~np.isnan(bad), money * ledger.parts["credit_loss"].to_numpy()
    return Totals(money * ledger.payoff, mass, judged, mass * np.nan_to_num(bad), money, lost)


def best_within(portfolio: Portfolio) -> Choice[int]:
    """The best cut-off within the portfolio's limits, by its index on the profit curve."""
    limits = Limits.of(portfolio)
    if not limits.given:
        return Choice(profit_curve(portfolio).best(), {}, True)
    totals = cutoff_totals(portfolio)
    return limits.choose(lambda some: some.best(totals), lambda i: totals.each(lambda s: s[i]))


def limit_names(settings: Iterable[str]) -> str:
    """Some limits in words: "the volume floor and the cap on the bad rate"."""
    return series(NAMES[name] for name in settings)
