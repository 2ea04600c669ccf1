"""The three strategies, on tables small enough to work by hand."""

import numpy as np
import pytest

from scoreworth import Economics, ScoreTable
from scoreworth._released.ageing import is_outdated, one_cutoff_fits
from scoreworth.ageing.responses import (
    follow,
    totals,
    within_bad_rate,
)
from scoreworth.ageing.vintages import Vintages
from scoreworth.core.binormal import Binormal

TERMS = Economics(gain=1, loss=4)


def grades(*bads):
    """A hundred applicants in each grade, which pays with 20 bads or fewer."""
    scores = range(4 - len(bads), 4)
    return ScoreTable.from_counts(scores, [100 - n for n in bads], bads, higher_is="safer")


NEW, OLD = grades(30, 12, 3), grades(18, 17, 7)


def test_with_hindsight_each_period_chooses_for_itself():
    rows = follow(Vintages.yearly([NEW, OLD]), TERMS, hindsight=True).set_index("strategy")
    assert rows.cutoff.to_dict() == {"reoptimise": 1, "hold_cutoff": 2, "hold_bad_rate": 3}
    assert (300 * rows.profit).tolist() == pytest.approx([10 + 15 + 65, 15 + 65, 65])


def test_one_cutoff_fits_when_the_mix_moves_but_not_when_the_bad_rates_do():
    def year(loans, rates):
        bads = np.multiply(loans, rates)
        return ScoreTable.from_counts([1, 2, 3], loans - bads, bads, higher_is="safer")

    first = year([5000] * 3, [0.3, 0.12, 0.03])
    others = year([12_000, 2000, 1000], [0.3, 0.12, 0.03]), year([5000] * 3, [0.4, 0.3, 0.03])
    fits = [one_cutoff_fits(Vintages.yearly([first, other]), TERMS) for other in others]
    assert fits == [True, False]


def test_walking_forward_waits_for_the_outcomes():
    rows = follow(Vintages.yearly([NEW, OLD, OLD, OLD]), TERMS, hindsight=False)
    chosen = rows[rows.strategy == "reoptimise"]
    # Year 3 opens with only year 1 known, and year 4 is the first to learn of the decay.
    assert dict(zip(chosen.period, chosen.cutoff, strict=True)) == {"3": 2, "4": 1}
    summed = totals(rows)
    assert (600 * summed.lead).tolist() == pytest.approx([10, 0, -15])
    assert 600 * summed.high["reoptimise"] == pytest.approx(10 + 1.96 * (82 + 16 * 19) ** 0.5)


def test_two_years_leave_nothing_to_walk_through():
    assert totals(follow(Vintages.yearly([NEW, OLD]), TERMS, hindsight=False)).empty


def test_accepting_everyone_carries_over_to_scores_not_seen_before():
    rows = follow(Vintages.yearly([grades(9, 3), NEW]), TERMS, hindsight=True)
    assert rows.set_index("strategy").approval_rate["hold_cutoff"] == 1


@pytest.mark.parametrize(
    ("ceiling", "index"), [(0.15, 0), (0.075, 1), (0.07, 2), (0.02, 3), (None, 3)]
)
def test_the_loosest_policy_within_a_bad_rate(ceiling, index):
    assert within_bad_rate(NEW, ceiling) == index


@pytest.mark.parametrize(
    ("separation", "error", "shares"),
    [(1.2, 0, (0, 0.05)), (0.01, 0, (0, 0.1)), (1.2, 0.8, (0.9, 1))],
)
def test_only_a_wrong_cutoff_is_called_outdated(separation, error, shares):
    rng, score = np.random.default_rng(0), Binormal(separation=separation, odds=4)
    tables = [ScoreTable.from_arrays(*score.sample(5000, rng), None, "safer") for _ in range(200)]
    called = np.mean([is_outdated(one, one.index(np.log(4) + error), TERMS) for one in tables])
    assert shares[0] <= called <= shares[1]
