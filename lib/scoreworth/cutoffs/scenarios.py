"""The advice under other economics: what it would earn, and what would then be best."""

from dataclasses import dataclass, replace

from scoreworth.core.curve import UniformCurve
from scoreworth.core.economics import Economics
from scoreworth.core.table import Floats
from scoreworth.cutoffs.limits import Limits, cutoff_totals
from scoreworth.ledger.bases import loan_values, profit_curve
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.terms import uniform_lgd

STEP = 0.25
MULTIPLES = (1.25, 1.5, 2.0)


@dataclass(frozen=True)
class Outcome:
    """In one case: the advised cut-off's profit, and the best within the limits with its own."""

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
        return on_payoffs(portfolio, payoff + more_interest * goods, chosen, _over(lgd, ledger.lgd))
    more_funding = 0.0 if funding_rate is None else funding_rate - (options.funding_rate or 0.0)
    more_lost = 0.0 if lgd is None else lgd - uniform_lgd(portfolio)
    gain = economics.gain + more_interest - more_funding
    loss = economics.loss + more_funding + more_lost
    return _uniform(portfolio, chosen, gain, loss, lost=_over(lgd, uniform_lgd(portfolio)))


def on_payoffs(portfolio: Portfolio, payoff: Floats, chosen: int, lost: float = 1) -> Outcome:
    """With other payoffs for the ledger's loans, and `lost` times their credit losses."""
    return _outcome(portfolio, loan_values(portfolio).profits(payoff), chosen, 1, lost)


def on_defaults(portfolio: Portfolio, chosen: int, multiple: float) -> Outcome:
    """With `multiple` times as many bads, in place of goods of like score."""
    curve, terms = profit_curve(portfolio), portfolio.economics
    if isinstance(curve, UniformCurve):
        loss = multiple * terms.loss + (multiple - 1) * terms.gain
        return _uniform(portfolio, chosen, terms.gain, loss, multiple, multiple)
    return _outcome(portfolio, curve.stressed(multiple).profits, chosen, multiple, multiple)


def swings(portfolio: Portfolio, chosen: int) -> list[Swing]:
    """Swings in the defaults, the LGD and the margin or funding, the largest in profit first."""
    factors, terms = (1 - STEP, 1 + STEP), portfolio.economics
    cases = {"defaults": [on_defaults(portfolio, chosen, factor) for factor in factors]}
    if isinstance(profit_curve(portfolio), UniformCurve):
        cases["gain"] = [_uniform(portfolio, chosen, f * terms.gain, terms.loss) for f in factors]
        cases["loss"] = [
            _uniform(portfolio, chosen, terms.gain, f * terms.loss, lost=f) for f in factors
        ]
    else:
        ledger = loan_values(portfolio)
        lost = ledger.parts["credit_loss"].to_numpy()
        for name, cost in (("lgd", lost), ("funding", ledger.funding_rate * ledger.years)):
            cases[name] = [
                on_payoffs(
                    portfolio, ledger.payoff - (f - 1) * cost, chosen, f if name == "lgd" else 1
                )
                for f in factors
            ]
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
    if fall > 1e-12 and profit + fall > 0:
        found["default_multiple"] = 1 + profit / fall
    if not isinstance(curve, UniformCurve) and (ledger := loan_values(portfolio))._whole_life:
        years = float(ledger.profits(ledger.years)[chosen])
        found["annual_funding_rate"] = ledger.funding_rate + profit / years if years else None
    return found


def _over(other: float | None, usual: float) -> float:
    return other / usual if other is not None and usual > 0 else 1.0


def _uniform(
    portfolio: Portfolio, chosen: int, gain: float, loss: float, bads: float = 1, lost: float = 1
) -> Outcome:
    table = portfolio.table
    if min(gain, loss) > 0 and not Limits.of(portfolio).given:
        # This way needs no array as long as the table.
        curve = UniformCurve(table, Economics(gain=gain, loss=loss))
        advised, best = (curve.policy(index) for index in (chosen, curve.best()))
        return Outcome(advised.profit_per_applicant, best.index, best.profit_per_applicant)
    earned = gain * (1 - table.bad_rate) * table.goods_accepted
    earned -= loss * table.bad_rate * table.bads_accepted
    return _outcome(portfolio, earned, chosen, bads, lost)


def _outcome(
    portfolio: Portfolio, profits: Floats, chosen: int, bads: float, lost: float
) -> Outcome:
    """`bads` and `lost` are the multiples of the defaults and credit losses that meet the caps."""
    usual = cutoff_totals(portfolio)
    totals = replace(usual, profit=profits, bads=bads * usual.bads, lost=lost * usual.lost)
    best = Limits.of(portfolio).best(totals)
    return Outcome(float(profits[chosen]), best, float(profits[best]))
