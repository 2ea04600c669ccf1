"""A rule richer than one cut-off, in words. All plain text."""

from typing import Any

from scoreworth import wording
from scoreworth.core.cutoff import Policy
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import Cutoff, ScoreTable
from scoreworth.cutoffs.advice import advise
from scoreworth.cutoffs.decision import Decision
from scoreworth.cutoffs.groups import GroupName
from scoreworth.cutoffs.limits import limit_names
from scoreworth.cutoffs.rules.advised import advised_rule
from scoreworth.cutoffs.rules.by_group import ByGroup, HeldOut, groups_of
from scoreworth.cutoffs.rules.grid import Grid, advised_grid
from scoreworth.cutoffs.rules.referral import SKILL, Referral
from scoreworth.cutoffs.rules.today import RulePolicy
from scoreworth.cutoffs.rules.unscored import Unscored, unscored
from scoreworth.display.money import Money
from scoreworth.ledger.bases import loan_values, profit_curve
from scoreworth.portfolio.model import Portfolio
from scoreworth.wording import (
    counted,
    cutoff_text,
    percent,
    policy_cell,
    series,
    span,
)

_MOST_CUTOFFS = 4


def rule_to_run(decision: Decision, *, tested: bool = False) -> str:
    """That the settings ask for more than one cut-off, and if `tested`, whether that pays."""
    portfolio = decision.portfolio
    if groups := decision.by_group:
        what, test = f"a cut-off for each {series(portfolio.options.policy_by)}", groups.held_out
    elif grid := advised_grid(portfolio):
        what, test = f"a grid of {series(one.name for one in portfolio.scores[:2])}", grid[1]
    else:
        return ""
    adds = f"; that {held_out_gain(portfolio, test)}" if tested else ""
    return f"The rule to run has {what} instead{adds}."


def rule_earns(decision: Decision) -> str:
    """What the rule to run earns, with its interval."""
    advice, earned = decision.advice, Money(decision.portfolio).earns(decision.saved.profit)
    loans = "all the loans" if advice.out_of_time else "the loans that chose it, which flatter it"
    earns = "is expected to earn" if advice.projected_share else "earns"
    return f"On {loans}, the rule to run {earns} {earned}."


def richer_rule(decision: Decision) -> str:
    """A sentence on each part of the advised rule that is not its one cut-off."""
    portfolio, said = decision.portfolio, []
    if decision.by_group:
        said.append(group_rule(portfolio, decision.by_group, series(portfolio.options.policy_by)))
    if grid := advised_grid(portfolio):
        said.append(grid_rule(portfolio, *grid))
    if decision.referral:
        said.append(refer_rule(portfolio, decision.referral))
    if (found := unscored(portfolio)).share:
        said.append(no_score_rule(portfolio, found))
    return " ".join(said)


def grid_rule(portfolio: Portfolio, grid: Grid, test: HeldOut) -> str:
    """The grid's corners, and whether it beats one cut-off."""
    first, second = (score.name for score in portfolio.scores[:2])
    corners = [
        " and ".join(map(_passing, grid.tables, pair))
        for pair in grid.rule.grid
        if pair[0] is not None
    ]
    accepts = f"these pairs of {first} and {second}, or safer: {'; '.join(corners)}"
    return (
        f"The grid accepts {accepts if corners else 'no one with both scores'}. With no {second}, "
        f"the one cut-off decides. Against that cut-off, the grid "
        f"{held_out_gain(portfolio, test)}."
    )


def no_score_rule(portfolio: Portfolio, found: Unscored) -> str:
    """The decision for applicants with no score, and the evidence for it."""
    loan = "earlier loan" if portfolio.options.test_from else "loan"
    return (
        f"The rule {found.decision}s the {percent(found.share, 1)} of the file that has no score, "
        f"which no other figure counts: {unscored_evidence(portfolio, found, loan)}."
    )


def unscored_evidence(portfolio: Portfolio, found: Unscored, loan: str) -> str:
    """How the loans with no score fared, as a clause. `loan` is what to call one."""
    if found.profit is None:
        return "too few of their goods or bads can be valued"
    money, earned = Money(portfolio), f"{percent(found.profit.value, 2)} of their money"
    if found.lent:
        earned = f"{money.amount(found.profit.value * found.lent)}, or {earned}"
    missed = limit_names(found.limits_missed)
    return (
        f"their {counted(found.loans, loan)} have a bad rate of {percent(found.bad_rate, 1)} and "
        f"return {earned} {money.interval(span(found.profit.interval, 2))}"
    ) + (f", and miss {missed}" if missed else "")


