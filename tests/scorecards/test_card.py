import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import expit

import scoreworth as sw

PER_LOG_ODDS = 20 / np.log(2)


@pytest.fixture(scope="module")
def loans():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {"income": rng.lognormal(10, 0.5, 6000), "home": rng.choice(["own", "rent"], 6000)}
    )
    log_odds = 1 + np.log(frame.income) - 10 + 0.7 * (frame.home == "own")
    frame.loc[:299, "income"] = np.nan
    return frame, (rng.random(6000) > expit(log_odds)).to_numpy()


def test_points_are_a_weighted_logistic_regression_on_fifths(loans):
    frame, bad = loans
    weight = np.where(bad, 1.0, 3.0)
    bands = pd.qcut(frame.income, 5, labels=False).fillna(5).astype(str)
    design = sm.add_constant(pd.get_dummies(frame.assign(income=bands), drop_first=True) * 1.0)
    fit = sm.GLM(1.0 * ~bad, design, sm.families.Binomial(), var_weights=weight).fit()
    expected = 600 + PER_LOG_ODDS * (design @ fit.params - np.log(50))
    card = sw.fit_scorecard(frame, bad, weight=weight)
    # Three figures are each rounded to a whole point.
    assert card.score(frame) == pytest.approx(expected.to_numpy(), abs=1.6)
    assert card.points.loans.tolist()[:6] == [1140] * 5 + [300]


def test_weights_of_evidence_and_information_values_by_hand():
    frame = pd.DataFrame({"home": ["own"] * 100 + ["rent"] * 100, "job": ["a", "b"] * 100})
    card = sw.fit_scorecard(frame, [1] * 10 + [0] * 90 + [1] * 30 + [0] * 70)
    evidence = np.log([9 / 4, 7 / 3 / 4])
    assert card.points.weight_of_evidence.tolist() == pytest.approx([*evidence, 0, 0])
    value = (90 / 160 - 10 / 40) * (evidence[0] - evidence[1])
    assert card.information_values == pytest.approx({"home": value, "job": 0})


def test_a_score_is_the_base_plus_the_table_whatever_the_order_or_types(loans):
    card = sw.fit_scorecard(*loans)
    points = card.points.set_index("attribute").points
    new = pd.DataFrame({"id": 1, "home": ["rent", "own"], "income": pd.array([1, None], "Int64")})
    expected = [points.iloc[0] + points["rent"], points["(missing)"] + points["own"]]
    assert (card.score(new.set_axis([7, 7])) - card.base).tolist() == expected


def test_an_unseen_answer_is_refused_unless_it_may_score_nothing(loans):
    card = sw.fit_scorecard(*loans)
    for home, said in (("boat", "'boat'"), (None, "a blank")):
        new = pd.DataFrame({"income": [1.0], "home": [home]})
        with pytest.raises(sw.InputError, match=f"{said} in 'home'"):
            card.score(new)
        assert card.score(new, allow_unseen=True) == card.base + card.points.points[0]


def test_no_attribute_rests_on_a_few_loans(loans):
    frame, bad = loans[0][297:360].copy(), loans[1][297:360]
    frame.iloc[5, 1] = "boat"
    card = sw.fit_scorecard(frame, bad, bins=20)
    assert card.points.loans.min() >= 10 and card.points.loans.sum() == 2 * 63
    assert card.points.attribute.str.contains(r" or \((?:missing|other)\)").sum() == 2
    assert len(card.score(frame)) == 63


def test_a_leak_and_a_constant_are_left_out_and_named(loans):
    frame, bad = loans
    card = sw.fit_scorecard(frame.assign(lost=100 * bad, same=1), bad)
    assert list(card.left_out) == ["lost", "same"] and "'lost'" in repr(card)


def test_a_portfolio_of_counts_gives_the_card_of_its_loans():
    frame = pd.DataFrame({"s": [1, 2], "g": [80, 190], "b": [20, 10], "home": ["rent", "own"]})
    named = {"score": "s", "good_count": "g", "bad_count": "b"}
    card = sw.fit_scorecard(sw.load_portfolio(frame, features=["home"], **named))
    homes = pd.DataFrame({"home": np.repeat(["rent", "own"], [100, 200])})
    single = sw.fit_scorecard(homes, np.repeat([0, 1, 0, 1], [80, 20, 190, 10]))
    pd.testing.assert_frame_equal(card.points, single.points)
    assert card.base == single.base
    assert sw.fit_scorecard(sw.load_portfolio(frame, **named)).missing == ("features",)


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda f, b: sw.fit_scorecard(f), "with is_bad"),
        (lambda f, b: sw.fit_scorecard(f, b[1:]), "6,000 rows"),
        (lambda f, b: sw.fit_scorecard(f, 2 * b), "is_bad must be"),
        (lambda f, b: sw.fit_scorecard(f, 0 * b), "both goods and bads"),
        (lambda f, b: sw.fit_scorecard(f[::-1], pd.Series(b)), "another index"),
        (lambda f, b: sw.fit_scorecard(f, b, bins=1), "2 or more"),
        (lambda f, b: sw.fit_scorecard(f[[]].assign(a=1), b), "no usable feature"),
        (lambda f, b: sw.fit_scorecard(f[["home", "home"]], b), "several columns"),
        (lambda f, b: sw.fit_scorecard(f.assign(a=pd.Timestamp(0)), b), "holds times"),
        (lambda f, b: sw.fit_scorecard(f, b).score(f[["home"]]), "needs 'income'"),
        (lambda f, b: sw.fit_scorecard(f, b).score(f.assign(income="low")), "holds labels"),
    ],
)
def test_bad_input_is_named(loans, call, said):
    with pytest.raises(sw.InputError, match=said):
        call(*loans)


def test_the_german_credit_terms_have_their_published_evidence():
    """PDtoolkit's README. With so many copies the shrinking vanishes, and points are evidence."""
    counts = 50 * np.array([78, 264, 328, 30, 9, 80, 171, 40])
    terms = pd.DataFrame({"term": np.repeat([0, 1, 2, 3] * 2, counts)})
    card = sw.fit_scorecard(terms, np.repeat([0, 1], [35_000, 15_000]))
    printed = np.array([1.3121863890, 0.3466246081, -0.1959478085, -1.1349799328])
    assert card.points.weight_of_evidence.to_numpy() == pytest.approx(printed)
    assert card.information_values["term"] == pytest.approx(0.26770659621)
    assert card.points.points.tolist() == np.rint(PER_LOG_ODDS * printed).tolist()
    assert card.base == round(600 + 20 * np.log2(7 / 3 / 50))
    assert card.points.attribute.tolist() == ["0", "1", "2", "3 or more"]
