"""The study of the chapter model-value: one score in place of another."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtri

from scoreworth.core.binormal import Binormal
from scoreworth.core.cutoff import best_cutoff
from scoreworth.core.discrimination import auc
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.held_out import HeldOut, alone, held_out
from scoreworth.core.paired import AucTest, delong, simulated_gains, with_degraded_copy
from scoreworth.core.panel import Panel
from scoreworth.core.table import Floats, drawable, places, tail_sums
from scoreworth.ledger.bases import loan_values, profit_curve
from scoreworth.portfolio.model import Portfolio
from scoreworth.rivals.common_loans import CommonLoans, uniform_loans
from scoreworth.rivals.comparison import merit
from scoreworth.rivals.competition import Contest, by_cutoff, by_price, profits_by_margin
from scoreworth.rivals.limited import meets_limits, tightened
from scoreworth.rivals.swap_sets import swap_gains, swap_set, swaps_enough

APPLICANTS = 5000
COPY = "its degraded copy"
# The released figures in money are for this much a year, unless annual_volume is set.
VOLUME = 100e6


@dataclass(frozen=True)
class Market:
    """Today's `gain` on a good and `loss` on a bad, and the highest gain that may be asked."""

    gain: float
    loss: float
    ceiling: float = math.inf

    @property
    def margin(self) -> float:
        """What both lenders are assumed to ask for."""
        return self.gain / 4


