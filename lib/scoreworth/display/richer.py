"""A rule richer than one cut-off, in words. All plain text."""

from scoreworth import wording
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import Cutoff
from scoreworth.cutoffs.advice import advise
from scoreworth.cutoffs.by_group import ByGroup, groups_of
from scoreworth.cutoffs.decision import Decision
from scoreworth.cutoffs.groups import GroupName
from scoreworth.cutoffs.referral import SKILL, Referral
from scoreworth.display.money import Money
from scoreworth.ledger.bases import loan_values, profit_curve
from scoreworth.portfolio.model import Portfolio
from scoreworth.wording import (
    basis_points,
    cutoff_text,
    number,
    percent,
    policy_cell,
    series,
)

_MOST_CUTOFFS = 4


def richer_rule(decision: Decision) -> str:
    """A sentence each on the cut-offs by ``policy_by`` and on the refer band, if they are set."""
    portfolio, said = decision.portfolio, []
    if decision.by_group:
        said.append(group_rule(portfolio, decision.by_group, series(portfolio.options.policy_by)))
    if decision.referral:
        said.append(refer_rule(portfolio, decision.referral))
    return " ".join(said)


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
    adds = held_out_gain(portfolio, groups.held_out.gain)
    advice = advise(portfolio)
    if not advice.limits_met and not advice.limits.broken(groups.cutoffs.totals):
        adds += ", and can meet all the limits"
    return f"Against one cut-off, a cut-off for each {by} ({listed}) {adds}."


def refer_rule(portfolio: Portfolio, refer: Referral) -> str:
    """The band to refer, and what a second look adds under its assumption."""
    if not refer.bands:
        return "No band of scores at the cut-off is both small enough to refer and worth a look."
    band = "a band at each group's cut-off"
    if [*refer.bands] == [None]:
        band = f"{portfolio.score} of {band_cell(portfolio, refer.bands[None])}"
    return (
        f"Referring {band}, {percent(refer.share, 1)} of the file, would add "
        f"{tested_gap(portfolio, refer.gain)}, if underwriters put right {percent(SKILL)} of the "
        "cut-off's mistakes there and made no new ones."
    )


def held_out_gain(portfolio: Portfolio, gain: Estimate) -> str:
    """What a richer policy adds, with the verdict, to follow its name."""
    if gain.low == gain.high:
        return "changes no decision on held-out loans"
    if gain.value < 0:
        lost = tested_gap(portfolio, Estimate(-gain.value, -gain.high, -gain.low))
        return f"loses {lost}, so the extra detail is only noise"
    noise = "" if gain.sign else ", which could be only noise"
    return f"adds {tested_gap(portfolio, gain)}{noise}"


def tested_gap(portfolio: Portfolio, gain: Estimate) -> str:
    """A difference in profit on the loans that test a policy, as a share of their money."""
    money, test = Money(portfolio), advise(portfolio).out_of_time
    if test is None:
        return f"{money.gap(gain)} on held-out loans"
    ends = " to ".join(number(1e4 * end, ",.1f") for end in gain.interval)
    amount = f"{money.amount(gain.value * test.lent)}, or " if test.lent else ""
    return f"{amount}{basis_points(gain.value)} {money.interval(f'{ends} bp')} on the later loans"


def group_name(name: GroupName) -> str:
    return ", ".join(value or "(not given)" for value in name)


def cutoff_cell(portfolio: Portfolio, cutoff: Cutoff) -> str:
    table = profit_curve(portfolio).table
    return policy_cell(table, table.index(cutoff))


def band_cell(portfolio: Portfolio, band: tuple[Cutoff, Cutoff]) -> str:
    table = profit_curve(portfolio).table
    return wording.band_name(cutoff_text(table, table.index(end)) for end in band)
