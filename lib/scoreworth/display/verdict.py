"""A decision in words and tables, shared by the terminal and the decision page. All plain text."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from scoreworth import wording
from scoreworth.core.discrimination import auc, ks
from scoreworth.core.estimate import Estimate
from scoreworth.core.plain import plain
from scoreworth.cutoffs.advice import OutOfTime, known_loans
from scoreworth.cutoffs.decision import Decision, perfect_information
from scoreworth.cutoffs.limits import NAMES, limit_names
from scoreworth.cutoffs.rules.unscored import unscored
from scoreworth.display.money import Money
from scoreworth.display.richer import policy_name, richer_rule, rule_earns, rule_to_run
from scoreworth.ledger.bases import profit_curve, uniform_curve, values_whole_lives
from scoreworth.portfolio.describing import who
from scoreworth.wording import (
    counted,
    cutoff_text,
    number,
    percent,
    policy_cell,
    series,
    span,
)

SWING_FORMATS = {"Profit if lower": ".2%", "Profit if higher": ".2%"}

_MOST_GROUPS = 8
_OPPOSITES = {"accept", "decline"}
_INPUTS = {
    "defaults": "Defaults",
    "gain": "Gain",
    "loss": "Loss",
    "lgd": "LGD",
    "funding": "Funding",
}


def headline(decision: Decision) -> str:
    """The advice, in one sentence."""
    advice = decision.advice
    action = f"accept {_accepts(decision, advice.policy.index)}."
    action = "lend to no one." if advice.policy.cutoff is None else action
    if not advice.limits_met and decision.richer_meets_limits:
        action = f"only the rule to run meets all the limits; with one cut-off, {action}"
    elif not advice.limits_met:
        action = f"the limits cannot all be met; to keep within the caps, {action}"
    elif decision.richer:
        action = f"with one cut-off, {action}"
    return action[0].upper() + action[1:] if advice.firm else f"Indicative: {action}"


def reasons(decision: Decision) -> list[str]:
    """Paragraphs: what the advice earns and how sure that is, then what bears on it."""
    today = () if decision.richer else (against_today,)
    parts = (_worth, _how_sure), (limits, *today, _forecast, _risks)
    return list(filter(None, (_joined(decision, *part) for part in parts)))


def beyond_one_cutoff(decision: Decision) -> str:
    """A paragraph on the rest of the rule that ``scoreworth policy`` saves; it may be empty."""
    more = (_rule_worth, against_today) if decision.richer else ()
    return _joined(decision, rule_to_run, richer_rule, *more)


def options(decision: Decision) -> pd.DataFrame:
    """The policies side by side."""
    advice = decision.advice
    policies = {
        "Accept all": advice.curve.policy(0),
        "Current": decision.current,
        "One cut-off" if decision.richer else "Recommended": advice.policy,
        "Rule to run": decision.richer,
        _best_of_all(decision): advice.unconstrained if advice.constrained else None,
    }
    rows = [
        plain(policy) | {"name": name, "cutoff": policy_name(decision.portfolio, policy)}
        for name, policy in policies.items()
        if policy is not None
    ]
    perfect = perfect_information(decision.portfolio, advice.curve)
    frame = pd.DataFrame([*rows, perfect | {"name": "Perfect information", "cutoff": None}])
    names = {"name": "Policy", "cutoff": "Cut-off", "approval_rate": "Approval"}
    names |= {"bad_rate": "Bad rate", "profit_per_applicant": "Profit"}
    if base := Money(decision.portfolio).base:
        frame["money"], names["money"] = base * frame["profit_per_applicant"], _in_money(decision)
    # Over a life of several years, a return on one day's equity would not be a yearly rate.
    names |= {"roe": "ROE"} if advice.basis == "uniform_terms" else {}
    return frame[list(names)].rename(columns=names)


def option_formats(frame: pd.DataFrame) -> dict[str, str]:
    formats = {"Approval": ".1%", "Bad rate": ".1%", "ROE": ".1%", "Profit": ".2%"}
    return {name: formats.get(name, ",.0f") for name in frame}


def captions(decision: Decision) -> tuple[str, str, str]:
    """For the options, the figures and the swings."""
    return (
        f"The options, as shares of {who(decision.portfolio)}. {_bad_means(decision)}".rstrip(". "),
        f"How sure: the score, and the {_advised(decision)}",
        f"What most changes the answer: the best cut-off, and the {_advised(decision)}'s profit, "
        "with each input a quarter lower or higher",
    )


def figures(decision: Decision) -> tuple[pd.DataFrame, list[str]]:
    """The headline figures of the score and of the advice, with intervals and row formats."""
    table, advice = decision.portfolio.table, decision.advice
    ranking, curve, none = uniform_curve(decision.portfolio).intervals, advice.curve, (None, None)
    rows: list[tuple[str, float, tuple[float | None, float | None], str]] = [
        ("AUC", auc(table), ranking.auc, ".3f"),
        ("KS", ks(table), ranking.ks, ".3f"),
        ("Profit", advice.profit.value, advice.profit.interval, ".2%"),
    ]
    if test := advice.out_of_time:
        later = test.profit_per_applicant
        rows.append((f"Profit from {test.test_from}", later.value, later.interval, ".2%"))
    elif not advice.constrained:
        loosest, tightest = (curve.policy(index).approval_rate for index in curve.cutoff_range)
        rows.append(("Profit on held-out loans", curve.held_out_profit, none, ".2%"))
        rows.append(("Best approval rate", advice.policy.approval_rate, (tightest, loosest), ".1%"))
    cells = [(name, value, *ends) for name, value, ends, _ in rows]
    ends = ["95% from", "95% to"] if advice.firm else ["From", "To"]
    return pd.DataFrame(cells, columns=["Figure", "Estimate", *ends]), [row[3] for row in rows]


def swing_table(decision: Decision) -> pd.DataFrame:
    table = decision.advice.curve.table
    rows = [
        (
            _INPUTS[swing.name],
            *(policy_cell(table, case.best) for case in (swing.lower, swing.higher)),
            *(case.advised for case in (swing.lower, swing.higher)),
        )
        for swing in decision.swings
    ]
    columns = ["Input", "Cut-off if lower", "Cut-off if higher", *SWING_FORMATS]
    return pd.DataFrame(rows, columns=columns)


def vintage_table(decision: Decision) -> tuple[pd.DataFrame, dict[str, str], str]:
    """The recommended policy in each vintage, with formats and a caption."""
    sums = decision.vintages
    frame = pd.DataFrame({"Vintage": sums["vintage"], "Loans": sums["loans"]})
    if decision.advice.projected_share:
        frame["Earned"], frame["Projected"] = (
            sums[n] / sums["lent"] for n in ("earned", "projected")
        )
    frame["Profit"] = sums["profit"] / sums["lent"]
    formats = dict.fromkeys(frame, ".2%") | {"Loans": ",.0f"}
    if decision.advice.curve.lent:
        frame[_in_money(decision)], formats[_in_money(decision)] = sums["profit"], ",.0f"
    caption = f"The {_advised(decision)} by vintage, as shares of what it lends in each"
    return frame, formats, caption


def group_table(decision: Decision) -> tuple[pd.DataFrame, dict[str, str], str]:
    """The largest segments at the recommended cut-off, with formats and a caption."""
    portfolio, groups = decision.portfolio, decision.groups
    names = {"segment": "Group", "loans": "Loans", "approval_rate": "Approval"}
    if portfolio.options.accepted:
        names["approval_rate_of_all"] = "Approval, all applicants"
    names |= {"bad_rate": "Bad rate, accepted", "goods_rejected": "Goods rejected"}
    names |= {"profit_per_applicant": "Profit"}
    names |= {"profit": _in_money(decision)} if decision.advice.curve.lent else {}
    # A group that loses money is shown, however small.
    losing = [g for g in groups[_MOST_GROUPS:] if (g.profit_per_applicant or 0) < 0]
    shown = [*groups[:_MOST_GROUPS], *losing[:2]]
    frame = pd.DataFrame(plain(shown))[list(names)].rename(columns=names)
    which = "one" if decision.richer else "recommended"
    caption = f"The {which} cut-off by {portfolio.options.segment}"
    if len(groups) > len(shown):
        caption += f": {len(shown)} of {len(groups):,} groups. The JSON has them all"
    formats = dict.fromkeys(frame, ".1%") | {"Loans": ",.0f", "Profit": ".2%"}
    formats |= {_in_money(decision): ",.0f"} if "profit" in names else {}
    return frame.fillna({"Group": "(not given)"}), formats, caption


def losing_groups(decision: Decision) -> str:
    """A sentence on the segment that loses most, where its loss is beyond chance."""
    clear = [g for g in decision.groups if g.profit_interval and g.profit_interval[1] < 0]
    if not clear:
        return ""
    worst = min(clear, key=lambda group: group.profit or group.profit_per_applicant or 0)
    lost = percent(-(worst.profit_per_applicant or 0), 2)
    if worst.profit is not None:
        lost = f"{Money(decision.portfolio).amount(-worst.profit)}, or {lost}"
    name = worst.segment or "(not given)"
    policy = "one cut-off" if decision.richer else "this policy"
    return f"Under {policy} the group {name} loses {lost} of its money."


def limits(decision: Decision) -> str:
    """Which limits decide the advice, and what they cost, and which do not bind."""
    advice, portfolio = decision.advice, decision.portfolio
    given = {n: f"{NAMES[n]} of {_share(value)}" for n, value in advice.limits.given.items()}
    if "min_volume" in given and not portfolio.loans["booked"].all():
        given["min_volume"] += " of booked loans"
    if not advice.limits_met:
        floor = given.pop("min_volume")
        reached = profit_curve(known_loans(portfolio))
        most = reached.policy(reached.table.index(advice.policy.cutoff)).approval_rate
        remedy = "One of the limits must give way."
        if decision.richer_meets_limits:
            remedy = "The rule to run meets them all."
        return (
            f"Under {series(given.values())}, no cut-off approves more than {percent(most, 1)}, "
            f"which is short of {floor}. {remedy}"
        )
    binding = [given.pop(name) for name in advice.prices]
    said = [_binding(decision, binding)] if binding else []
    if given:
        what = " one cut-off" if decision.richer else ""
        when = " on the earlier loans" if advice.out_of_time else ""
        does = "does" if len(given) == 1 else "do"
        said.append(f"{series(given.values())} {does} not bind{what}{when}.")
    return " ".join(one[0].upper() + one[1:] for one in said)


def _binding(decision: Decision, named: list[str]) -> str:
    advice, money = decision.advice, Money(decision.portfolio)
    what = "the one cut-off" if decision.richer else "this"
    decides = f"{series(named)} {'decides' if len(named) == 1 else 'decide'} {what}"
    if advice.out_of_time:
        return f"{decides}."
    cost = money.gap(advice.unconstrained.profit_per_applicant - advice.profit.value)
    if len(advice.limits.given) == 1:
        costs = f", and costs {cost}: without it,"
    else:
        costs = f". Together the limits cost {cost}: without them,"
    best = _accepts(decision, advice.unconstrained.index)
    return f"{decides}{costs} the best policy is to accept {best}."


def against_today(decision: Decision, gap: Callable[[Estimate], str] | None = None) -> str:
    """What the advised rule adds to today's policy, worded by `gap`; empty if that is not given."""
    if (change := decision.change) is None:
        return ""
    gap, gain = gap or Money(decision.portfolio).gap, change.gain
    advice = "the rule to run" if decision.richer else "the advice"
    if not (change.swap_in.loans or change.swap_out.loans):
        same = "has the cut-offs of" if change.refer_differs or change.no_score else "is"
        said = f"{advice.capitalize()} {same} today's policy: no one is swapped in or out."
    elif gain.value >= 0:
        chance = "" if gain.sign else ", a gap that could be chance"
        said = f"{advice.capitalize()} earns more than today's policy, by {gap(gain)}{chance}."
    else:
        missed = limit_names(change.limits_missed)
        behind = gap(Estimate(-gain.value, -gain.high, -gain.low))
        said = f"Today's policy earns more than {advice}, by {behind}"
        said += f", but misses {missed}." if missed else "."
    if change.refer_differs:
        said += " The two refer different scores, which count here as their cut-offs decide."
    if change.no_score:
        found = unscored(decision.portfolio)
        said += f" Today's policy {change.no_score}s those with no score, and {advice} "
        said += f"{found.decision}s them"
        if found.profit and found.lent and {change.no_score, found.decision} == _OPPOSITES:
            worth = found.profit.value * found.lent * (1 if found.decision == "accept" else -1)
            does = "adds" if worth >= 0 else "costs"
            said += f", which {does} a further {Money(decision.portfolio).amount(abs(worth))}"
        said += "."
    return said


