"""A decision in words and tables, shared by the terminal and the decision page. All plain text."""

import pandas as pd

from scoreworth import wording
from scoreworth.core.cutoff import policy
from scoreworth.core.discrimination import auc, ks
from scoreworth.core.plain import plain
from scoreworth.core.table import approval_rate
from scoreworth.cutoffs.advice import BASES
from scoreworth.cutoffs.decision import Decision
from scoreworth.portfolio.describing import money, who
from scoreworth.wording import basis_points, cutoff_text, number, percent, policy_cell, span

SWING_FORMATS = {"Profit if lower": ".2%", "Profit if higher": ".2%"}

_MOST_GROUPS = 8
_BASIS_COLUMNS = {"realised_cash": "Net cash", "own_terms": "Own terms"}
_INPUTS = {"gain": "Gain", "loss": "Loss", "bad_rate": "Bad rate"}


def headline(decision: Decision) -> str:
    """The advice, in one sentence."""
    if decision.recommended.cutoff is None:
        return "Lend to no one."
    return f"Accept {_accepts(decision, decision.advice.policy)}."


def reasons(decision: Decision) -> list[str]:
    """Paragraphs: what the advice earns and how sure that is, then how other policies compare."""
    parts = ((_worth, _range), (_against_today, _against_uniform))
    paragraphs = (" ".join(say(decision) for say in part).strip() for part in parts)
    return [paragraph for paragraph in paragraphs if paragraph]


def options(decision: Decision) -> pd.DataFrame:
    """The policies side by side on uniform terms, and then on the advice's basis if it differs."""
    portfolio, advice, table = decision.portfolio, decision.advice, decision.portfolio.table
    indices = {
        "Accept all": 0,
        "Current": decision.current.index if decision.current else None,
        "Recommended": advice.policy,
        "Best without the floor": advice.unconstrained if advice.floor_binds else None,
        "Best on uniform terms": (
            decision.best.index if decision.best.index != advice.unconstrained else None
        ),
    }
    rows = [
        plain(policy(table, portfolio.economics, index))
        | {"name": name, "cutoff": policy_cell(table, index), "basis": advice.earns(index)}
        for name, index in indices.items()
        if index is not None
    ]
    rows.append(decision.perfect | {"name": "Perfect information", "cutoff": None})
    names = {"name": "Policy", "cutoff": "Cut-off", "approval_rate": "Approval"}
    names |= {"bad_rate": "Bad rate", "profit_per_applicant": "Profit", "roe": "ROE"}
    names |= {} if _is_uniform(decision) else {"basis": _BASIS_COLUMNS[advice.basis]}
    return pd.DataFrame(rows)[list(names)].rename(columns=names)


def option_formats(frame: pd.DataFrame) -> dict[str, str]:
    return {name: ".1%" if name in ("Approval", "Bad rate", "ROE") else ".2%" for name in frame}


def captions(decision: Decision) -> tuple[str, str, str]:
    """For the options, the figures and the swings."""
    advice = decision.advice
    terms = "" if _is_uniform(decision) else " on uniform terms"
    terms += ", without the floor" * bool(
        decision.portfolio.options.min_volume and (advice.floor_binds or terms)
    )
    mixed = "" if _is_uniform(decision) else " (Profit and ROE are on uniform terms)"
    return (
        f"The options, as shares of {who(decision.portfolio)}{mixed}",
        f"How sure: the score and its best cut-off{terms}",
        f"What most changes the answer{terms}: each input a quarter lower or higher",
    )


def figures(decision: Decision) -> tuple[pd.DataFrame, list[str]]:
    """The headline figures of the score and its best cut-off, with intervals and row formats."""
    table, best, sure = decision.portfolio.table, decision.best, decision.sure
    rows = [
        ("AUC", auc(table), sure.auc, ".3f"),
        ("KS", ks(table), sure.ks, ".3f"),
        ("Approval rate", best.approval_rate, sure.approval_rate, ".1%"),
        ("Bad rate of those accepted", best.bad_rate, sure.bad_rate or (None, None), ".1%"),
        ("Profit per applicant", best.profit_per_applicant, sure.profit_per_applicant, ".2%"),
        ("The same, on held-out loans", decision.held_out, (None, None), ".2%"),
        ("Share of perfect information", best.relative_roe, sure.relative_roe, ".1%"),
        ("Return on equity (ROE)", best.roe, sure.roe, ".1%"),
    ]
    cells = [(name, value, *ends) for name, value, ends, _ in rows]
    frame = pd.DataFrame(cells, columns=["Figure", "Estimate", "95% from", "95% to"])
    return frame, [row[3] for row in rows]