def group_rule(portfolio: Portfolio, groups: ByGroup, by: str) -> str:
    """The cut-offs that differ `by` some columns, and whether they beat one cut-off."""
    own = groups.cutoffs.own
    if not own:
        return f"No group of {by} has enough goods and bads for a cut-off of its own."
    listed = f"{len(own):,} groups have their own"
    if len(own) <= _MOST_CUTOFFS:
        listed = "; ".join(f"{group_name(g)}: {cutoff_cell(portfolio, own[g])}" for g in own)
    if len(groups_of(loan_values(portfolio), groups.columns)[0]) > len(own):
        listed += f"; others: {cutoff_cell(portfolio, groups.cutoffs.common)}"
    adds = held_out_gain(portfolio, groups.held_out)
    return f"Against one cut-off, a cut-off for each {by} ({listed}) {adds}."


def refer_rule(portfolio: Portfolio, refer: Referral) -> str:
    """The band to refer, and what a second look adds under its assumption."""
    if not refer.bands:
        return "No band of scores at the cut-off is both small enough to refer and worth a look."
    band = "a band at each group's cut-off"
    if [*refer.bands] == [None]:
        band = f"{portfolio.score} of {band_cell(portfolio, refer.bands[None])}"
    elif len(refer.bands) <= _MOST_CUTOFFS:
        names = (group_name(group) if group else "others" for group in refer.bands)
        cells = (band_cell(portfolio, one) for one in refer.bands.values())
        band += f" ({'; '.join(map(': '.join, zip(names, cells, strict=True)))})"
    return (
        f"Referring {band}, {percent(refer.share, 1)} of those with a score, would add "
        f"{tested_gap(portfolio, refer.gain)}, if underwriters put right {percent(SKILL)} of the "
        "cut-off's mistakes there and made no new ones."
    )


def held_out_gain(portfolio: Portfolio, test: HeldOut) -> str:
    """What a richer policy adds, with the verdict, to follow its name."""
    gain = test.gain
    if gain.low == gain.high:
        return "changes no decision on held-out loans"
    if gain.value < 0:
        said = f"loses {tested_gap(portfolio, Estimate(-gain.value, -gain.high, -gain.low))}"
        noise = ", so the extra detail is only noise"
    else:
        said = f"adds {tested_gap(portfolio, gain)}"
        noise = "" if gain.sign else ", which could be only noise"
        if gain.sign and not test.clear:
            noise = ", but perhaps only by going nearer to a limit, as a random split could"
    # Where one cut-off falls short of the floor, the detail may be buying volume and not profit.
    return said + noise if advise(portfolio).limits_met else said


def tested_gap(portfolio: Portfolio, gain: Estimate) -> str:
    """A difference in profit on the loans that test a policy, as a share of their money."""
    advice = advise(portfolio)
    if (test := advice.out_of_time) is None:
        return f"{Money(portfolio).gap(gain)} on held-out loans"
    part = test.lent / advice.curve.lent if test.lent and advice.curve.lent else 1.0
    return f"{Money(portfolio, part).gap(gain)} on the later loans"


def group_name(name: GroupName) -> str:
    return ", ".join(value or "(not given)" for value in name)


def policy_name(portfolio: Portfolio, policy: Policy) -> str:
    """A policy for a cell: its cut-off, or what it has in place of one."""
    if isinstance(policy, RulePolicy):
        return policy.rule
    return policy_cell(profit_curve(portfolio).table, policy.index)


def best_rule_cell(portfolio: Portfolio, case: dict[str, Any]) -> str:
    """The rule that a stress would choose: its cut-offs if they are few, and what it approves."""
    approves, groups = f"approves {percent(case['best_approval_rate'])}", case["best_groups"]
    if case["best_grid"] or len(groups) > _MOST_CUTOFFS:
        return approves
    cuts = [f"{group_name(g['group'])}: {cutoff_cell(portfolio, g['cutoff'])}" for g in groups]
    if len(groups) < len(advised_rule(portfolio).groups):
        cuts.append(f"{'others: ' if groups else ''}{cutoff_cell(portfolio, case['best_cutoff'])}")
    return f"{'; '.join(cuts)} ({approves})"


def cutoff_cell(portfolio: Portfolio, cutoff: Cutoff) -> str:
    table = profit_curve(portfolio).table
    return policy_cell(table, table.index(cutoff))


def band_cell(portfolio: Portfolio, band: tuple[Cutoff, Cutoff]) -> str:
    table = profit_curve(portfolio).table
    return wording.band_name(cutoff_text(table, table.index(end)) for end in band)


def _passing(table: ScoreTable, cutoff: Cutoff) -> str:
    index = table.index(cutoff)
    return cutoff_text(table, index) if index else "any on file"