def out_of_time(money: Money, test: OutOfTime) -> str:
    """What a cut-off earns on the loans that had no say in it, with no full stop."""
    later = test.profit_per_applicant
    earned = f"{percent(later.value, 2)} of their money"
    if test.lent:
        earned = f"{money.amount(later.value * test.lent)}, or {earned}"
    return (
        f"Chosen on what was known before {test.test_from}, it approves "
        f"{percent(test.approval_rate)} of the {counted(test.loans, 'later loan')} and "
        f"{'is expected to earn' if test.projected_share else 'earns'} {earned} "
        f"{money.interval(span(later.interval, 2))}, against the "
        f"{percent(test.forecast.value, 2)} then expected"
    )


def worst_vintage(decision: Decision, worst: dict[str, Any] | None) -> str:
    """What a policy earned in its `worst` vintage; empty with fewer than two."""
    if worst is None:
        return ""
    share, forecast = worst["profit_per_unit_lent"], decision.advice.projected_share
    did = ("is expected to earn", "is expected to lose") if forecast else ("earned", "lost")
    return (
        f"In its worst vintage, {worst['vintage']}, it {did[share < 0]} {percent(abs(share), 1)} "
        "of what it lent."
    )


def _joined(decision: Decision, *sentences: Callable[[Decision], str]) -> str:
    return " ".join(filter(None, (say(decision) for say in sentences)))


