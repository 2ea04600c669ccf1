"""What lending costs apart from defaults: funding, and making and servicing loans."""

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.terms import DEFAULTS
from scoreworth.wording import percent, series


def annual_funding(portfolio: Portfolio) -> tuple[float, str]:
    """The yearly cost of funds, and a sentence if it is an assumption."""
    options = portfolio.options
    if options.annual_funding_rate is not None:
        return options.annual_funding_rate, ""
    rate = DEFAULTS["funding_rate"] if options.funding_rate is None else options.funding_rate
    source = ", as funding_rate says" if "funding_rate" in portfolio.settings else ""
    return rate, f"Funding is assumed to cost {percent(rate, 1)} a year{source}."


def running_costs(portfolio: Portfolio, months: Floats, bad: Flags | bool) -> Floats:
    """For each unit lent, less any other profit that a good borrower brings."""
    options = portfolio.options
    costs = (options.acquisition_cost or 0.0) + (options.servicing_cost or 0.0) * months / 12
    return costs - (options.cross_sell_value or 0.0) * np.logical_not(bad)


def cost_note(portfolio: Portfolio) -> str:
    names = ("acquisition_cost", "servicing_cost")
    unset = [name for name in names if name not in portfolio.settings]
    return f"Nothing is charged for {series(unset, 'or')}." if unset else ""
