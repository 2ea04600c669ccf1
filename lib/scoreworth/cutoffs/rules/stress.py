"""The recommended cut-off, and the rule that is saved, as defaults, the LGD and funding rise."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import Floats
from scoreworth.core.weights import ratio
from scoreworth.cutoffs import scenarios
from scoreworth.cutoffs.advice import advise
from scoreworth.cutoffs.limits import Limits, Totals, loan_totals
from scoreworth.cutoffs.rules.advised import advised_rule
from scoreworth.cutoffs.rules.by_group import Sample, group_cutoffs, policy_columns
from scoreworth.cutoffs.rules.grid import best_grid
from scoreworth.cutoffs.rules.rule import Cut
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.model import Ledger
from scoreworth.ledger.totals import by_vintage
from scoreworth.portfolio.model import Portfolio

MORE_LGD, MORE_FUNDING = (0.1, 0.25), (0.01, 0.03)


def stress_cases(portfolio: Portfolio) -> pd.DataFrame:
    """Each ``input`` in turn at a ``value``: the advice's profit, and the best cut-off then."""
    advice, ledger = advise(portfolio), loan_values(portfolio)
    chosen, lost = advice.policy.index, ledger.parts["credit_loss"].to_numpy()
    cases = [
        ("default_multiple", multiple, scenarios.on_defaults(portfolio, chosen, multiple))
        for multiple in (1.0, *scenarios.MULTIPLES)
    ]
    for lgd in sorted({min(ledger.lgd + more, 1.0) for more in MORE_LGD if 0 < ledger.lgd < 1}):
        payoff = ledger.payoff - (lgd / ledger.lgd - 1) * lost
        cases.append(
            ("lgd", lgd, scenarios.on_payoffs(portfolio, payoff, chosen, lgd / ledger.lgd))
        )
    for more in MORE_FUNDING:
        case = scenarios.on_payoffs(portfolio, ledger.payoff - more * ledger.years, chosen)
        cases.append(("funding_rate", ledger.funding_rate + more, case))
    rows = [(name, value, case.advised, case.most) for name, value, case in cases]
    found = pd.DataFrame(rows, columns=["input", "value", "profit_per_applicant", "best_profit"])
    cutoffs = [advice.curve.table.cutoff(case.best) for _, _, case in cases]
    return found.assign(best_cutoff=pd.Series(cutoffs, dtype=object))


def break_even_lgd(portfolio: Portfolio) -> float | None:
    """The LGD at which the advice earns nothing, which may pass 100%; None if it never does."""
    advice, ledger = advise(portfolio), loan_values(portfolio)
    lost = float(ledger.profits(ledger.parts["credit_loss"].to_numpy())[advice.policy.index])
    return ledger.lgd * (1 + advice.profit.value / lost) if lost > 0 else None


def profit_of(portfolio: Portfolio, accepted: Flags) -> Estimate:
    """What some of the ledger's loans earn. The recommended cut-off's keep its own interval."""
    advice, ledger = advise(portfolio), loan_values(portfolio)
    same = np.array_equal(accepted, ledger.accepts(advice.policy.index))
    return advice.profit if same else ledger.gain(accepted)


def worst_of(vintages: pd.DataFrame, *, in_money: bool) -> dict[str, Any] | None:
    """The vintage that earns least for its money; None without two."""
    if len(vintages) < 2:
        return None
    worst = vintages.iloc[int((vintages["profit"] / vintages["lent"]).argmin())]
    share, error = worst["profit"] / worst["lent"], worst["error"] / worst["lent"]
    return {
        "vintage": worst["vintage"],
        "loans": int(worst["loans"]),
        "profit_per_unit_lent": float(share),
        "profit_interval": (float(share - error), float(share + error)),
        "profit": float(worst["profit"]) if in_money else None,
    }


