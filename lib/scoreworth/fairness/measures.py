"""Whether a cut-off's mistakes fall evenly on groups, and a score means the same in each."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import betaincinv, chdtrc

from scoreworth.core.gains import bad_rate_intervals, bad_rates, band_means, joined_starts
from scoreworth.core.resampling import BANDS, TAILS
from scoreworth.core.table import (
    SMALLEST_GROUP,
    Cutoff,
    Floats,
    Ints,
    ScoreTable,
    band_starts,
    merged,
    places,
    thinned,
)
from scoreworth.errors import InputError

_LOANS_A_BAND, _FEWEST_BANDS = 50, 5


@dataclass(frozen=True, eq=False)
class GroupGaps:
    """A rate for each group, and one test of whether the groups differ by more than luck.

    `groups` is indexed by name. It has the ``loans``, the ``rate``, ``low`` and ``high`` for its
    95% interval, what would be ``expected`` if the groups were alike, and the gap in standard
    errors, ``z``.
    """

    groups: pd.DataFrame
    p_value: float


def goods_rejected(table: ScoreTable, cutoff: Cutoff) -> float:
    """The share of all goods that a cut-off turns away."""
    return float(1 - table.goods_accepted[table.index(cutoff)])


def sparing(table: ScoreTable, index: int, share: float) -> int:
    """The tightest policy that accepts at least `share` of the goods whom policy `index` rejects.

    Examples
    --------
    >>> sparing(ScoreTable.from_counts([1, 2, 3], [10, 30, 60], [9, 5, 1]), 2, 0.5)
    1
    """
    accepted = table.goods_accepted[: index + 1]
    return int(np.flatnonzero(accepted >= accepted[-1] + share * (1 - accepted[-1]) - 1e-12)[-1])


def equal_opportunity(groups: Mapping[str, ScoreTable], cutoff: Cutoff) -> GroupGaps:
    """The share of each group's goods that a cut-off turns away, with Jeffreys' interval.

    Without weights the test is Pearson's chi-squared.
    """
    _check(groups)
    rate = np.array([goods_rejected(one, cutoff) for one in groups.values()])
    goods = np.array([_effective_goods(one, one.index(cutoff)) for one in groups.values()])
    low, high = (betaincinv(goods * rate + 0.5, goods * (1 - rate) + 0.5, tail) for tail in TAILS)
    common = float(np.average(rate, weights=goods))
    columns = {"rate": rate, "low": np.minimum(low, rate), "high": np.maximum(high, rate)}
    frame = pd.DataFrame(columns | {"expected": common})
    return _tested(groups, frame, common * (1 - common) / goods)


def meanings(groups: Mapping[str, ScoreTable], whole: ScoreTable) -> GroupGaps:
    """Each group's bad rate, against that of all the loans in `whole` that have the same scores.

    The test is close to Mantel and Haenszel's. It errs towards finding no difference where the
    groups' scores barely overlap, since each group is then compared mostly with itself.
    """
    _check(groups)
    rows, variances, first = [], [], np.zeros(1, np.intp)
    for group in groups.values():
        expected, ratio = _expected(group, whole)
        rows.append(_against(group, expected, first))
        # Each loan might have had the other outcome, and then the weight that goes with it.
        squares = (group.good_squares + group.bad_squares / ratio) * (
            expected + (1 - expected) * ratio
        )
        variances.append(squares @ (expected * (1 - expected)) / sum(group.totals) ** 2)
    return _tested(groups, pd.concat(rows), np.array(variances))


def meaning_by_band(
    group: ScoreTable, whole: ScoreTable, bands: int = 5, *, smallest: int = SMALLEST_GROUP
) -> pd.DataFrame:
    """One group's ``rate``, ``low``, ``high`` and ``expected`` in bands of its own scores."""
    starts = band_starts(group, bands)
    loans = np.add.reduceat(group.good_counts + group.bad_counts, starts)
    starts = joined_starts(starts, loans, smallest=smallest)
    return _against(group, _expected(group, whole)[0], starts)


def _check(groups: Mapping[str, ScoreTable]) -> None:
    if len(groups) < 2:
        raise InputError("A comparison of groups needs two or more of them.")


def _effective_goods(group: ScoreTable, index: int) -> float:
    """How many unweighted goods would measure the share that policy `index` rejects as precisely.

    Weights may differ across the cut-off, so each side has its own, as in `effective_loans`.
    """
    total, sides = group.totals[0], (slice(index), slice(index, None))
    rejected, accepted = (group.goods[side].sum() for side in sides)
    below, above = (group.good_squares[side].sum() for side in sides)
    if not (rejected and accepted):
        return float(total**2 / (below + above))
    return float(total**2 / (accepted * below / rejected + rejected * above / accepted))


def _expected(group: ScoreTable, whole: ScoreTable) -> tuple[Floats, Floats]:
    """At each of the group's scores, the bad rate of `whole` and a bad's weight over a good's."""
    # Narrow bands, or a group that sits at the risky end of each would seem worse than its scores.
    bands = thinned(whole, bands=int(np.clip(whole.loans // _LOANS_A_BAND, _FEWEST_BANDS, BANDS)))
    tops, bases = bands.bad_squares * bands.goods, bands.good_squares * bands.bads
    ratios = np.divide(tops, bases, out=np.ones(len(bands)), where=bases > 0)
    place = places(bands, group.scores)
    return bad_rates(bands)[place], ratios[place]


def _against(group: ScoreTable, expected: Floats, starts: Ints) -> pd.DataFrame:
    bands = merged(group, starts)
    low, high = bad_rate_intervals(bands)
    columns = {"rate": bad_rates(bands), "low": low, "high": high}
    return pd.DataFrame(columns | {"expected": band_means(group, expected, starts)})


def _tested(groups: Mapping[str, ScoreTable], frame: pd.DataFrame, variances: Floats) -> GroupGaps:
    """Cochran's Q on the gaps from what was expected, which asks whether they are all the same."""
    frame = frame.set_axis(list(groups)).assign(loans=[one.loans for one in groups.values()])
    gap, known = (frame["rate"] - frame["expected"]).to_numpy(), variances > 0
    z = np.zeros(len(frame))
    if known.sum() < 2:
        return GroupGaps(frame.assign(z=z), 1.0)
    gap, variances = gap[known], variances[known]
    z[known] = gap / np.sqrt(variances)
    q = np.sum((gap - np.average(gap, weights=1 / variances)) ** 2 / variances)
    return GroupGaps(frame.assign(z=z), float(chdtrc(known.sum() - 1, q)))
