"""What a score is worth: lending decisions from a scored portfolio.

The names in ``__all__`` are the public interface. The sub-packages serve the book's chapters
and change with them. Names load on first use, so importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from scoreworth import _released

if TYPE_CHECKING:
    from scoreworth.ageing.monitor import monitor
    from scoreworth.ageing.outlook import rebuild_cycle
    from scoreworth.core.binormal import binormal_table
    from scoreworth.core.cutoff import Policy, best_cutoff, policy_at
    from scoreworth.core.discrimination import auc, ks
    from scoreworth.core.economics import Economics
    from scoreworth.core.estimate import Estimate, Unavailable
    from scoreworth.core.metrics import max_profit_score, profit_score
    from scoreworth.core.table import ScoreTable
    from scoreworth.cutoffs.advice import advise
    from scoreworth.cutoffs.decision import decide
    from scoreworth.cutoffs.expected_profit import expected_maximum_profit
    from scoreworth.cutoffs.floors import volume_floor
    from scoreworth.errors import InputError
    from scoreworth.examples.simulation import simulate
    from scoreworth.fairness.segments import group_outcomes
    from scoreworth.ledger.bases import loan_values, profit_curve
    from scoreworth.policies.review import review_policy
    from scoreworth.pools.study import pool_losses
    from scoreworth.portfolio.model import Portfolio
    from scoreworth.pricing.rates import break_even_rate, rate_sheet
    from scoreworth.ranking.summaries import calibrate, gains_table
    from scoreworth.reading.frames import banded_counts
    from scoreworth.reading.load import load_portfolio
    from scoreworth.rejects.study import infer_rejects
    from scoreworth.rivals.scores import combine_scores, compare_scores
    from scoreworth.scorecards.card import fit_scorecard
    from scoreworth.strategies.study import best_strategy
    from scoreworth.survival.models import fit_hazards, life_table
    from scoreworth.value.lifetime import lifetime_value

__version__ = "0.1.0"

__all__ = [
    "Economics",
    "Estimate",
    "InputError",
    "Policy",
    "Portfolio",
    "ScoreTable",
    "Unavailable",
    "advise",
    "auc",
    "banded_counts",
    "best_cutoff",
    "best_strategy",
    "binormal_table",
    "break_even_rate",
    "calibrate",
    "combine_scores",
    "compare_scores",
    "decide",
    "expected_maximum_profit",
    "fit_hazards",
    "fit_scorecard",
    "gains_table",
    "group_outcomes",
    "infer_rejects",
    "ks",
    "life_table",
    "lifetime_value",
    "load_portfolio",
    "loan_values",
    "max_profit_score",
    "monitor",
    "policy_at",
    "pool_losses",
    "profit_curve",
    "profit_score",
    "rate_sheet",
    "rebuild_cycle",
    "review_policy",
    "simulate",
    "volume_floor",
]

_HOMES = {
    "Economics": "core.economics",
    "Estimate": "core.estimate",
    "InputError": "errors",
    "Policy": "core.cutoff",
    "Portfolio": "portfolio.model",
    "ScoreTable": "core.table",
    "Unavailable": "core.estimate",
    "advise": "cutoffs.advice",
    "auc": "core.discrimination",
    "banded_counts": "reading.frames",
    "best_cutoff": "core.cutoff",
    "best_strategy": "strategies.study",
    "binormal_table": "core.binormal",
    "break_even_rate": "pricing.rates",
    "calibrate": "ranking.summaries",
    "combine_scores": "rivals.scores",
    "compare_scores": "rivals.scores",
    "decide": "cutoffs.decision",
    "expected_maximum_profit": "cutoffs.expected_profit",
    "fit_hazards": "survival.models",
    "fit_scorecard": "scorecards.card",
    "gains_table": "ranking.summaries",
    "group_outcomes": "fairness.segments",
    "infer_rejects": "rejects.study",
    "ks": "core.discrimination",
    "life_table": "survival.models",
    "lifetime_value": "value.lifetime",
    "load_portfolio": "reading.load",
    "loan_values": "ledger.bases",
    "max_profit_score": "core.metrics",
    "monitor": "ageing.monitor",
    "policy_at": "core.cutoff",
    "pool_losses": "pools.study",
    "profit_curve": "ledger.bases",
    "profit_score": "core.metrics",
    "rate_sheet": "pricing.rates",
    "rebuild_cycle": "ageing.outlook",
    "review_policy": "policies.review",
    "simulate": "examples.simulation",
    "volume_floor": "cutoffs.floors",
}

_released.install()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'scoreworth' has no attribute {name!r}")
    return getattr(import_module(f"scoreworth.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
