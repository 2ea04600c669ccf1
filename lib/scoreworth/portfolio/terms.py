"""The uniform terms that are assumed where the user gives none."""

from scoreworth.portfolio.model import Portfolio

DEFAULTS = {
    "loan_rate": 0.12,
    "funding_rate": 0.04,
    "lgd": 0.6,
    "equity": 0.08,
    "risk_free_rate": 0.02,
}
# The months in each `term_unit`.
MONTHS_IN = {"days": 12 / 365.25, "weeks": 7 * 12 / 365.25, "months": 1.0, "years": 12.0}
# How the two warnings about the economics begin.
ASSUMED, HORIZONS = "The cut-off rests on assumed economics", "Horizons may not match"
# How the warning about open loans begins.
OPEN_LOANS = "Open loans are left out of the ranking statistics"


def uniform_lgd(portfolio: Portfolio) -> float:
    """The LGD of uniform terms: the loss on a bad, less any funding that it includes."""
    return portfolio.economics.loss - (portfolio.options.funding_rate or 0.0)
