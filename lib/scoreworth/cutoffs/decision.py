"""The decision that a portfolio supports, for the terminal, the JSON and the decision page."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from scoreworth.core.curve import ProfitCurve
from scoreworth.core.cutoff import Policy
from scoreworth.core.discrimination import auc, ks
from scoreworth.core.plain import plain
from scoreworth.core.table import Cutoff, ScoreTable
from scoreworth.cutoffs import scenarios
from scoreworth.cutoffs.advice import Advice, advise, known_loans
from scoreworth.cutoffs.groups import Group, groups_at
from scoreworth.cutoffs.limits import limit_names
from scoreworth.cutoffs.rules.advised import advised_rule
from scoreworth.cutoffs.rules.by_group import ByGroup, advised_groups, looks_protected
from scoreworth.cutoffs.rules.grid import advised_grid
from scoreworth.cutoffs.rules.referral import SKILL, Referral, advised_referral
from scoreworth.cutoffs.rules.stress import RuleStress, worst_of
from scoreworth.cutoffs.rules.today import (
    Change,
    RulePolicy,
    change_from_today,
    rule_policy,
    rule_totals,
    todays_policy,
)
from scoreworth.errors import quoted
from scoreworth.ledger.bases import loan_values, uniform_curve
from scoreworth.ledger.totals import by_vintage
from scoreworth.portfolio.model import Portfolio
from scoreworth.wording import percent, series


@dataclass(frozen=True, eq=False)
class Decision:
    """The advice, and what a committee reads beside it. All of it is on the advice's basis."""

    portfolio: Portfolio
    advice: Advice

    @cached_property
    def current(self) -> Policy | None:
        """Today's policy, if it was given."""
        return todays_policy(self.portfolio, self.advice.curve)

    @property
    def change(self) -> Change | None:
        """How the advised rule differs from today's."""
        return change_from_today(self.portfolio)

    @cached_property
    def richer(self) -> RulePolicy | None:
        """The results of the cut-offs by ``policy_by``, or of the grid of ``policy_grid``."""
        options = self.portfolio.options
        if not (options.policy_by or options.policy_grid):
            return None
        return rule_policy(self.portfolio, advised_rule(self.portfolio), self.advice.curve)

    @property
    def richer_meets_limits(self) -> bool:
        """Whether that rule meets every limit, on the loans that chose it."""
        if self.richer is None:
            return False
        ledger = loan_values(known_loans(self.portfolio))
        totals = rule_totals(ledger, advised_rule(self.portfolio).accepts(ledger))
        return not self.advice.limits.broken(totals)

    @cached_property
    def groups(self) -> list[Group]:
        return groups_at(self.portfolio, self.advice.policy.index)

    @cached_property
    def vintages(self) -> pd.DataFrame:
        """What the advised policy earns in each; on uniform terms, empty."""
        if self.advice.basis == "uniform_terms":
            return pd.DataFrame()
        return by_vintage(self.portfolio, self.advice.policy.index)

    @cached_property
    def worst_vintage(self) -> dict[str, Any] | None:
        """The vintage in which the advised policy earns least for its money; None without two."""
        sums = self.vintages
        if sums.empty and "issued" in self.portfolio.loans:
            sums = by_vintage(self.portfolio, self.advice.policy.index)
        return worst_of(sums, in_money=bool(self.advice.curve.lent))

    @cached_property
    def saved(self) -> RuleStress:
        """The stresses of the rule that would be saved."""
        return RuleStress(self.portfolio)

    @property
    def by_group(self) -> ByGroup | None:
        """The cut-offs by ``policy_by``, if that is set."""
        return advised_groups(self.portfolio)

    @property
    def referral(self) -> Referral | None:
        """The refer band, if ``refer_share`` is set."""
        return advised_referral(self.portfolio)

    @cached_property
    def swings(self) -> list[scenarios.Swing]:
        return scenarios.swings(self.portfolio, self.advice.policy.index)

    @cached_property
    def break_even(self) -> dict[str, float | None]:
        return scenarios.break_even(self.portfolio, self.advice.policy.index)

    @property
    def cautions(self) -> list[str]:
        """What the reader must know about this decision, beyond the warnings about its data."""
        portfolio, advice, cautions = self.portfolio, self.advice, []
        curve, profit = advice.curve, advice.profit.value
        loosening = self.change is not None and self.change.swap_in.loans > 0
        if not portfolio.is_applicants and (loosening or curve.cutoff_range[0] == 0):
            known = "population" in portfolio.settings or not portfolio.loans["booked"].all()
            cautions.append(
                f"The loans with outcomes {'are' if known else 'are assumed to be'} booked loans, "
                "which passed an earlier policy. They cannot justify lending to anyone whom that "
                "policy turned away."
            )
        if curve.held_out_profit <= 0 < advice.unconstrained.profit_per_applicant:
            cautions.append(
                f"The profit does not hold on held-out loans "
                f"({percent(curve.held_out_profit, 2)}), so the best cut-off may only fit noise."
            )
        test = advice.out_of_time
        if profit < 0 and not test:
            limit = "meets the volume floor" if advice.limits_met else "comes so near the floor"
            limit += " within the caps" if len(advice.limits.given) > 1 else ""
            cautions.append(f"Every policy that {limit} loses money.")
        if test and test.limits_missed and advice.limits_met:
            missed = limit_names(test.limits_missed)
            cautions.append(f"On the loans issued from {test.test_from}, it misses {missed}.")
        floor = portfolio.options.min_profit
        if floor is not None and profit < floor:
            both = f" that meets {advice.binding}" if advice.prices else ""
            short = "The advice does not earn" if test else f"No policy{both} earns"
            cautions.append(f"{short} the min_profit of {percent(floor, 2)}.")
        return cautions + self.protected

    @property
    def protected(self) -> list[str]:
        """A warning, if cut-offs differ by what may be a protected characteristic."""
        if not (names := looks_protected(self.portfolio)):
            return []
        return [
            f"policy_by names {series(map(quoted, names))}, which may be a protected "
            "characteristic or stand in for one. Cut-offs that differ by it may be unlawful. "
            "To report on it without deciding by it, use segment."
        ]


