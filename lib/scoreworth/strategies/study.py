"""The advised rule, with what it does to each group and to today's policy."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.cutoff import Policy
from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.cutoffs.advice import advise
from scoreworth.cutoffs.groups import pooled_segments
from scoreworth.cutoffs.limits import NAMES, Limits, cutoff_totals, loan_totals
from scoreworth.cutoffs.rules.advised import advised_rule
from scoreworth.cutoffs.rules.by_group import (
    ByGroup,
    advised_groups,
    group_cutoffs,
    group_prices,
    groups_of,
    whole_sample,
)
from scoreworth.cutoffs.rules.grid import advised_grid
from scoreworth.cutoffs.rules.rule import ACCEPT, DECLINE, Rule
from scoreworth.cutoffs.rules.today import todays_rule
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.totals import totals
from scoreworth.portfolio.model import Portfolio


@dataclass(frozen=True, eq=False, repr=False)
class Strategy:
    """A lending rule, and what it earns.

    Attributes
    ----------
    rule
        The cut-offs, any grid or refer band, and the decision for an applicant with no score.
    cutoffs
        A row for each group: ``group``, ``cutoff``, ``loans``, ``approval_rate``, and of the loans
        accepted ``bad_rate`` and ``profit_per_unit_lent``. Thin groups are pooled.
    profit
        What the cut-offs earn on all the scored loans, as a share of all their money.
    gain
        What cut-offs by group, or a grid, add to one cut-off on held-out loans; otherwise None.
    """

    rule: Rule
    cutoffs: pd.DataFrame
    profit: float
    gain: Estimate | None

    def __repr__(self) -> str:
        what = self.rule.name or f"cut off at {self.rule.common.cutoff}"
        return f"<Strategy: {what}, to earn {self.profit:.2%} in sample>"


def best_strategy(portfolio: Portfolio) -> Strategy:
    """The most profitable rule within a portfolio's limits, with cut-offs by ``policy_by``.

    The settings ``min_volume``, ``max_bad_rate``, ``max_loss_rate``, ``policy_grid``,
    ``refer_share`` and ``test_from`` all apply.

    Examples
    --------
    >>> from scoreworth import load_portfolio
    >>> strategy = best_strategy(load_portfolio("instalments", policy_by="term"))
    >>> strategy.rule.by, len(strategy.cutoffs) > 1
    (('term',), True)
    """
    rule, fitted = advised_rule(portfolio), advised_groups(portfolio)
    ledger = loan_values(portfolio)
    accepted, every = rule.accepts(ledger), np.ones(len(ledger.amount), bool)
    if fitted:
        table = group_rows(portfolio, fitted)
    else:
        table = pd.DataFrame([_group_row(portfolio, "all", rule.common.cutoff, every, accepted)])
    gain = fitted.held_out.gain if fitted else None
    if grid := advised_grid(portfolio):
        gain = grid[1].gain
    return Strategy(rule, table, ledger.gain(accepted).value, gain)


def limit_rows(portfolio: Portfolio) -> list[dict[str, Any]]:
    """Each ``limit``: its ``value``, the rate that the advice ``reached``, and its ``price``."""
    advice = advise(portfolio)
    rates = cutoff_totals(portfolio).rates(advice.policy.index)
    given, prices = advice.limits.given, advice.prices if advice.limits_met else {}
    return [
        {"limit": name, "value": given.get(name), "reached": rates[name], "price": prices.get(name)}
        for name in NAMES
    ]


def capped_cutoff(portfolio: Portfolio, max_bad_rate: float) -> tuple[Policy, Estimate]:
    """The best cut-off under a supposed cap, and how much less it earns than the advice."""
    advice = advise(portfolio)
    index = Limits(max_bad_rate=max_bad_rate).best(cutoff_totals(portfolio))
    return advice.curve.policy(index), advice.curve.lead(advice.policy.index, index)


def group_rows(portfolio: Portfolio, fitted: ByGroup) -> pd.DataFrame:
    """`Strategy.cutoffs`, largest group first."""
    ledger, own = loan_values(portfolio), fitted.cutoffs.own
    names, group = groups_of(ledger, fitted.columns)
    accepted, thin = fitted.cutoffs.accepts(ledger, fitted.columns), np.ones(len(group), bool)
    rows = []
    for index, name in enumerate(names):
        if name in own:
            thin &= group != index
            label = ", ".join(value or "(not given)" for value in name)
            rows.append(_group_row(portfolio, label, own[name], group == index, accepted))
    rows.sort(key=lambda row: -row["loans"])
    if thin.any():
        rows.append(_group_row(portfolio, "(thin groups)", fitted.cutoffs.common, thin, accepted))
    # A cut-off that accepts no one is None, which a column of numbers would not keep.
    return pd.DataFrame(rows).assign(cutoff=pd.Series([r["cutoff"] for r in rows], dtype=object))


@dataclass(frozen=True, kw_only=True)
class GroupProfits:
    """What cut-offs by group earn on the loans that choose them, and `gain` on those held out.

    `prices` are what each limit then costs, and are empty unless all the limits can be met.
    """

    prices: dict[str, float]
    profit_per_applicant: float
    unshrunk_profit: float
    gain: Estimate


def group_profits(portfolio: Portfolio, fitted: ByGroup) -> GroupProfits:
    limits, prices = Limits.of(portfolio), {}
    if limits.given and (choice := group_prices(portfolio, fitted.columns)).met:
        prices = choice.prices
    unshrunk = group_cutoffs(whole_sample(portfolio), fitted.columns, limits, shrink=False)
    return GroupProfits(
        prices=prices,
        profit_per_applicant=float(fitted.cutoffs.totals.profit),
        unshrunk_profit=float(unshrunk.totals.profit),
        gain=fitted.held_out.gain,
    )


def results_of(portfolio: Portfolio, loans: Flags) -> dict[str, float | None]:
    """The number of some of the ledger's loans and, if there are enough, how they did."""
    ledger = loan_values(portfolio)
    count, lent = round(float(ledger.count @ loans)), float(ledger.money @ loans)
    found = dict.fromkeys(("loans", "lent", "bad_rate", "profit_per_unit_lent", "profit"))
    found["loans"] = count
    if count >= portfolio.smallest_group and lent > 0:
        sums = loan_totals(ledger, loans).each(np.sum)
        share = float(sums.profit)
        found |= {"bad_rate": sums.rates()["max_bad_rate"], "profit_per_unit_lent": share}
        found |= {"lent": lent, "profit": share * lent} if ledger.lent else {}
    return found


