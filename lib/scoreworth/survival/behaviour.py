"""The recursive behavioural score, on a portfolio's own monthly history."""

from dataclasses import replace

import numpy as np
import pandas as pd

from scoreworth.core.estimate import Unavailable
from scoreworth.errors import InputError
from scoreworth.portfolio.history import BAD_ARREARS, DAYS_A_MONTH
from scoreworth.portfolio.model import Portfolio
from scoreworth.survival.economy import application_ranks
from scoreworth.survival.hazard_scores import FEWEST, behavioural_weights, thinned_loans
from scoreworth.survival.hazards import DEFAULT
from scoreworth.survival.study import survival_study

_REVIEWS = 4
# Arrears beyond this many months would let a few loans set the weight.
_WORST = 2


def behavioural_score(portfolio: Portfolio) -> pd.DataFrame | Unavailable:
    """For each month of review, the weights of the ``previous`` index and of ``arrears``.

    That is the most months behind since the last review. Reviews are quarterly, or further apart
    for long loans. ``loans`` were live at each, and ``late`` of them had been behind.
    """
    if (history := portfolio.history) is None:
        return Unavailable("", "id", "history")
    if isinstance(study := survival_study(portfolio), Unavailable):
        return study
    past = study.histories
    # A score ranks, so a loan is bad on first reaching the arrears, even if it cures later.
    reached = history.reached(portfolio.options.bad_arrears or BAD_ARREARS)[past.rows]
    fell = reached <= past.loans.months
    lives = replace(
        past.loans,
        months=np.where(fell, reached.clip(1), past.loans.months).astype(np.intp),
        exit=np.where(fell, DEFAULT, past.loans.exit),
    )
    some, loans = thinned_loans(lives, portfolio.seed)
    step = 3 * max(round(np.quantile(past.loans.months, 0.75) / 24), 1)
    behaviour, counts = {}, {}
    for month in range(step, step * _REVIEWS + 1, step):
        days = np.max([history.at(month - back) for back in range(step)], axis=0)[past.rows]
        behind, live = np.clip(days // DAYS_A_MONTH, 0, _WORST), lives.months > month
        late, bad = live & (behind > 0), lives.exit == DEFAULT
        sizes = [lives.count @ rows for rows in (live, late, late & bad)]
        if min(sizes) >= max(FEWEST, portfolio.smallest_group):
            behaviour[month], counts[month] = pd.DataFrame({"arrears": behind[some]}), sizes[:2]
    if not behaviour:
        return Unavailable("Too few loans fall behind, and too few default later, for a review.")
    try:
        found = behavioural_weights(
            application_ranks(portfolio, past.rows).iloc[some], behaviour, loans
        )
    except InputError as error:
        return Unavailable(f"The behavioural score is not fitted. {error}")
    weights = found.loc[list(behaviour), ["previous", "arrears"]]
    return weights.join(pd.DataFrame(counts, ["loans", "late"]).T)