def make_decision(portfolio: Portfolio) -> Decision:
    return Decision(portfolio, advise(portfolio))


def decide(portfolio: Portfolio) -> dict[str, Any]:
    """The decision as plain data, exactly as ``scoreworth cutoff --json`` prints it.

    ``recommended`` holds the advice, which values each loan over its whole life where the columns
    allow, and meets any limits. ``cutoff`` and its neighbours are on uniform terms.

    Examples
    --------
    >>> from scoreworth import load_portfolio
    >>> decision = decide(load_portfolio("cards"))
    >>> decision["cutoff"], round(decision["approval_rate"], 3)
    (590, 0.765)
    >>> decision["recommended"]["cutoff"], decision["recommended"]["volume_floor_binds"]
    (572, True)
    """
    return as_data(make_decision(portfolio))


def as_data(decision: Decision) -> dict[str, Any]:
    portfolio, table = decision.portfolio, decision.portfolio.table
    uniform = uniform_curve(portfolio)
    intervals = {
        name: ends for name, ends in plain(uniform.intervals).items() if name != "policies"
    }
    return plain(
        {
            "loans": table.loans,
            "bads": round(float(table.bad_counts.sum())),
            "rows_read": portfolio.rows_read,
            "rows_used": portfolio.rows_used,
            "excluded": portfolio.excluded,
            "score": portfolio.score,
            "higher_is": table.higher_is,
            "auc": auc(table),
            "ks": ks(table),
            **plain(uniform.policy(uniform.best())),
            "held_out_profit_per_applicant": uniform.held_out_profit,
            "intervals": intervals | {"cutoff": _cutoffs(table, uniform.cutoff_range)},
            "recommended": _recommended(decision),
            "accept_all": uniform.policy(0),
            "current": todays_policy(portfolio, uniform),
            "perfect_information": perfect_information(portfolio, uniform),
            "groups": decision.groups,
            "assumed": portfolio.assumed,
            "readings": portfolio.readings,
            "warnings": [*portfolio.warnings, *decision.cautions],
            "data_sha256": portfolio.data_sha256,
        }
    )


def perfect_information(portfolio: Portfolio, curve: ProfitCurve) -> dict[str, float]:
    """The results of a lender who accepts every good and no bad."""
    return {
        "approval_rate": 1 - curve.default_rate,
        "bad_rate": 0.0,
        "profit_per_applicant": curve.perfect_profit,
        "relative_roe": 1.0,
        "roe": portfolio.economics.roe(curve.perfect_profit),
    }


