"""The decision that a portfolio supports, for the terminal, the JSON and the decision page."""

from dataclasses import dataclass
from typing import Any

from scoreworth.core.cutoff import Policy, best_cutoff, perfect_profit, policy, policy_at
from scoreworth.core.discrimination import auc, ks
from scoreworth.core.intervals import Uncertainty
from scoreworth.core.plain import plain
from scoreworth.core.table import Cutoff, ScoreTable
from scoreworth.cutoffs.advice import Advice, advise, how_sure
from scoreworth.cutoffs.groups import Group, groups_at
from scoreworth.cutoffs.sensitivity import Swing, swings
from scoreworth.portfolio.model import Portfolio
from scoreworth.wording import percent


@dataclass(frozen=True, kw_only=True)
class Decision:
    """The advice, and beside it the results on uniform terms, which all the policies carry."""

    portfolio: Portfolio
    advice: Advice
    recommended: Policy
    best: Policy
    accept_all: Policy
    current: Policy | None
    sure: Uncertainty
    held_out: float
    swings: list[Swing]
    groups: list[Group]

    @property
    def perfect(self) -> dict[str, float]:
        """The results of a lender who accepts every good and no bad."""
        table, economics = self.portfolio.table, self.portfolio.economics
        profit = perfect_profit(table, economics)
        return {
            "approval_rate": 1 - table.bad_rate,
            "bad_rate": 0.0,
            "profit_per_applicant": profit,
            "relative_roe": 1.0,
            "roe": economics.roe(profit),
        }

    @property
    def cautions(self) -> list[str]:
        """What the reader must know about this decision, beyond the warnings about its data."""
        portfolio, advice, cautions = self.portfolio, self.advice, []
        loosening = self.current is not None and advice.policy < self.current.index
        if not portfolio.is_applicants and (loosening or advice.policies[0] == 0):
            cautions.append(
                "Only booked loans have outcomes here, and they passed an earlier policy. They "
                "cannot justify lending to anyone whom that policy turned away."
            )
        if advice.held_out <= 0 < advice.earns(advice.unconstrained):
            cautions.append(
                f"The profit does not hold on held-out loans ({percent(advice.held_out, 2)}), so "
                "the best cut-off may only fit noise."
            )
        if advice.profit < 0:
            cautions.append("Every policy that meets the volume floor loses money.")
        floor = portfolio.options.min_profit
        if floor is not None and advice.profit < floor:
            both = " that meets the volume floor" * advice.floor_binds
            cautions.append(f"No policy{both} earns the min_profit of {percent(floor, 2)}.")
        return cautions


def make_decision(portfolio: Portfolio) -> Decision:
    table, economics = portfolio.table, portfolio.economics
    today = portfolio.current_cutoff
    sure, held_out = how_sure(portfolio)
    advice = advise(portfolio, (sure, held_out))
    return Decision(
        portfolio=portfolio,
        advice=advice,
        recommended=policy(table, economics, advice.policy),
        best=best_cutoff(table, economics),
        accept_all=policy(table, economics, 0),
        current=None if today is None else policy_at(table, economics, today),
        sure=sure,
        held_out=held_out,
        swings=swings(table, economics),
        groups=groups_at(portfolio, advice.policy),
    )


def decide(portfolio: Portfolio) -> dict[str, Any]:
    """The decision as plain data, exactly as ``scoreworth cutoff --json`` prints it.

    ``cutoff`` is the best on uniform terms. ``recommended`` holds the advice, which uses each
    loan's own terms or cash where they are known, and meets any volume floor.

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
    portfolio, table, sure = decision.portfolio, decision.portfolio.table, decision.sure
    intervals = {name: value for name, value in plain(sure).items() if name != "policies"}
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
            **plain(decision.best),
            "held_out_profit_per_applicant": decision.held_out,
            "intervals": intervals | {"cutoff": _cutoffs(table, sure.policies)},
            "recommended": _recommended(decision),
            "accept_all": decision.accept_all,
            "current": decision.current,
            "perfect_information": decision.perfect,
            "groups": decision.groups,
            "assumed": portfolio.assumed,
            "readings": portfolio.readings,
            "warnings": [*portfolio.warnings, *decision.cautions],
            "data_sha256": portfolio.data_sha256,
        }
    )


def _recommended(decision: Decision) -> dict[str, Any]:
    advice, chosen, table = decision.advice, decision.recommended, decision.portfolio.table
    return {
        "basis": advice.basis,
        "cutoff": chosen.cutoff,
        "approval_rate": chosen.approval_rate,
        "bad_rate": chosen.bad_rate,
        "profit_per_applicant": advice.profit,
        "loans": advice.loans,
        "volume_floor_binds": advice.floor_binds,
        # These two describe the most profitable cut-off, which a binding floor rules out.
        "held_out_profit_per_applicant": None if advice.floor_binds else advice.held_out,
        "intervals": {
            "cutoff": None if advice.floor_binds else _cutoffs(table, advice.policies),
            "profit_per_applicant": advice.interval,
        },
        "notes": advice.notes,
    }


def _cutoffs(table: ScoreTable, policies: tuple[int, int]) -> list[Cutoff]:
    """The ends of a range of policies, the lower score first."""
    ends = [table.cutoff(index) for index in policies]
    return ends if table.higher_is == "safer" else ends[::-1]
