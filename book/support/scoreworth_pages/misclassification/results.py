"""What the chapter misclassification keeps in results.json."""

from typing import Any

from scoreworth.core.intervals import cutoff_range
from scoreworth.cutoffs.grid import Grid, grid_of
from scoreworth.cutoffs.misclassification import confusion, mistake_cost, relative_costs, shortfalls
from scoreworth.cutoffs.mistakes import (
    APPROVAL_LIMIT,
    CLIENT_VALUE,
    Variations,
    rule_indices,
    variations,
)
from scoreworth.ledger.bases import uniform_curve
from scoreworth.portfolio.model import Portfolio
from scoreworth.rejects.inference import Applicants, choices, completions, extrapolation_interval
from scoreworth.rejects.profits import RejectInference
from scoreworth.rejects.study import applicants, pretended, states_pd


def varied(found: Variations) -> dict[str, Any]:
    staffing = {"approval_limit": APPROVAL_LIMIT, "policy": found.staffing}
    return {
        "relationship": {"client_value": CLIENT_VALUE, "policy": found.relationship},
        "staffing": staffing | {"profit_lost": found.staffing_cost},
        "revenue_floor": found.revenue_floor,
    }


def inferred(found: RejectInference, profit: str = "profit") -> dict[str, Any]:
    assumptions = found.assumptions.rename(columns={"profit": profit}).to_dict("index")
    return {"gain": found.gain, "loss": found.loss, "assumptions": assumptions}


def uniform_figures(portfolio: Portfolio) -> dict[str, Any]:
    curve, table, economics = uniform_curve(portfolio), portfolio.table, portfolio.economics
    best, seed, grid = curve.policy(curve.best()), portfolio.seed, grid_of(portfolio, curve)
    rules = {name: curve.policy(grid.nearest(i)) for name, i in rule_indices(portfolio).items()}
    loosest, tightest = cutoff_range(table, economics)
    return {
        "best": best,
        "slope": economics.trade_off(table.bad_rate),
        "confusion": confusion(table).loc[best.index].to_dict(),
        "mistake_cost": mistake_cost(table, economics, best, seed=seed),
        "relative_cost": relative_costs(table, economics)[best.index],
        "rules": {
            name: {
                "policy": rules[name],
                "profit_lost": row["lost"],
                "profit_lost_interval": [row["low"], row["high"]],
                "beyond_chance": row["low"] > 0 and not loosest <= rules[name].index <= tightest,
            }
            for name, row in shortfalls(table, economics, rules, seed=seed).to_dict("index").items()
        },
        "hidden_outcomes": _hidden_outcomes(portfolio, grid),
        "rejects": _rejects(portfolio, grid),
        **varied(variations(grid)),
    }


def _hidden_outcomes(portfolio: Portfolio, grid: Grid) -> dict[str, Any] | None:
    if (applied := pretended(portfolio, portfolio.table, grid)) is None:
        return None
    rows = _choices(portfolio, applied, grid)
    for row in rows.values():
        row["true_profit"] = grid.curve.profits[portfolio.table.index(row["cutoff"])]
    return {"earlier_cutoff": applied.booked.cutoff(0), "assumptions": rows}


def _rejects(portfolio: Portfolio, grid: Grid) -> dict[str, Any] | None:
    if (applied := applicants(portfolio)) is None:
        return None
    rows, ends = _choices(portfolio, applied, grid) if len(applied.scores) else None, None
    if rows and "extrapolated" in rows:
        ends = extrapolation_interval(
            applied, seed=portfolio.seed, is_probability=states_pd(portfolio)
        )
    return {
        "bad_rate_bounds": applied.bad_rate_bounds,
        "unscored_share": applied.unscored_share,
        "extrapolated_bad_rate_interval": ends,
        "assumptions": rows,
    }


def _choices(portfolio: Portfolio, applied: Applicants, grid: Grid) -> dict[Any, dict[Any, Any]]:
    tables = completions(applied, is_probability=states_pd(portfolio))
    rows = choices(applied, tables, portfolio.economics, grid).to_dict("index")
    for row in rows.values():
        row["cutoff"] = tables["all_good"].cutoff(row.pop("policy"))
    return rows
