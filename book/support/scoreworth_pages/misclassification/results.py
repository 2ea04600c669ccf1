"""The figures of the chapter misclassification that results.json gives on uniform terms."""

from typing import Any

import pandas as pd

from scoreworth.core.cutoff import perfect_profit, policy_at
from scoreworth.core.intervals import cutoff_range
from scoreworth.core.resampling import interval
from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs.misclassification import confusion, relative_costs, shortfalls
from scoreworth.cutoffs.mistakes import publishable, rule_indices
from scoreworth.ledger.bases import uniform_curve
from scoreworth.portfolio.model import Portfolio
from scoreworth.rejects import inference as rejects
from scoreworth.rejects.study import applicants


def uniform_mistakes(portfolio: Portfolio) -> dict[str, Any]:
    curve, table, economics = uniform_curve(portfolio), portfolio.table, portfolio.economics
    best, seed = curve.policy(curve.best()), portfolio.seed

    def cost(sample: ScoreTable) -> float:
        earned = policy_at(sample, economics, best.cutoff).profit_per_applicant
        return perfect_profit(sample, economics) - earned

    # These cut-offs are promised exactly, so they move only where smallest_group was given.
    smallest = portfolio.options.smallest_group or 0
    picks = publishable(curve, best.index, rule_indices(portfolio), smallest)
    rules = {name: curve.policy(index) for name, index in picks.items()}
    loosest, tightest = cutoff_range(table, economics)
    return {
        "best": best,
        "slope": economics.trade_off(table.bad_rate),
        "confusion": confusion(table).loc[best.index].to_dict(),
        "mistake_cost": cost(table),
        "mistake_cost_interval": interval(table, cost, seed=seed, keep=[best.index]),
        "relative_cost": relative_costs(table, economics)[best.index],
        "rules": {
            name: {
                "policy": rules[name],
                "profit_lost": row["lost"],
                "profit_lost_interval": [row["low"], row["high"]],
                "beyond_chance": row["low"] > 0 and not loosest <= picks[name] <= tightest,
            }
            for name, row in shortfalls(table, economics, rules, seed=seed).to_dict("index").items()
        },
        "hidden_outcomes": _hidden_outcomes(portfolio),
        "rejects": _rejects(portfolio),
    }


def _hidden_outcomes(portfolio: Portfolio) -> dict[str, Any] | None:
    table = portfolio.table
    if (earlier := rejects.earlier_policy(table, portfolio.current_cutoff)) is None:
        return None
    found = _choices(portfolio, rejects.hidden(table, earlier))
    found["true_profit"] = uniform_curve(portfolio).profits[found.pop("policy")]
    return {"earlier_cutoff": table.cutoff(earlier), "assumptions": found.to_dict("index")}


def _rejects(portfolio: Portfolio) -> dict[str, Any] | None:
    if (applied := applicants(portfolio)) is None:
        return None
    assumptions, ends = None, None
    if len(applied.scores):
        assumptions = _choices(portfolio, applied).drop(columns="policy").to_dict("index")
        if "extrapolated" in assumptions:
            stated = portfolio.scores[0].kind == "probability"
            ends = rejects.extrapolation_interval(
                applied, seed=portfolio.seed, is_probability=stated
            )
    return {
        "bad_rate_bounds": applied.bad_rate_bounds,
        "unscored_share": applied.unscored_share,
        "extrapolated_bad_rate_interval": ends,
        "assumptions": assumptions,
    }


def _choices(portfolio: Portfolio, applied: rejects.Applicants) -> pd.DataFrame:
    tables = rejects.completions(applied, is_probability=portfolio.scores[0].kind == "probability")
    found = rejects.choices(applied, tables, portfolio.economics)
    cutoffs = map(tables["all_good"].cutoff, found["policy"])
    return found.assign(cutoff=pd.Series(cutoffs, found.index, object))
