"""Return on equity in the ROC plane, and as the population and the cost of funds change."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import pandas as pd

from scoreworth.core.cutoff import best_cutoff, no_score_profit, policy
from scoreworth.core.economics import Economics
from scoreworth.core.table import Floats, ScoreTable
from scoreworth.errors import InputError


def iso_roe(goods_rejected: Floats, relative_roe: float, eta: float) -> Floats:
    """The shares of bads to reject for a given relative ROE (Oliver 2013, Figure 3)."""
    return 1 - eta * (1 - goods_rejected - relative_roe)


def iso_volume(goods_rejected: Floats, approval_rate: float, bad_rate: float) -> Floats:
    """The shares of bads to reject for a given approval rate (Oliver 2013, Figure 3)."""
    return (1 - approval_rate - (1 - bad_rate) * goods_rejected) / bad_rate


def by_population_odds(
    table: ScoreTable, economics: Economics, odds: Sequence[float]
) -> pd.DataFrame:
    """The best policy in populations with other odds, whose goods and bads score as these do.

    After ``population_odds``, the columns are those of `by_funding_rise`.
    """
    if not all(0 < each < math.inf for each in odds):
        raise InputError("Population odds must be above 0 and finite: goods for each bad.")
    cases = ((table.with_bad_rate(1 / (1 + each)), economics) for each in odds)
    return _responses("population_odds", odds, cases, best_cutoff(table, economics).index)


def by_funding_rise(
    table: ScoreTable, economics: Economics, rises: Sequence[float]
) -> pd.DataFrame:
    """The best policy when funding costs more and the loan rate stays as it is.

    A rise comes off the gain and goes on the loss, so the funding rate itself is not needed.
    After ``funding_rise`` come the fields of the best `Policy`, then ``unmoved_roe`` for the
    cut-off that was best before the change, and ``no_score_roe``.
    """
    if not all(-economics.loss < rise < economics.gain for rise in rises):
        raise InputError(
            f"A rise in the funding rate must be less than the gain ({economics.gain:.2%}), "
            f"and a fall less than the loss ({economics.loss:.2%})."
        )
    cases = (
        (table, replace(economics, gain=economics.gain - rise, loss=economics.loss + rise))
        for rise in rises
    )
    return _responses("funding_rise", rises, cases, best_cutoff(table, economics).index)


def funding_rises(economics: Economics) -> list[float]:
    """No rise and four equal, round ones, all of which leave a good loan some gain.

    Examples
    --------
    >>> funding_rises(Economics(gain=0.14, loss=0.49))
    [0.0, 0.02, 0.04, 0.06, 0.08]
    """
    # The slack keeps a gain of 0.15 - 0.05 from falling just short of 0.1.
    most = economics.gain / 5 * (1 + 1e-9)
    unit = 10.0 ** math.floor(math.log10(most))
    step = max(size * unit for size in (1, 2, 5) if size * unit <= most)
    return [steps * step for steps in range(5)]


def _responses(
    name: str, values: Sequence[float], cases: Iterable[tuple[ScoreTable, Economics]], kept: int
) -> pd.DataFrame:
    return pd.DataFrame(
        {
            name: value,
            **vars(best_cutoff(table, economics)),
            "unmoved_roe": policy(table, economics, kept).roe,
            "no_score_roe": economics.roe(no_score_profit(table, economics)),
        }
        for value, (table, economics) in zip(values, cases, strict=True)
    )
