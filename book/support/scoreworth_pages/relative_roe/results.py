"""What the chapter relative-roe keeps in results.json."""

import math
from typing import Any

from scoreworth.core.cutoff import Policy, best_cutoff
from scoreworth.core.discrimination import gini
from scoreworth.core.economics import Economics
from scoreworth.core.table import merged
from scoreworth.cutoffs.dominance import Lead, profit_leads, roc_lead
from scoreworth.cutoffs.expected_profit import expected_profit_interval, expected_profit_variants
from scoreworth.cutoffs.floors import common_curves
from scoreworth.cutoffs.grid import grid_of
from scoreworth.cutoffs.holistic import account
from scoreworth.cutoffs.relative_roe import by_funding_rise, by_population_odds, funding_rises
from scoreworth.cutoffs.returns import ReturnStudy, misjudged, relative_roe
from scoreworth.ledger.bases import uniform_curve
from scoreworth.portfolio.model import Portfolio


def advised_figures(study: ReturnStudy) -> dict[str, Any]:
    base = study.baselines
    return {
        "relative_roe": study.relative_roe,
        "no_score_relative_roe": base.no_score.relative_roe,
        "roe": study.roe,
        "perfect_information_roe": study.return_on(base.perfect_information_profit),
        "balance_years": study.balance_years,
        "profit_account": account(study.curve, base.best.index),
        "wrong_cutoffs": _beliefs(study.wrong_cutoffs),
        "dominance": {name: _ranges(*leads) for name, leads in study.leads.items()},
    } | ({} if study.relative_roe else {"relative_roe_interval": None})


def uniform_figures(portfolio: Portfolio) -> dict[str, Any]:
    curve, terms, options = uniform_curve(portfolio), portfolio.economics, portfolio.options
    # Whatever is best on other terms is chosen among the cut-offs that may be published.
    table = merged(portfolio.table, grid_of(portfolio, curve).points[:-1])
    best, roa = curve.policy(curve.best()), None
    if options.funding_rate is not None and options.lgd:
        unfunded = Economics(gain=terms.gain + options.funding_rate, loss=options.lgd)
        roa = best_cutoff(table, unfunded).profit_per_applicant
    rises = funding_rises(terms)
    odds = [table.odds * factor for factor in (2, 1.5, 1, 1 / 1.5, 1 / 2)]
    return {
        "best": best,
        "relative_roe": relative_roe(curve),
        "roe": best.roe,
        "roe_interval": curve.intervals.roe,
        "roe_premium": best.roe - terms.risk_free_rate,
        "roa": roa,
        "no_score_relative_roe": max(curve.policy(0).relative_roe, 0.0),
        "perfect_information_roe": terms.roe(curve.perfect_profit),
        "break_even_log_odds": math.log(terms.break_even_odds),
        "profit_account": account(curve, best.index),
        "wrong_cutoffs": _beliefs(misjudged(curve, table)),
        "by_population_odds": by_population_odds(table, terms, odds).drop(columns="index"),
        "by_funding_rise": by_funding_rise(table, terms, rises).drop(columns="index"),
        **_scores(portfolio),
        **_expected_profits(portfolio),
    }


def _beliefs(chosen: dict[float, Policy]) -> list[dict[str, Any]]:
    return [{"believed_odds": odds, "policy": policy} for odds, policy in chosen.items()]


def _ranges(ours: list[Lead], theirs: list[Lead]) -> dict[str, Any]:
    return {"leader_earns_more": ours, "rival_earns_more": theirs}


def _scores(portfolio: Portfolio) -> dict[str, Any]:
    curves = common_curves(portfolio, uniform_curve(portfolio))
    tables = {name: curve.table for name, curve in curves.items()}
    lead = tables[portfolio.score]
    return {
        "compared_loans": lead.loans,
        "scores": {
            name: {"gini": gini(one.table), "best": one.policy(one.best())}
            | {"relative_roe": relative_roe(one)}
            for name, one in curves.items()
        },
        "dominance": {
            name: {
                "leader_roc_lead": roc_lead(lead, table),
                "rival_roc_lead": roc_lead(table, lead),
                **_ranges(profit_leads(lead, table), profit_leads(table, lead)),
            }
            for name, table in tables.items()
            if name != portfolio.score
        },
    }


def _expected_profits(portfolio: Portfolio) -> dict[str, Any]:
    rows, gain = expected_profit_variants(portfolio), portfolio.economics.gain
    ends = expected_profit_interval(portfolio.table, gain=gain, seed=portfolio.seed)
    return {
        "expected_maximum_profit": rows[0]["profit"],
        "expected_maximum_profit_interval": ends,
        "expected_rejection_rate": rows[0]["rejection_rate"],
        "expected_maximum_profit_variants": rows,
    }