@dataclass(frozen=True, eq=False, kw_only=True)
class Switch:
    """The first of a panel's two scores in place of the second, with the held-out rows of each.

    `analytic_gain` has each cut-off chosen with hindsight. `meets` says of each score whether it
    can meet the limits.
    """

    names: list[str]
    panel: Panel
    economics: Economics
    new: HeldOut
    old: HeldOut
    test: AucTest
    analytic_gain: float
    meets: list[bool]
    is_copy: bool

    @cached_property
    def gain(self) -> Estimate:
        return self.panel.gain(self.new.accepted, self.old.accepted, self.economics)

    @property
    def approval_rates(self) -> list[float]:
        return [float(self.panel.mass @ one.accepted) for one in (self.new, self.old)]

    @property
    def changes_nothing(self) -> bool:
        return np.array_equal(self.new.accepted, self.old.accepted)

    @cached_property
    def simulated(self) -> Floats:
        policies = self.new.accepted, self.old.accepted
        return simulated_gains(self.panel, *policies, self.economics, applicants=APPLICANTS)

    def curve(self, column: int, smallest: int, rate: float = 1.0) -> tuple[Floats, Floats]:
        """Approval rates, `rate` among them, and their profits, `smallest` loans or more apart."""
        panel, table = self.panel, self.panel.tables[column]
        keep = [int(np.abs(table.approval_rates - rate).argmin())]
        bands = drawable(table, keep, smallest=smallest)
        band = places(bands, panel.scores[:, column])
        earned = np.bincount(band, panel.money * panel.payoffs(self.economics)).astype(float)
        return bands.approval_rates, tail_sums(earned)

    def swaps(self, smallest: int) -> tuple[Floats, list[Estimate]]:
        """Approval rates that are `smallest` loans apart and swap so many, and the gain at each."""
        steps = int(np.clip(self.panel.loans // smallest, 2, 20))
        rates = np.arange(1, steps) / steps
        rates = rates[[swaps_enough(self.panel, rate, smallest) for rate in rates]]
        return rates, swap_gains(self.panel, self.economics, rates)

    def margins(self, market: Market) -> tuple[Floats, Floats]:
        """Margins from none to the whole gain on a good, and `profits_by_margin` at them."""
        asked, sides = np.linspace(0, market.gain, 9), (self.panel, self.new, self.old)
        return asked, profits_by_margin(
            *sides, loss=market.loss, margins=asked, ceiling=market.ceiling
        )

    def figures(self, approval_rate: float, market: Market | None, smallest: int) -> dict[str, Any]:
        """Every figure of the chapter, under its name in the results."""
        panel, economics, test = self.panel, self.economics, self.test
        least, usual = smallest / panel.loans, np.quantile(self.simulated, [0.025, 0.975])
        return {
            "loans": panel.loans,
            "stronger": self.names[0],
            "weaker": self.names[1],
            "degraded_copy": self.is_copy,
            "auc": dict(zip(self.names, (test.first, test.second), strict=True)),
            "auc_difference": test.difference,
            "delong_p_value": test.p_value,
            "analytic_gain": self.analytic_gain,
            "held_out_gain": self.gain,
            "simulated_gain": {
                "applicants": APPLICANTS,
                "mean": self.simulated.mean(),
                "range": usual,
            },
            "gain_per_accuracy_point": test.per_point(self.gain.value),
            "swap_set": swap_set(panel, economics, approval_rate, smallest),
            "by_cutoff": by_cutoff(panel, self.new, self.old, economics).publishable(least),
            "by_price": market and self._by_price(market).publishable(least),
            "asked_margin": market and market.margin,
        }

    def _by_price(self, market: Market) -> Contest:
        terms = {"loss": market.loss, "margin": market.margin, "ceiling": market.ceiling}
        return by_price(self.panel, self.new, self.old, **terms)


def best_switch(loans: CommonLoans, *, by_auc: bool = False) -> Switch:
    """The leading score and its best rival, with the better of them first.

    The better has more `merit`. Among equals, or `by_auc`, it has the higher AUC. A score with no
    rival gets a degraded copy.
    """
    names, judged, valued, economics = loans.names, loans.judged, loans.valued, loans.economics
    lenders, pair = [valued] * len(names), [0, 1]
    if is_copy := len(names) == 1:
        names, judged = [*names, COPY], with_degraded_copy(judged)
        valued = judged if valued is loans.judged else with_degraded_copy(valued)
        lenders = [valued, tightened(valued)]
    held = [held_out(lender, alone(column), economics) for column, lender in enumerate(lenders)]
    if not is_copy:
        merits = [
            (() if by_auc else merit(valued, column, held[column], economics), auc(table))
            for column, table in enumerate(judged.tables)
        ]
        rival = max(range(1, len(names)), key=merits.__getitem__)
        pair = sorted([0, rival], key=merits.__getitem__, reverse=True)
    peaks = [lenders[column].peak(valued.scores[:, column], economics) for column in pair]
    return Switch(
        names=[names[column] for column in pair],
        panel=valued.columns(pair),
        economics=economics,
        new=held[pair[0]],
        old=held[pair[1]],
        test=delong(judged, *judged.scores.T[pair]),
        analytic_gain=peaks[0] - peaks[1],
        meets=[meets_limits(valued, valued.scores[:, column], economics) for column in pair],
        is_copy=is_copy,
    )


def uniform_figures(portfolio: Portfolio, shown: Switch | None) -> dict[str, Any]:
    """The figures on uniform terms with no limits, where the higher AUC is the stronger score."""
    if (loans := uniform_loans(portfolio)) is None:
        return {"loans": portfolio.table.loans, "assumed": {}}
    plain = shown and type(shown.panel) is Panel and shown.panel.own is None
    if shown and plain and len(loans.names) <= 2 and shown.test.first > shown.test.second:
        switch = shown
    else:
        switch = best_switch(loans, by_auc=True)
    table, today = portfolio.table, portfolio.current_cutoff
    rate = swap_rate(
        0 if today is None else table.approval_rates[table.index(today)],
        best_cutoff(switch.panel.tables[1], portfolio.economics).approval_rate,
    )
    given = portfolio.options.annual_volume
    return switch.figures(rate, _uniform_market(portfolio), portfolio.smallest_group) | {
        "annual_volume": given or VOLUME,
        "annual_gain": switch.gain.times(given or VOLUME),
        "assumed": {} if given else {"annual_volume": VOLUME},
    }


def swap_rate(*rates: float) -> float:
    """The first approval rate that leaves some loans to swap, or else 80%."""
    return next((float(rate) for rate in rates if 0.02 < rate < 0.98), 0.8)


def market_of(portfolio: Portfolio) -> Market | None:
    """The ledger's average gain and loss; None unless goods earn and bads lose."""
    curve, ledger, cap = profit_curve(portfolio), loan_values(portfolio), portfolio.options.rate_cap
    if curve.basis == "uniform_terms":
        return _uniform_market(portfolio)
    if min(curve.gain, curve.loss) <= 0:
        return None
    if cap is None or not (ledger.funding_rate and ledger.years.any()):
        return Market(curve.gain, curve.loss)
    goods, years = 1 - ledger.parts["default"], ledger.years - ledger.parts["bad_years"]
    funded = float(ledger.money @ years / (ledger.money @ goods))
    return Market(curve.gain, curve.loss, (cap - ledger.funding_rate) * funded)


def likeness(bank: Economics) -> list[float]:
    """Stein's experiment on a simulated score: the gain from switching, and the two leads."""
    firms = Binormal(separation=2**0.5 * ndtri(1.65 / 2), odds=49).table(step=0.1)
    counts = (10 * np.append(firms.goods, firms.bads)).round()
    panel = Panel.deal([np.tile(firms.scores, 2)], np.repeat([0, 1], len(firms)), count=counts)
    panel = with_degraded_copy(panel)
    new, old = (held_out(panel, alone(column), bank) for column in (0, 1))
    return [
        panel.gain(new.accepted, old.accepted, bank).value,
        by_cutoff(panel, new, old, bank).lead.value,
        by_price(panel, new, old, loss=bank.loss, margin=bank.gain / 4).lead.value,
    ]


def _uniform_market(portfolio: Portfolio) -> Market:
    cap, funding = portfolio.options.rate_cap, portfolio.options.funding_rate
    ceiling = math.inf if cap is None or funding is None else cap - funding
    return Market(portfolio.economics.gain, portfolio.economics.loss, ceiling)