def _advised(decision: Decision) -> str:
    return "one cut-off" if decision.richer else "recommended policy"


def _share(limit: float) -> str:
    """A limit as it was given, unrounded."""
    return f"{100 * limit:.6g}%"


def _in_money(decision: Decision) -> str:
    unit = decision.portfolio.options.currency or "money"
    return f"In {unit}" if decision.advice.curve.lent else f"In {unit} a year"


def _bad_means(decision: Decision) -> str:
    if window := decision.portfolio.options.outcome_months:
        later = ""
        if values_whole_lives(decision.portfolio):
            later = "; perfect information also declines those who default later"
        return f"Bad means default within {counted(window, 'month')}{later}."
    return (
        "The bad rate includes defaults still to come." if decision.advice.projected_share else ""
    )


def _accepts(decision: Decision, index: int) -> str:
    return wording.accepted(decision.advice.curve.table, index, decision.portfolio.score)


def _worth(decision: Decision) -> str:
    advice, portfolio = decision.advice, decision.portfolio
    if advice.policy.cutoff is None:
        if advice.constrained:
            return f"No cut-off {advice.within} pays."
        return "No cut-off pays: at every one, the bads cost more than the goods earn."
    if advice.out_of_time:
        money = Money(portfolio)
        overall = money.profit(advice.profit.value)
        return f"{out_of_time(money, advice.out_of_time)}; on all the loans, {overall}."
    approves = f"approves {percent(advice.policy.approval_rate)} of {who(portfolio)} and "
    earns = "is expected to earn" if advice.projected_share else "earns"
    earned = Money(portfolio).earns(advice.profit)
    return f"That {approves if advice.policy.index else ''}{earns} {earned}."