def _recommended(decision: Decision) -> dict[str, Any]:
    portfolio, advice = decision.portfolio, decision.advice
    chosen, curve, table, money = advice.policy, advice.curve, advice.curve.table, None
    if curve.lent is not None:
        profit = advice.profit.times(curve.lent)
        money = {"lent": curve.lent, "profit": profit.value, "profit_interval": profit.interval}
    stress = {m: scenarios.on_defaults(portfolio, chosen.index, m) for m in scenarios.MULTIPLES}
    vintages = decision.vintages.drop(columns="error", errors="ignore")
    return {
        "basis": advice.basis,
        "cutoff": chosen.cutoff,
        "approval_rate": chosen.approval_rate,
        "bad_rate": chosen.bad_rate,
        "profit_per_applicant": advice.profit.value,
        "loans": curve.loans,
        "volume_floor_binds": advice.floor_binds,
        "limits": advice.limits.given,
        "limits_met": advice.limits_met,
        "binding_limits": advice.prices,
        "out_of_time": _out_of_time(advice),
        "strategy": _strategy(decision),
        "no_score": advised_rule(portfolio).no_score,
        "against_current": _against_current(decision.change),
        # These two describe the most profitable cut-off, which the advice may not be.
        "held_out_profit_per_applicant": None if advice.constrained else curve.held_out_profit,
        "intervals": {
            "cutoff": None if advice.constrained else _cutoffs(table, curve.cutoff_range),
            "profit_per_applicant": advice.profit.interval,
        },
        "firm": advice.firm,
        "needs": advice.needs,
        "doubts": advice.doubts,
        "under_doubts": None
        if advice.firm
        else {
            "cutoff": _cutoffs(table, advice.other_cutoffs),
            "profit_per_applicant": advice.other_profits,
        },
        "projected_share": advice.projected_share,
        "money": money,
        "measured": advice.measured,
        "vintages": None if vintages.empty else vintages,
        "worst_vintage": decision.worst_vintage,
        "stress": [
            {
                "default_multiple": multiple,
                "profit_per_applicant": case.advised,
                "best_cutoff": table.cutoff(case.best),
            }
            for multiple, case in stress.items()
        ],
        "break_even": decision.break_even,
        "notes": advice.notes,
    }


def _out_of_time(advice: Advice) -> dict[str, Any] | None:
    if (test := advice.out_of_time) is None:
        return None
    estimates = {"forecast": test.forecast, "profit_per_applicant": test.profit_per_applicant}
    values = {name: one.value for name, one in estimates.items()}
    return vars(test) | values | {"intervals": {n: one.interval for n, one in estimates.items()}}


def _against_current(change: Change | None) -> dict[str, Any] | None:
    if change is None:
        return None
    return vars(change) | {"gain": change.gain.value, "intervals": {"gain": change.gain.interval}}


def _strategy(decision: Decision) -> dict[str, Any] | None:
    """The richer rule that ``policy_by``, ``policy_grid`` or ``refer_share`` asks for."""
    groups, refer, grid = decision.by_group, decision.referral, advised_grid(decision.portfolio)
    if not (groups or refer or grid):
        return None
    rule, own = advised_rule(decision.portfolio), groups.cutoffs.own if groups else {}
    gains = {"gain_by_group": groups.held_out.gain if groups else None}
    gains["gain_by_grid"] = grid[1].gain if grid else None
    gains["gain_by_referral"] = refer.gain if refer else None
    results, saved = decision.richer or decision.advice.policy, decision.saved
    return {
        "policy_by": rule.by,
        "groups": [{"group": name} | vars(rule.groups[name]) for name in own],
        "grid": rule.grid or None,
        **vars(rule.common),
        "approval_rate": results.approval_rate,
        "bad_rate": results.bad_rate,
        "profit_per_applicant": results.profit_per_applicant,
        "limits_met": decision.richer_meets_limits if rule.name else decision.advice.limits_met,
        "referred_share": refer.share if refer else None,
        "assumed_skill": SKILL if refer else None,
        **{name: gain.value if gain else None for name, gain in gains.items()},
        "intervals": {name: gain.interval if gain else None for name, gain in gains.items()}
        | {"profit_per_applicant": saved.profit.interval},
        "worst_vintage": saved.worst_vintage,
        "stress": saved.cases,
        "break_even": saved.break_even,
    }


def _cutoffs(table: ScoreTable, policies: tuple[int, int]) -> list[Cutoff]:
    """The ends of a range of policies, the lower score first."""
    ends = [table.cutoff(index) for index in policies]
    return ends if table.higher_is == "safer" else ends[::-1]