@dataclass(frozen=True, eq=False)
class RuleStress:
    """The rule that is saved, on all the loans. Referred ones go by their cut-offs."""

    portfolio: Portfolio

    @property
    def ledger(self) -> Ledger:
        return loan_values(self.portfolio)

    @cached_property
    def accepted(self) -> Flags:
        return advised_rule(self.portfolio).accepts(self.ledger)

    @cached_property
    def profit(self) -> Estimate:
        return profit_of(self.portfolio, self.accepted)

    def on_defaults(self, multiple: float) -> float:
        return self.profit.value - (multiple - 1) * float(self._default_cost @ self.accepted)

    @cached_property
    def break_even(self) -> dict[str, float | None]:
        """As `scenarios.break_even`, with the ``lgd``."""
        ledger, profit, each = self.ledger, self.profit.value, self._each
        fall, lost, years = (
            float(cost @ self.accepted)
            for cost in (self._default_cost, each.lost, each.lent * ledger.years)
        )
        funded = ledger._whole_life and years > 0
        return {
            "default_multiple": 1 + profit / fall if fall > 1e-12 and profit + fall > 0 else None,
            "annual_funding_rate": ledger.funding_rate + profit / years if funded else None,
            "lgd": ledger.lgd * (1 + profit / lost) if lost > 0 else None,
        }

    @cached_property
    def vintages(self) -> pd.DataFrame:
        own_cutoffs = np.where(self.accepted, 0, len(self.ledger._leading[0]))
        return by_vintage(self.portfolio, own_cutoffs)

    @property
    def worst_vintage(self) -> dict[str, Any] | None:
        return worst_of(self.vintages, in_money=bool(self.ledger.lent))

    @cached_property
    def cases(self) -> list[dict[str, Any]]:
        """As `stress_cases`, with the rule of this kind that would then be chosen."""
        return [self._case(case) for case in stress_cases(self.portfolio).to_dict("records")]

    def _case(self, single: dict[Any, Any]) -> dict[str, Any]:
        portfolio, ledger, limits = self.portfolio, self.ledger, Limits.of(self.portfolio)
        each, rule = self._stressed(single["input"], single["value"]), advised_rule(portfolio)
        common = ledger._leading[0].index(single["best_cutoff"])
        sample = Sample(ledger, np.ones(len(ledger.amount)), common, each)
        anew = replace(rule, common=Cut(single["best_cutoff"]))
        if rule.grid:
            anew = best_grid(sample, limits).rule
        elif rule.by:
            own = group_cutoffs(sample, policy_columns(portfolio), limits).own
            cuts = {name: Cut(cutoff) for name, cutoff in own.items()}
            anew = replace(anew, groups=dict.fromkeys(rule.groups, anew.common) | cuts)
        chosen = anew.accepts(ledger)
        kept, best = each.each(lambda v: v @ self.accepted), each.each(lambda v: v @ chosen)
        # Shrinkage, and the bands of a grid, can leave a new choice short of the old one.
        if best.profit < kept.profit and not limits.broken(kept):
            anew, best = rule, kept
        differing = {g: cut for g, cut in anew.groups.items() if cut.cutoff != anew.common.cutoff}
        return single | {
            "profit_per_applicant": float(kept.profit),
            "best_profit": float(best.profit),
            "best_approval_rate": float(best.approved),
            "best_cutoff": anew.common.cutoff,
            "best_groups": [{"group": g, "cutoff": cut.cutoff} for g, cut in differing.items()],
            "best_grid": anew.grid or None,
        }

    def _stressed(self, name: str, value: float) -> Totals:
        each, ledger = self._each, self.ledger
        if name == "default_multiple":
            profit = each.profit - (value - 1) * self._default_cost
            return replace(each, profit=profit, bads=value * each.bads, lost=value * each.lost)
        if name == "lgd":
            lost = each.lost * value / ledger.lgd
            return replace(each, profit=each.profit + each.lost - lost, lost=lost)
        dearer = (value - ledger.funding_rate) * each.lent * ledger.years
        return replace(each, profit=each.profit - dearer)

    @cached_property
    def _each(self) -> Totals:
        return loan_totals(self.ledger, np.ones(len(self.accepted)))

    @cached_property
    def _default_cost(self) -> Floats:
        """What each default would cost again, in place of a good of like score and decision."""
        ledger, parts, each = self.ledger, self.ledger.parts, self._each
        if_bad = (parts["bad_cash"] - ledger.funding_rate * parts["bad_years"]).to_numpy()
        by_bads, to_bads = each.lent * if_bad, each.lent * parts["default"].to_numpy()
        cell = 2 * ledger._leading[1] + self.accepted
        by_goods = np.bincount(cell, each.profit - by_bads).astype(float)
        to_goods = np.bincount(cell, each.lent - to_bads).astype(float)
        gain = np.where(to_goods > 0, ratio(by_goods, to_goods), advise(self.portfolio).curve.gain)
        return gain[cell] * to_bads - by_bads
