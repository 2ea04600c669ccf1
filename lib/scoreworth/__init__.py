"""What a score is worth: lending decisions from a scored portfolio.

The names in ``__all__`` are the public interface. The sub-packages serve the book's chapters
and change with them. Names load on first use, so importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from scoreworth import _released

if TYPE_CHECKING:
    from scoreworth.core.cutoff import Policy, best_cutoff, policy_at
    from scoreworth.core.discrimination import auc, ks
    from scoreworth.core.economics import Economics
    from scoreworth.core.table import ScoreTable
    from scoreworth.cutoffs.decision import decide
    from scoreworth.errors import InputError
    from scoreworth.portfolio.model import Portfolio
    from scoreworth.reading.frames import banded_counts
    from scoreworth.reading.load import load_portfolio

__version__ = "0.1.0"

__all__ = [
    "Economics",
    "InputError",
    "Policy",
    "Portfolio",
    "ScoreTable",
    "auc",
    "banded_counts",
    "best_cutoff",
    "decide",
    "ks",
    "load_portfolio",
    "policy_at",
]

_HOMES = {
    "Estimate": "core.estimate",
    "Unavailable": "core.estimate",
    "advise": "cutoffs.advice",
    "profit_curve": "ledger.bases",
    "loan_values": "ledger.bases",
    "simulate": "examples.simulation",
    "binormal_table": "core.binormal",
    "gains_table": "ranking.summaries",
    "calibrate": "ranking.summaries",
    "volume_floor": "cutoffs.floors",
    "best_strategy": "strategies.study",
    "expected_maximum_profit": "cutoffs.expected_profit",
    "infer_rejects": "cutoffs.rejected_applicants",
    "group_outcomes": "fairness.segments",
    "break_even_rate": "pricing.rates",
    "rate_sheet": "pricing.rates",
    "compare_scores": "rivals.scores",
    "combine_scores": "rivals.scores",
    "life_table": "survival.models",
    "fit_hazards": "survival.models",
    "lifetime_value": "value.lifetime",
    "monitor": "ageing.monitor",
    "rebuild_cycle": "ageing.outlook",
    "review_policy": "policies.review",
    "pool_losses": "pools.study",
    "fit_scorecard": "scorecards.card",
    "max_profit_score": "core.metrics",
    "profit_score": "core.metrics",
    "Economics": "core.economics",
    "InputError": "errors",
    "Policy": "core.cutoff",
    "Portfolio": "portfolio.model",
    "ScoreTable": "core.table",
    "auc": "core.discrimination",
    "banded_counts": "reading.frames",
    "best_cutoff": "core.cutoff",
    "decide": "cutoffs.decision",
    "ks": "core.discrimination",
    "load_portfolio": "reading.load",
    "policy_at": "core.cutoff",
}

_released.install()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'scoreworth' has no attribute {name!r}")
    return getattr(import_module(f"scoreworth.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*_HOMES, "__version__"]
