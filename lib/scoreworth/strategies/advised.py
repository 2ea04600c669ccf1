"""The rule that a portfolio supports."""

from scoreworth.cutoffs.advice import advise
from scoreworth.portfolio.model import Portfolio
from scoreworth.strategies.rule import Cut, Rule, Scale


def advised_rule(portfolio: Portfolio) -> Rule:
    """The recommended cut-off, as a rule."""
    return Rule(score=Scale.of(portfolio.scores[0]), common=Cut(advise(portfolio).policy.cutoff))
