"""Censored regression and the checks on realised profit, against SciPy and simulated truth."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from scoreworth import InputError
from scoreworth.value.acceptance import ranked_profit
from scoreworth.value.buckley_james import buckley_james, least_squares
from scoreworth.value.profit_checks import censored_fits, profit_by_band, ranking_lead


def censored(size, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.standard_normal(size)
    whole, limit = 2 + 1.5 * x + rng.standard_normal(size), rng.normal(2.5, 2, size)
    return pd.DataFrame({"x": x}), np.minimum(whole, limit), whole > limit


def test_buckley_james_finds_the_line_that_the_short_cuts_miss():
    fits = censored_fits(*censored(20_000), np.ones(20_000), room=np.inf)
    assert list(fits.loc["buckley_james"]) == pytest.approx([2, 1.5, True], abs=0.03)
    assert (fits.loc[["face_value", "finished"], ["mean", "x"]] < [1.8, 1.42]).all(axis=None)


@pytest.mark.parametrize(("room", "mean"), [(1.0, 6.5), (0.9, np.nan)])
def test_a_fit_that_the_live_loans_cannot_reach_is_withheld(room, mean):
    # The live loan is filled in with 8, which adds 1 to the mean of the four.
    fits = censored_fits(pd.DataFrame(index=range(4)), [2, 6, 10, 4], [0, 0, 0, 1], [1] * 4, room)
    assert list(fits["mean"]) == pytest.approx([5.5, 6, mean], nan_ok=True)


def test_with_no_predictor_it_is_the_kaplan_meier_mean():
    x, seen, hidden = censored(200)
    seen = seen.round(1)
    hidden[seen == seen.max()] = False
    curve = stats.ecdf(stats.CensoredData.right_censored(seen, hidden)).cdf
    mean = np.diff(curve.probabilities, prepend=0) @ curve.quantiles
    assert buckley_james(x[[]], seen, hidden, np.ones(200)).mean == pytest.approx(mean)


def test_weights_are_repeated_rows():
    (x, seen, hidden), weight = censored(300), np.tile([1, 2, 3], 100)
    rows = np.repeat(np.arange(300), weight)
    one = buckley_james(x, seen, hidden, weight)
    other = buckley_james(x.iloc[rows], seen[rows], hidden[rows], np.ones(600))
    assert (one.mean, *one.slopes) == pytest.approx((other.mean, *other.slopes), abs=1e-3)
    slope = np.polyfit(x["x"].iloc[rows], seen[rows], 1)[0]
    assert least_squares(x, seen, weight).slopes["x"] == pytest.approx(slope)


def test_a_useless_column_is_named():
    x, seen, hidden = censored(50)
    for extra in (0.1, 2 * x["x"] + 1, np.nan):
        with pytest.raises(InputError, match="'extra'"):
            buckley_james(x.assign(extra=extra), seen, hidden, np.arange(1, 51) / 7)
    with pytest.raises(InputError, match="Every response is censored"):
        buckley_james(x, seen, np.ones(50), np.ones(50))


def test_a_bands_interval_is_that_of_its_mean():
    realised, count = np.array([0.1, -0.5, 0.2, 0.3]), np.array([3.0, 1, 2, 1])
    found = profit_by_band(realised / 2, realised, np.array([4, 4, 4, 7]), 100 * count, count)
    loans = np.repeat(realised[:3], [3, 1, 2])
    mean, error = loans.mean(), 1.96 * stats.sem(loans)
    assert list(found.loc[4]) == pytest.approx([6, mean / 2, mean, mean - error, mean + error])
    assert np.isnan(found.loc[7, "low"])


def test_the_lead_of_a_ranking_and_its_spread():
    rng = np.random.default_rng(0)
    first, second = rng.standard_normal((2, 400)).round(1)
    money, payoffs = rng.uniform(1, 5, 400), 3 + 0.1 * first + rng.standard_normal((500, 400))
    leads = np.array(
        [ranking_lead(first, second, p, money, np.ones(400), share=0.4) for p in payoffs]
    )
    one, other = (ranked_profit(merit, payoffs[0], money, 0.4) for merit in (first, second))
    assert leads[0, 0] == pytest.approx(one - other)
    assert np.mean(leads[:, 2] - leads[:, 0]) == pytest.approx(1.96 * leads[:, 0].std(), rel=0.1)
