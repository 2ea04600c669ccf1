"""Names that several released chapters use."""

from operator import attrgetter

from scoreworth._released import was
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.terms import uniform_lgd

_ATTRIBUTES = "loans features states balances scores seed current_cutoff example is_applicants"

for _name in _ATTRIBUTES.split():
    was("portfolio.views", _name)(attrgetter(_name))
was("portfolio.views", "lgd")(uniform_lgd)


@was("portfolio.views")
def setting(portfolio: Portfolio, name: str) -> object:
    return portfolio.settings.get(name, portfolio.assumed.get(name))
