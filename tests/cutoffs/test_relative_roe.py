import math

import numpy as np
import pytest

from scoreworth import Economics, InputError, ScoreTable
from scoreworth.core.binormal import Binormal
from scoreworth.cutoffs.relative_roe import (
    by_funding_rise,
    by_population_odds,
    funding_rises,
    iso_roe,
    iso_volume,
)

MODEL = Binormal(separation=1.5, odds=10.33)
TERMS = Economics.from_rates(
    loan_rate=0.12, funding_rate=0.04, lgd=0.6, equity=0.08, risk_free_rate=0.02
)


def test_contours_keep_profit_and_volume_constant():
    # Counted out for 90 goods and 10 bads, with a gain of 0.08 and a loss of 0.64.
    x = np.array([0.1, 0.2, 0.25])
    goods = 90 * (1 - x)
    assert 0.08 * goods - 0.64 * 10 * (1 - iso_roe(x, 0.5, 1.125)) == pytest.approx(3.6)
    assert goods + 10 * (1 - iso_volume(x, 0.75, 0.1)) == pytest.approx(75)


@pytest.mark.parametrize("factor", [0.4, 1, 2])
def test_new_population_odds_shift_the_cutoff_by_their_logarithm(factor):
    # The old score understates the new log odds by ln(factor), so the normal model still holds.
    truth, shift = Binormal(separation=1.5, odds=10.33 * factor), math.log(factor)
    row = by_population_odds(MODEL.table(), TERMS, [truth.odds]).iloc[0]
    assert row.cutoff == pytest.approx(math.log(8) - shift, abs=0.001)
    assert row.roe == pytest.approx(0.02 + truth.profit(math.log(8), TERMS) / 0.08)
    unmoved = truth.profit(math.log(8) + shift, TERMS)
    assert row.unmoved_roe == pytest.approx(0.02 + unmoved / 0.08, abs=2e-4)
    everyone = (0.08 * truth.odds - 0.64) / (1 + truth.odds)
    assert row.no_score_roe == pytest.approx(0.02 + max(everyone, 0) / 0.08)


@pytest.mark.parametrize("funding", [0.01, 0.04, 0.09])
def test_a_funding_rise_gives_the_closed_form_at_the_new_rate(funding):
    terms = Economics.from_rates(loan_rate=0.12, funding_rate=funding, lgd=0.6)
    cutoff = math.log((0.6 + funding) / (0.12 - funding))
    row = by_funding_rise(MODEL.table(), TERMS, [funding - 0.04]).iloc[0]
    assert row.cutoff == pytest.approx(cutoff, abs=0.001)
    assert row.roe == pytest.approx(0.02 + MODEL.profit(cutoff, terms) / 0.08)
    unmoved = MODEL.profit(math.log(8), terms)
    assert row.unmoved_roe == pytest.approx(0.02 + unmoved / 0.08, abs=2e-4)


@pytest.mark.parametrize(
    ("gain", "step"), [(0.08, 0.01), (0.15 - 0.05, 0.02), (0.36, 0.05), (0.003, 0.0005)]
)
def test_funding_rises_are_round_and_leave_some_gain(gain, step):
    rises = funding_rises(Economics(gain=gain, loss=0.5))
    assert rises == pytest.approx(step * np.arange(5))


def test_impossible_changes_are_refused():
    table = ScoreTable.from_counts([0, 1], [10, 80], [5, 5], higher_is="safer")
    with pytest.raises(InputError, match="Population odds must be above 0"):
        by_population_odds(table, TERMS, [-1])
    for rise in (0.09, -0.7):
        with pytest.raises(InputError, match="less than the gain"):
            by_funding_rise(table, TERMS, [rise])
