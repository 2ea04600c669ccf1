"""The rule that a portfolio supports."""

from dataclasses import replace

from scoreworth.cutoffs.advice import advise
from scoreworth.cutoffs.groups import crossed
from scoreworth.cutoffs.rules.by_group import advised_groups
from scoreworth.cutoffs.rules.grid import advised_grid
from scoreworth.cutoffs.rules.referral import advised_referral
from scoreworth.cutoffs.rules.rule import Cut, Rule, Scale, by_columns
from scoreworth.cutoffs.rules.unscored import unscored
from scoreworth.portfolio.model import Portfolio, once


@once
def advised_rule(portfolio: Portfolio) -> Rule:
    """The recommended cut-off, or what ``policy_by``, ``policy_grid`` or ``refer_share`` asks."""
    if grid := advised_grid(portfolio):
        return replace(grid[0].rule, no_score=unscored(portfolio).decision)
    fitted, refer = advised_groups(portfolio), advised_referral(portfolio)
    by, bands = portfolio.options.policy_by, refer.bands if refer else {}
    cutoff = fitted.cutoffs.common if fitted else advise(portfolio).policy.cutoff
    common, groups = Cut(cutoff, bands.get(None)), {}
    if fitted:
        own = fitted.cutoffs.own
        for name in crossed(by_columns(portfolio, by))[0]:
            groups[name] = Cut(own[name], bands.get(name)) if name in own else common
    return Rule(
        score=Scale.of(portfolio.scores[0]),
        common=common,
        by=by,
        groups=groups,
        no_score=unscored(portfolio).decision,
    )
