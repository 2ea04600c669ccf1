"""The rebuild cycle, from a rate of decay or from a portfolio and its outlook."""

from dataclasses import asdict, dataclass, replace
from numbers import Real

import numpy as np

from scoreworth.ageing.decay import Decay
from scoreworth.ageing.payoffs import money_table
from scoreworth.ageing.plans import Plan, average_worth, plan_on_ledger
from scoreworth.ageing.rebuild import Outlook, best_cycle, cycle_value
from scoreworth.errors import InputError
from scoreworth.ledger.bases import loan_values, profit_curve
from scoreworth.portfolio.model import Portfolio, once


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RebuildCycle:
    """How often to rebuild a score, or the reason for no date.

    Attributes
    ----------
    status
        ``rebuild``, ``never_pays``, ``no_worth``, ``no_decay`` or ``not_measured``.
    years, interval
        The best years between rebuilds and, if the decay was measured, their 95% range. None
        stands for never.
    decay_rate, decay_shape
        As given or measured; None under the last three statuses.
    worth, yearly_worth
        What a portfolio's score earns over no screening when new: as a share of the money applied
        for, and as a sum a year where the volume is known. None under the last three statuses.
    """

    status: str
    years: float | None
    interval: tuple[float | None, float | None] | None = None
    decay_rate: float | None
    decay_shape: str | None
    worth: float | None = None
    yearly_worth: float | None = None
    _outlook: Outlook
    _plan: Plan | None = None

    def present_value(self, years: float | None) -> float:
        """The worth kept on a cycle of `years` (None for never), less the cost of the rebuilds.

        It is in years of a new score's worth.
        """
        return float(cycle_value(years, self._decay, self._outlook))

    def _forgone(self, years: float | None) -> float:
        """What another cycle gives up, as a level share of a new score's yearly worth."""
        return (self.present_value(self.years) - self.present_value(years)) * self._outlook.discount

    def _years_if(self, **changes: float) -> float | None:
        """The best cycle on another outlook."""
        return best_cycle(self._decay, replace(self._outlook, **changes))

    @property
    def _decay(self) -> Decay:
        if self.decay_shape is None or self.decay_rate is None:
            raise InputError(f"The status is {self.status}, so there is no decay to value.")
        return Decay(self.decay_shape, self.decay_rate)

    @property
    def _evidence(self) -> Plan:
        assert self._plan, "Only a portfolio's cycle has evidence."
        return self._plan

    def __repr__(self) -> str:
        told = f"every {self.years:.2f} years" if self.years else f"no date ({self.status})"
        return f"<RebuildCycle: {told}>"


def rebuild_cycle(
    source: Portfolio | float,
    *,
    decay_shape: str | None = None,
    cost_of_capital: float | None = None,
    growth_rate: float | None = None,
    update_cost_ratio: float | None = None,
) -> RebuildCycle:
    """The years between rebuilds of a score that have the highest present value (Long 1976).

    Parameters
    ----------
    source
        The share of its worth that a score loses in a year, or a portfolio to measure that on. A
        keyword that is left out comes from the portfolio's settings, or else is Long's.
    decay_shape
        ``linear``, ``quadratic`` or ``exponential``; otherwise the best fit, or linear.
    cost_of_capital, growth_rate
        Yearly rates; Long's are 0.06 and 0.02.
    update_cost_ratio
        The cost of a rebuild over a new score's yearly worth; Long's is 0.1.

    Examples
    --------
    >>> rebuild_cycle(0.02)
    <RebuildCycle: every 2.63 years>
    """
    rates = {"cost_of_capital": cost_of_capital, "growth_rate": growth_rate}
    rates["update_cost_ratio"] = update_cost_ratio
    given = {name: value for name, value in rates.items() if value is not None}
    if isinstance(source, Portfolio):
        if not given and decay_shape is None:
            return _as_set(source)
        outlook = outlook_of(source, **given)[0]
        return _of_portfolio(source, outlook, decay_shape or source.options.decay_shape)
    if not isinstance(source, Real):
        raise InputError("Give a Portfolio, or a yearly rate of decay such as 0.05.")
    decay, outlook = Decay(decay_shape or "linear", float(source)), Outlook(**given)
    years = best_cycle(decay, outlook)
    return RebuildCycle(
        status="rebuild" if years else "never_pays",
        years=years,
        decay_rate=decay.rate,
        decay_shape=decay.shape,
        _outlook=outlook,
    )


def outlook_of(portfolio: Portfolio, **changes: float) -> tuple[Outlook, list[str]]:
    """The outlook that the settings give, and the names of those that had to be assumed."""
    defaults = asdict(Outlook())
    given = {name: portfolio.settings[name] for name in defaults if name in portfolio.settings}
    given |= changes
    assumed = [name for name in defaults if name not in given]
    try:
        return Outlook(**given), assumed
    except InputError as error:
        rates = [f"{name} {defaults[name]:.0%}" for name in assumed if name != "update_cost_ratio"]
        raise InputError(f"{error} Assumed so far: {rates[0]}." if rates else str(error)) from None


@once
def _as_set(portfolio: Portfolio) -> RebuildCycle:
    return _of_portfolio(portfolio, outlook_of(portfolio)[0], portfolio.options.decay_shape)


def _of_portfolio(portfolio: Portfolio, outlook: Outlook, shape: str | None) -> RebuildCycle:
    shape = shape and Decay(shape, 0).shape
    plan = plan_on_ledger(portfolio, outlook, shape)
    new = (plan.fitted_worth or average_worth(portfolio)) if plan.decay else None
    if new is not None and new < 1e-12:
        new, plan = None, replace(plan, earning=False, status="no_worth", decay=None, years=None)
    volume = portfolio.options.annual_volume
    if not volume and (lent := _lent_in_a_year(portfolio)):
        volume = lent * sum(plan.population.totals) / sum(money_table(portfolio).totals)
    return RebuildCycle(
        status=plan.status,
        years=plan.years,
        interval=plan.interval,
        decay_rate=plan.decay.rate if plan.decay else None,
        decay_shape=plan.decay.shape if plan.decay else None,
        worth=new,
        yearly_worth=new * volume if new and volume else None,
        _outlook=outlook,
        _plan=plan,
    )


def _lent_in_a_year(portfolio: Portfolio) -> float | None:
    """What the ledger lent in its last twelve months, or at that pace; None if it is not known."""
    if not profit_curve(portfolio).lent or "issued" not in portfolio.loans:
        return None
    ledger = loan_values(portfolio)
    issued = portfolio.loans["issued"].to_numpy()[ledger.rows].astype("datetime64[M]")
    dated = ~np.isnat(issued)
    if not dated.any():
        return None
    before = (issued[dated].max() - issued[dated]).astype(int)
    return float(ledger.money[dated] @ (before < 12) * 12 / min(before.max() + 1, 12))
