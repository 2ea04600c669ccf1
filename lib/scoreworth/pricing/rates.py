"""Risk-based pricing: the rate that covers a loan's risk, and a portfolio's rate sheet."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from scoreworth.core.table import Floats
from scoreworth.errors import InputError
from scoreworth.portfolio.model import Portfolio
from scoreworth.pricing.break_even import break_even_gain, risk_neutral
from scoreworth.pricing.study import prices, prices_with


def break_even_rate(
    bad_rate: ArrayLike, *, lgd: ArrayLike, funding_rate: float, risk_premium: float = 0.0
) -> Floats:
    """The rate at which loans of one period earn nothing on average (Stein 2005, eq. 5).

    Parameters
    ----------
    bad_rate
        The probability of default in the period. For a year's, the result is a yearly rate.
    lgd
        The share of the principal that a default loses.
    funding_rate
        The cost of funds for the period.
    risk_premium
        Standard deviations added to the probit of `bad_rate`, to price on a risk-neutral one.

    Examples
    --------
    >>> break_even_rate([0.016, 0.25], lgd=0.6, funding_rate=0.04).round(3)
    array([0.05 , 0.253])
    """
    lost = np.asarray(lgd, float)
    if not ((lost >= 0) & (lost <= 2)).all():
        raise InputError("lgd is a share of the principal, from 0 to 2: write 60% as 0.6.")
    if not np.isfinite([funding_rate, risk_premium]).all():
        raise InputError("funding_rate and risk_premium must be finite numbers.")
    return funding_rate + break_even_gain(risk_neutral(bad_rate, risk_premium), lost + funding_rate)


def rate_sheet(
    portfolio: Portfolio,
    *,
    sensitivity: float | None = None,
    adverse_selection: float | None = None,
) -> pd.DataFrame:
    """Today's, the break-even and the most profitable yearly rate for each grade or band.

    Parameters
    ----------
    portfolio
        Loans, valued as in `loan_values`. No rate passes its ``rate_cap``.
    sensitivity
        The fall in the log odds of take-up for a whole unit of yearly rate: at 20, one point takes
        off 0.2. Left out, it is fitted to the portfolio's offers. With none, half of all offers
        are assumed to be taken, and today's average margin to be the best mark-up.
    adverse_selection
        The like rise in the log odds of default. Left out, it is fitted, or else 0.

    Returns
    -------
    DataFrame
        Riskiest first: ``band``; ``loans``; ``accepted`` by the advised cut-off; ``current_rate``;
        ``break_even_rate``, with ``low`` and ``high`` for its 95% interval; ``verdict`` ("loses
        money", or "thin margin", "wide margin" or "in line" beside the book's); and
        ``best_rate``, NaN where it is best to decline. ``worth`` is what the best rate adds to the
        advised cut-off at today's rates, as a share of all the money, and ``worth_money`` is that
        sum if known. ``take_up_assumed``, ``outside_range`` (of the rates on file) and ``at_cap``
        mark the best rate.

    Examples
    --------
    >>> from scoreworth import load_portfolio
    >>> grades = pd.DataFrame({"grade": [1, 2], "goods": [272, 492], "bads": [28, 8]})
    >>> terms = {"loan_rate": 0.12, "funding_rate": 0.04, "lgd": 0.6}
    >>> book = load_portfolio(grades, score="grade", good_count="goods", bad_count="bads", **terms)
    >>> rate_sheet(book, sensitivity=20)[["band", "break_even_rate", "best_rate"]].round(3)
      band  break_even_rate  best_rate
    0    1            0.106      0.173
    1    2            0.050      0.136
    """
    if not isinstance(portfolio, Portfolio):
        raise InputError("rate_sheet takes a Portfolio: make one with load_portfolio.")
    if sensitivity is not None and not 0 < sensitivity < np.inf:
        raise InputError(f"sensitivity is {sensitivity:g}; it must be above 0, or no rate is best.")
    if adverse_selection is not None and not 0 <= adverse_selection < np.inf:
        raise InputError(f"adverse_selection is {adverse_selection:g}; it must be 0 or more.")
    if sensitivity is None and adverse_selection is None:
        return prices(portfolio).sheet.copy()
    return prices_with(portfolio, sensitivity, adverse_selection).sheet
