import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from scoreworth import Economics, InputError, ScoreTable, load_portfolio
from scoreworth.core.binormal import Binormal
from scoreworth.core.cutoff import profits
from scoreworth.rejects import inference as rejects
from scoreworth.rejects.study import applicants

TERMS = Economics(gain=0.08, loss=0.64)
# The chapter's example, small enough to work by hand.
GRADES = ScoreTable.from_counts([1, 2, 3, 4], [16, 120, 272, 492], [24, 40, 28, 8])
MODEL = Binormal(separation=1.2, odds=9)


def overlapping():
    """Twenty booked loans, and four rejects: two below them and two among them."""
    booked = ScoreTable.from_counts([2, 3], [7, 9], [3, 1], higher_is="safer")
    return rejects.Applicants(
        booked=booked, scores=np.array([1.0, 2, 3]), rejected=np.array([2.0, 1, 1]), unscored=1
    )


def test_shares_by_hand():
    seen = overlapping()
    assert (seen.rejected_share, seen.overlap, seen.unscored_share) == (4 / 24, 0.5, 0.2)
    assert seen.bad_rate_bounds == (4 / 25, 9 / 25)


def test_bounds_are_the_extremes_over_every_possible_outcome():
    scores = [2] * 10 + [3] * 10 + [1, 1, 2, 3]
    known = [1] * 3 + [0] * 7 + [1] + [0] * 9
    possible = [
        profits(ScoreTable.from_arrays(scores, [*known, *unknown], higher_is="safer"), TERMS)
        for unknown in itertools.product([0, 1], repeat=4)
    ]
    tables = rejects.completions(overlapping())
    assert profits(tables["all_bad"], TERMS) == pytest.approx(np.min(possible, axis=0))
    assert profits(tables["all_good"], TERMS) == pytest.approx(np.max(possible, axis=0))


def test_choices_by_hand():
    seen = rejects.hidden(GRADES, 3)
    tables = rejects.completions(seen)
    # One grade fixes no line.
    assert list(tables) == ["all_good", "all_bad"]
    found = rejects.choices(seen, tables, TERMS)
    assert found.policy.tolist() == [3, 0, 3]
    assert found.profit_per_applicant.tolist() == pytest.approx([0.03424, 0.07424, 0.03424])
    assert found.approval_rate.tolist() == [0.5, 1, 0.5]
    assert found.rejects_accepted.tolist() == [0, 1, 0]
    assert found.bad_rate.tolist() == pytest.approx([0.016, 0.008, 0.508])


def test_two_grades_fix_the_line():
    # The odds of 492 / 8 and 272 / 28 fall by the same factor at each further grade.
    odds = 272 / 28 / (492 / 8 / (272 / 28)) ** np.array([2, 1])
    tables = rejects.completions(rejects.hidden(GRADES, 2))
    assert tables["extrapolated"].bads == pytest.approx([*([40, 160] / (1 + odds)), 28, 8])
    assert tables["doubled"].bads[:2] == pytest.approx([40, 160] / (1 + odds / 2))


@pytest.mark.parametrize("is_probability", [False, True])
def test_extrapolation_recovers_a_true_straight_line(is_probability):
    truth = MODEL.table(step=0.01)
    index = truth.index(3.0)
    if is_probability:
        truth = ScoreTable.from_counts(expit(-truth.scores), truth.goods, truth.bads)
    seen = rejects.hidden(truth, index)
    tables = rejects.completions(seen, is_probability=is_probability)
    assert profits(tables["extrapolated"], TERMS) == pytest.approx(profits(truth, TERMS), abs=1e-5)
    found = rejects.choices(seen, tables, TERMS)
    best = found.profit_per_applicant["extrapolated"]
    assert best == pytest.approx(MODEL.profit(np.log(8), TERMS), abs=1e-5)
    assert found.policy["booked"] == index


def test_extrapolation_interval_is_as_wide_as_the_spread_between_samples():
    rng = np.random.default_rng(0)

    def sample():
        score, bad = MODEL.sample(20_000, rng)
        table = ScoreTable.from_arrays(score.round(1), bad)
        return rejects.hidden(table, table.index(2.0))

    def estimate(seen):
        return rejects.choices(seen, rejects.completions(seen), TERMS).reject_bad_rate.extrapolated

    spread = np.std([estimate(sample()) for _ in range(80)])
    seen = sample()
    low, high = rejects.extrapolation_interval(seen, seed=0)
    assert low < estimate(seen) < high
    assert high - low == pytest.approx(2 * 1.96 * spread, rel=0.25)


@pytest.mark.parametrize(("wanted", "index"), [(3, 2), (None, 3), (1, 3), (2, 3), (9, 3)])
def test_earlier_policy_falls_back_to_about_60_per_cent(wanted, index):
    # The cut-offs 1, 2, 3 and 4 approve 100%, 96%, 80% and 50%.
    assert rejects.earlier_policy(GRADES, wanted) == index


def test_nothing_can_be_hidden_if_only_the_riskiest_score_has_bads():
    table = ScoreTable.from_counts([1, 2], [50, 50], [20, 0])
    assert rejects.earlier_policy(table) is None
    with pytest.raises(InputError, match="goods and bads"):
        rejects.hidden(table, 1)


def test_no_interval_without_a_line():
    with pytest.raises(InputError, match="No line"):
        rejects.extrapolation_interval(rejects.hidden(GRADES, 3), seed=0)


def portfolio(**settings):
    rows = [
        *[(600, "bad", 1, 1), (600, "good", 1, 3), (650, "bad", 1, 1), (650, "good", 1, 5)],
        *[(650, "current", 1, 10), (550, None, 0, 4), (600, None, 0, 2), (None, None, 0, 2)],
    ]
    frame = pd.DataFrame(rows, columns=["points", "status", "booked", "weight"])
    frame = frame if settings else frame[frame.booked == 1]
    read = {"score": "points", "outcome": "status", "bad": "bad", "good": "good"}
    return load_portfolio(frame, higher_is="safer", weight="weight", **read, **settings)


def test_rejects_keep_their_weighted_share_when_open_loans_are_left_out():
    # Half of the accepted weight is still open, so each reject counts for half.
    seen = applicants(portfolio(accepted="booked"))
    assert (seen.scores.tolist(), seen.rejected.tolist(), seen.unscored) == ([550, 600], [2, 1], 1)
    assert seen.rejected_share == pytest.approx(6 / 26)


def test_no_applicants_without_the_column():
    assert applicants(portfolio()) is None
