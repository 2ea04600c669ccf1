"""What a score is worth: lending decisions from a scored portfolio.

The names in ``__all__`` are the public interface. The sub-packages serve the book's chapters
and change with them. Names load on first use, so importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from scoreworth import _released

if TYPE_CHECKING:
    from scoreworth.ageing.monitor import monitor as monitor
    from scoreworth.ageing.outlook import rebuild_cycle as rebuild_cycle
    from scoreworth.core.binormal import binormal_table as binormal_table
    from scoreworth.core.cutoff import Policy as Policy
    from scoreworth.core.cutoff import best_cutoff as best_cutoff
    from scoreworth.core.cutoff import policy_at as policy_at
    from scoreworth.core.discrimination import auc as auc
    from scoreworth.core.discrimination import ks as ks
    from scoreworth.core.economics import Economics as Economics
    from scoreworth.core.estimate import Estimate as Estimate
    from scoreworth.core.estimate import Unavailable as Unavailable
    from scoreworth.core.metrics import max_profit_score as max_profit_score
    from scoreworth.core.metrics import profit_score as profit_score
    from scoreworth.core.table import ScoreTable as ScoreTable
    from scoreworth.cutoffs.advice import advise as advise
    from scoreworth.cutoffs.decision import decide as decide
    from scoreworth.cutoffs.expected_profit import (
        expected_maximum_profit as expected_maximum_profit,
    )
    from scoreworth.cutoffs.floors import volume_floor as volume_floor
    from scoreworth.errors import InputError as InputError
    from scoreworth.examples.simulation import simulate as simulate
    from scoreworth.fairness.segments import group_outcomes as group_outcomes
    from scoreworth.ledger.bases import loan_values as loan_values
    from scoreworth.ledger.bases import profit_curve as profit_curve
    from scoreworth.policies.review import review_policy as review_policy
    from scoreworth.pools.study import pool_losses as pool_losses
    from scoreworth.portfolio.model import Portfolio as Portfolio
    from scoreworth.pricing.rates import break_even_rate as break_even_rate
    from scoreworth.pricing.rates import rate_sheet as rate_sheet
    from scoreworth.ranking.summaries import calibrate as calibrate
    from scoreworth.ranking.summaries import gains_table as gains_table
    from scoreworth.reading.frames import banded_counts as banded_counts
    from scoreworth.reading.load import load_portfolio as load_portfolio
    from scoreworth.rejects.study import infer_rejects as infer_rejects
    from scoreworth.rivals.scores import combine_scores as combine_scores
    from scoreworth.rivals.scores import compare_scores as compare_scores
    from scoreworth.scorecards.card import fit_scorecard as fit_scorecard
    from scoreworth.strategies.study import best_strategy as best_strategy
    from scoreworth.survival.models import fit_hazards as fit_hazards
    from scoreworth.survival.models import life_table as life_table
    from scoreworth.value.lifetime import lifetime_value as lifetime_value

__version__ = "0.1.0"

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
__all__ = list(_HOMES)

_released.install()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'scoreworth' has no attribute {name!r}")
    return getattr(import_module(f"scoreworth.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