def swing_table(decision: Decision) -> pd.DataFrame:
    """The best cut-off and its profit when each input is a quarter lower or higher."""
    table = decision.portfolio.table
    rows = [
        (
            _INPUTS[swing.name],
            *(policy_cell(table, one.index) for one in (swing.lower, swing.higher)),
            *(one.profit_per_applicant for one in (swing.lower, swing.higher)),
        )
        for swing in decision.swings
    ]
    columns = ["Input", "Cut-off if lower", "Cut-off if higher", *SWING_FORMATS]
    return pd.DataFrame(rows, columns=columns)


def group_table(decision: Decision) -> tuple[pd.DataFrame, dict[str, str], str]:
    """The largest segments at the recommended cut-off, with formats and a caption."""
    names = {"segment": "Group", "loans": "Loans", "approval_rate": "Approval"}
    if decision.portfolio.options.accepted:
        names["approval_rate_of_all"] = "Approval, all applicants"
    names |= {"bad_rate": "Bad rate, accepted", "overall_bad_rate": "Bad rate, all"}
    names |= {"goods_rejected": "Goods rejected"}
    frame = pd.DataFrame(plain(decision.groups[:_MOST_GROUPS]))[list(names)].rename(columns=names)
    caption = f"The recommended cut-off by {decision.portfolio.options.segment}"
    if (count := len(decision.groups)) > _MOST_GROUPS:
        caption += f": the {_MOST_GROUPS} largest of {count:,} groups. The JSON has them all"
    formats = dict.fromkeys(frame, ".1%") | {"Loans": ",.0f"}
    return frame.fillna({"Group": "(not given)"}), formats, caption


def _accepts(decision: Decision, index: int) -> str:
    return wording.accepted(decision.portfolio.table, index, decision.portfolio.score)


def _worth(decision: Decision) -> str:
    advice, portfolio = decision.advice, decision.portfolio
    basis = "these terms" if _is_uniform(decision) else BASES[advice.basis]
    if decision.recommended.cutoff is None:
        return f"No cut-off pays on {basis}: at every one, the bads cost more than the goods earn."
    basis += " over the life of the loans" * (advice.basis == "realised_cash")
    worth = (
        f"That approves {percent(decision.recommended.approval_rate)} of {who(portfolio)} "
        f"and{'' if _is_uniform(decision) else f', on {basis},'} "
        f"earns {percent(advice.profit, 2)} of {money(portfolio)} "
        f"(95% interval {span(advice.interval, 2)})."
    )
    if not advice.floor_binds:
        held_out = percent(advice.held_out, 2)
        return f"{worth} On held-out loans, which had no say in the cut-off, it earns {held_out}."
    cost = basis_points(advice.earns(advice.unconstrained) - advice.profit)
    floor = percent(portfolio.options.min_volume)
    return (
        f"{worth} The volume floor of {floor} decides this, and costs {cost}: without it, the "
        f"best policy is to accept {_accepts(decision, advice.unconstrained)}."
    )


def _range(decision: Decision) -> str:
    table, (loosest, tightest) = decision.portfolio.table, decision.advice.policies
    best = "that policy" if decision.advice.floor_binds else "the best cut-off"
    if loosest == tightest:
        return f"At 95% confidence, every other cut-off earns less than {best}."
    ends = [
        {0: "accepting everyone", len(table): "accepting no one"}.get(i)
        or f"{cutoff_text(table, i)} (approving {percent(approval_rate(table, i))})"
        for i in (loosest, tightest)
    ]
    return f"The data cannot tell {best} from others between {ends[0]} and {ends[1]}."


def _against_today(decision: Decision) -> str:
    today, advice = decision.current, decision.advice
    if today is None:
        return ""
    if today.index == advice.policy:
        return "This is the current policy."
    change = advice.profit - advice.earns(today.index)
    low, high = advice.lead(advice.policy, today.index)
    size = f"{basis_points(abs(change))} {'more' if change >= 0 else 'less'}"
    ends = f"{number(1e4 * low, '+,.0f')} to {number(1e4 * high, '+,.0f')} bp"
    within = advice.policies[0] <= today.index <= advice.policies[1]
    if change < 0:
        note = ", but the current one misses the volume floor"
    else:
        note = ", which could be chance" * (low <= 0 or (within and not advice.floor_binds))
    return f"The advice earns {size} than the current policy (95% interval {ends}){note}."


def _against_uniform(decision: Decision) -> str:
    advice, uniform = decision.advice, decision.best.index
    if uniform == advice.unconstrained:
        return ""
    cost = basis_points(advice.earns(advice.unconstrained) - advice.earns(uniform))
    return (
        f"Giving every loan the same terms would say to accept {_accepts(decision, uniform)}, "
        f"which earns {cost} less than the best policy on {BASES[advice.basis]}."
    )


def _is_uniform(decision: Decision) -> bool:
    return decision.advice.basis == "uniform_terms"