def _how_sure(decision: Decision) -> str:
    advice = decision.advice
    if not advice.firm:
        doubt, others = Money(decision.portfolio).doubt(), []
        if len(set(advice.other_cutoffs)) > 1:
            others.append(
                f"the best policy runs from {_between(decision, advice.other_cutoffs, 'to')}"
            )
        if len(set(advice.other_profits)) > 1:
            others.append(f"this one earns {span(advice.other_profits, 2)}")
        return f"{doubt} On other assumptions {', and '.join(others)}." if others else doubt
    if advice.constrained or advice.out_of_time:
        return ""
    if len(set(ends := advice.curve.cutoff_range)) == 1:
        return "At 95% confidence, every other cut-off earns less."
    return f"The data cannot tell it from other policies between {_between(decision, ends, 'and')}."


def _between(decision: Decision, ends: tuple[int, int], word: str) -> str:
    curve, table = decision.advice.curve, decision.advice.curve.table
    return f" {word} ".join(
        {0: "accepting everyone", len(table): "accepting no one"}.get(i)
        or f"{cutoff_text(table, i)} (approving {percent(curve.policy(i).approval_rate)})"
        for i in ends
    )


def _best_of_all(decision: Decision) -> str:
    advice = decision.advice
    if advice.out_of_time:
        return "Best with hindsight"
    return "Best without the floor" if [*advice.prices] == ["min_volume"] else "Best without limits"


def _forecast(decision: Decision) -> str:
    if not (share := decision.advice.projected_share):
        return ""
    return (
        f"Open loans hold {percent(share)} of the money, and the rest of their lives is forecast."
    )


def _risks(decision: Decision) -> str:
    """Those of the rule to run, if there is one, follow it."""
    if decision.richer:
        return ""
    return _stressed(decision, decision.break_even, decision.worst_vintage)


def _rule_worth(decision: Decision) -> str:
    saved = decision.saved
    risks = _stressed(decision, saved.break_even, saved.worst_vintage)
    return f"{rule_earns(decision)} {risks}".strip()


def _stressed(
    decision: Decision, break_even: dict[str, float | None], worst: dict[str, Any] | None
) -> str:
    multiple, funding = break_even["default_multiple"], break_even["annual_funding_rate"]
    said = worst_vintage(decision, worst)
    if multiple is None or multiple <= 1:
        return said
    rate = "" if funding is None else f", or with funding at {percent(funding, 1)} a year"
    policy, times = "It" if decision.richer else "The policy", number(multiple, ".2f")
    return f"{policy} would earn nothing with {times} times its defaults{rate}. {said}".strip()