def swap_set(portfolio: Portfolio) -> pd.DataFrame | Unavailable:
    """The loans on which the advised rule and today's disagree."""
    if (rule := todays_rule(portfolio)) is None:
        return Unavailable("Today's policy is not given.", "current_cutoff")
    ledger = loan_values(portfolio)
    today, new = rule.accepts(ledger), advised_rule(portfolio).accepts(ledger)
    sets = {"swap_in": new & ~today, "swap_out": today & ~new}
    return pd.DataFrame([{"set": name} | results_of(portfolio, one) for name, one in sets.items()])


def by_segment(portfolio: Portfolio) -> pd.DataFrame | Unavailable:
    """The rule's approval rate among each segment's scored rows, and what it earns there.

    The ``adverse_impact_ratio`` is a segment's approval rate over the highest.
    """
    if "segment" not in portfolio.loans:
        return Unavailable("", "segment")
    loans, ledger, rule = portfolio.loans, loan_values(portfolio), advised_rule(portfolio)
    names, codes = pooled_segments(portfolio)
    count = loans["count"].to_numpy() * ~np.isnan(portfolio.scores[0].values)
    mass, passes = count * loans["weight"].to_numpy(), rule.decisions(portfolio, refer=False)
    sums = totals(portfolio, codes[ledger.rows], len(names), rule.accepts(ledger))
    sums = sums.where(sums["loans"] >= portfolio.smallest_group)
    found = pd.DataFrame({"segment": [name or "(not given)" for name in names]})
    found["applicants"] = np.bincount(codes, count, len(names)).round().astype(int)
    found["approval_rate"] = np.bincount(codes, mass * (passes == ACCEPT), len(names))
    found["approval_rate"] /= pd.Series(np.bincount(codes, mass, len(names)))
    found["adverse_impact_ratio"] = found["approval_rate"] / found["approval_rate"].max()
    found["profit_per_unit_lent"] = sums["profit"] / sums["lent"]
    found["profit"] = sums["profit"] if ledger.lent else None
    return found[found["applicants"] > 0].sort_values("applicants", ascending=False, kind="stable")


@dataclass(frozen=True)
class Overrides:
    """Decisions against today's rule: loans that it declines, and refusals that it accepts.

    Those whom it refers are neither. `profit` is that of the first, as a share of their money;
    None if they are too few.
    """

    low_side: int
    bad_rate: float | None
    profit: Estimate | None
    high_side: int


def overrides(portfolio: Portfolio) -> Overrides | Unavailable:
    loans, rule = portfolio.loans, todays_rule(portfolio)
    missing = [] if "accepted" in loans else ["accepted"]
    if missing or rule is None:
        return Unavailable("", *missing, *([] if rule else ["current_cutoff"]))
    ledger, decisions = loan_values(portfolio), rule.decisions(portfolio)
    declined = decisions[ledger.rows] == DECLINE
    found = results_of(portfolio, declined)
    enough = found["profit_per_unit_lent"] is not None
    refused = (decisions == ACCEPT) & loans["accepted"].eq(False)
    return Overrides(
        low_side=int(found["loans"] or 0),
        bad_rate=found["bad_rate"],
        profit=ledger.gain(1.0, among=declined) if enough else None,
        high_side=round(float(loans["count"][refused].sum())),
    )


def _group_row(
    portfolio: Portfolio, name: str, cutoff: object, loans: Flags, accepted: Flags
) -> dict[str, Any]:
    ledger, found = loan_values(portfolio), results_of(portfolio, loans & accepted)
    count, mass = round(float(ledger.count @ loans)), ledger.count * ledger.weight * loans
    approved = float(mass @ accepted / mass.sum()) if count >= portfolio.smallest_group else None
    row = {"group": name, "cutoff": cutoff, "loans": count, "approval_rate": approved}
    return row | {key: found[key] for key in ("bad_rate", "profit_per_unit_lent")}
