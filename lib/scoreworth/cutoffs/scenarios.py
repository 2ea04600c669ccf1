"""The advice under other economics: what it would earn, and what would then be best."""

from dataclasses import dataclass

import numpy as np

from scoreworth.core.curve import SLACK, UniformCurve
from scoreworth.core.economics import Economics
from scoreworth.core.table import Floats
from scoreworth.ledger.bases import loan_values, profit_curve
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.terms import uniform_lgd

STEP = 0.25
MULTIPLES = (1.25, 1.5, 2.0)


@dataclass(frozen=True)
class Outcome:
    """In one case: the advised cut-off's profit, and the best cut-off with its profit."""

    advised: float
    best: int
    most: float


@dataclass(frozen=True)
class Swing:
    """The cases in which one input is a quarter lower and a quarter higher."""

    name: str
    lower: Outcome
    higher: Outcome


def on_terms(
    portfolio: Portfolio,
    chosen: int,
    *,
    loan_rate: float | None = None,
    funding_rate: float | None = None,
    lgd: float | None = None,
) -> Outcome:
    """With some of the economics replaced. `chosen` is the advised cut-off."""
    economics, options = portfolio.economics, portfolio.options
    more_interest = 0.0 if loan_rate is None else loan_rate - (options.loan_rate or 0.0)
    if not isinstance(profit_curve(portfolio), UniformCurve):
        ledger = loan_values(portfolio)
        payoff = ledger.revalued(funding_rate=funding_rate, lgd=lgd).payoff
        goods = 1 - ledger.parts["default"].to_numpy()
        return on_payoffs(portfolio, payoff + more_interest * goods, chosen)
    more_funding = 0.0 if funding_rate is None else funding_rate - (options.funding_rate or 0.0)
    more_lost = 0.0 if lgd is None else lgd - uniform_lgd(portfolio)
    gain = economics.gain + more_interest - more_funding
    return _uniform(portfolio, chosen, gain, economics.loss + more_funding + more_lost)


def on_payoffs(portfolio: Portfolio, payoff: Floats, chosen: int) -> Outcome:
    """With other payoffs for the ledger's loans."""
    return _outcome(portfolio, loan_values(portfolio).profits(payoff), chosen)


def on_defaults(portfolio: Portfolio, chosen: int, multiple: float) -> Outcome:
    """With `multiple` times as many bads, in place of goods of like score."""
    curve, terms = profit_curve(portfolio), portfolio.economics
    if isinstance(curve, UniformCurve):
        loss = multiple * terms.loss + (multiple - 1) * terms.gain
        return _uniform(portfolio, chosen, terms.gain, loss)
    return _outcome(portfolio, curve.stressed(multiple).profits, chosen)


def swings(portfolio: Portfolio, chosen: int) -> list[Swing]:
    """Swings in the defaults, the LGD and the margin or funding, the largest in profit first."""
    factors, terms = (1 - STEP, 1 + STEP), portfolio.economics
    cases = {"defaults": [on_defaults(portfolio, chosen, factor) for factor in factors]}
    if isinstance(profit_curve(portfolio), UniformCurve):
        cases["gain"] = [_uniform(portfolio, chosen, f * terms.gain, terms.loss) for f in factors]
        cases["loss"] = [_uniform(portfolio, chosen, terms.gain, f * terms.loss) for f in factors]
    else:
        ledger = loan_values(portfolio)
        lost = ledger.parts["credit_loss"].to_numpy()
        for name, cost in (("lgd", lost), ("funding", ledger.funding_rate * ledger.years)):
            payoffs = (ledger.payoff - (factor - 1) * cost for factor in factors)
            cases[name] = [on_payoffs(portfolio, payoff, chosen) for payoff in payoffs]
    found = [Swing(name, *pair) for name, pair in cases.items()]
    return sorted(found, key=lambda s: -round(abs(s.higher.advised - s.lower.advised), 12))


def break_even(portfolio: Portfolio, chosen: int) -> dict[str, float | None]:
    """The multiple of its defaults, and the yearly cost of funds, at which a cut-off earns nothing.

    Profit is a straight line in each. A figure that does not exist is None.
    """
    curve = profit_curve(portfolio)
    profit = curve.policy(chosen).profit_per_applicant
    fall = profit - on_defaults(portfolio, chosen, 2).advised
    found: dict[str, float | None] = dict.fromkeys(("default_multiple", "annual_funding_rate"))
    if fall > 0 and profit + fall > 0:
        found["default_multiple"] = 1 + profit / fall
    if not isinstance(curve, UniformCurve) and (ledger := loan_values(portfolio))._whole_life:
        years = float(ledger.profits(ledger.years)[chosen])
        found["annual_funding_rate"] = ledger.funding_rate + profit / years if years else None
    return found


def _uniform(portfolio: Portfolio, chosen: int, gain: float, loss: float) -> Outcome:
    table = portfolio.table
    if min(gain, loss) > 0 and not portfolio.options.min_volume:
        # This way needs no array as long as the table.
        curve = UniformCurve(table, Economics(gain=gain, loss=loss))
        advised, best = (curve.policy(index) for index in (chosen, curve.best()))
        return Outcome(advised.profit_per_applicant, best.index, best.profit_per_applicant)
    goods, bads = (1 - table.bad_rate) * table.goods_accepted, table.bad_rate * table.bads_accepted
    return _outcome(portfolio, gain * goods - loss * bads, chosen)


def _outcome(portfolio: Portfolio, profits: Floats, chosen: int) -> Outcome:
    floor = (portfolio.options.min_volume or 0.0) - SLACK
    allowed = profits[profit_curve(portfolio).approval_rates >= floor]
    best = int(np.argmax(allowed >= allowed.max() - 1e-13))
    return Outcome(float(profits[chosen]), best, float(profits[best]))
