import numpy as np
import pandas as pd
import pytest
from lender import IS_BAD, LOANS, assert_clean, counts, load, read_counts, refused
from scipy.special import expit
from sklearn.metrics import roc_auc_score

from scoreworth import auc

LOG_ODDS = (LOANS.score - 580) / 40


@pytest.mark.parametrize(
    ("values", "kind", "direction"),
    [
        (LOANS.score, "points", "safer"),
        (1000 - LOANS.score, "points", "riskier"),
        (expit(-LOG_ODDS), "probability", "riskier"),
        (expit(LOG_ODDS), "probability", "safer"),
        (expit(-LOG_ODDS).map("{:.7%}".format), "probability", "riskier"),
        (LOG_ODDS, "log odds", "safer"),
    ],
)
def test_numeric_scores_in_either_direction(values, kind, direction, saved):
    portfolio = load(saved(LOANS.assign(score=values)))
    assert auc(portfolio.table) == pytest.approx(roc_auc_score(~IS_BAD, LOANS.score))
    assert f"read as {kind}; higher is {direction}" in portfolio.readings[-1]


@pytest.mark.parametrize(
    "safest_first",
    [
        ["A1", "A2", "A10", "B1", "G5"],
        ["A+", "A", "A-", "B", "E"],
        ["AAA", "AA+", "AA", "AA-", "A+", "BBB-", "BB", "B", "CCC", "D"],
        ["Aaa", "Aa1", "A3", "Baa1", "Ba2", "B1", "Caa1", "C"],
        ["1000+", "620-999", "600-619", "500–599", "<500"],
        ["(700, inf]", "(650, 700]", "(-inf, 650]"],
        ["Tier 1", "Tier 2", "Tier 10"],
    ],
)
def test_grades_come_in_their_true_order(safest_first, saved):
    grades = pd.qcut(-LOANS.score, len(safest_first), labels=safest_first)
    portfolio = load(saved(LOANS.assign(score=grades)))
    assert list(read_counts(portfolio)) == safest_first[::-1]
    assert read_counts(portfolio) == counts(grades)


def test_an_order_that_the_user_lists():
    order = ["Poor", "Fair", "Good", "Excellent"]
    frame = LOANS.assign(score=pd.qcut(LOANS.score, 4, labels=order).astype(str))
    refused(frame, "--score-order")
    refused(frame, "'Excellent', which score_order leaves out", score_order=order[:3])
    assert list(read_counts(load(frame, score_order=order))) == order
    assert list(read_counts(load(frame, score_order=order[::-1]))) == order
    refused(LOANS, "fits no score column", score_order=order)


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx", "a.parquet"])
def test_scores_a_trillionth_apart_stay_distinct(name, tmp_path):
    ranks = LOANS.score.rank(method="first")
    frame = LOANS.assign(score=0.5 + ranks * 1e-12)
    {"csv": frame.to_csv, "xlsx": frame.to_excel, "parquet": frame.to_parquet}[name[2:]](
        tmp_path / name
    )
    table = load(tmp_path / name).table
    assert len(table) == len(LOANS)
    assert auc(table) == pytest.approx(roc_auc_score(~IS_BAD, ranks))


def test_a_direction_that_the_data_contradict():
    refused(LOANS, "contradict.*--higher-is safer.*swapped", higher_is="riskier")
    refused(LOANS, "contradict", higher_is="safer", bad="Fully Paid")


def test_a_direction_that_the_data_cannot_settle():
    noise = LOANS.assign(score=np.random.default_rng(0).permutation(LOANS.score))
    refused(noise, "cannot settle.*--higher-is")
    assert any("better than chance" in line for line in load(noise, higher_is="safer").warnings)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (np.nan, "missing in every row"),
        (600, "constant"),
        (LOANS.score.mask(LOANS.id == 7, np.inf), "row 8.*infinite"),
        ((LOANS.score > 620) * 1, "only 0 and 1"),
        (IS_BAD * 1, "perfect copy"),
        (np.where(IS_BAD, 300, 800), "perfect copy"),
        (LOANS.status, "perfect copy"),
    ],
)
def test_columns_that_are_no_score(values, cause, saved):
    refused(saved(LOANS.assign(score=values)), cause)


@pytest.mark.parametrize("code", [9999, -1, 0, -999])
def test_placeholders(code, saved):
    path = saved(pd.concat([LOANS, LOANS[:9].assign(score=code)]))
    refused(path, f"is {code} for 9 loans.*placeholder")
    assert assert_clean(path, missing_score=code).excluded == {"missing score": 9}
    assert load(path, missing_score="none").table.loans == len(LOANS) + 9


def test_a_real_lowest_score_is_no_placeholder():
    assert load(LOANS.assign(score=pd.qcut(LOANS.score, 10, labels=False))).table.cutoff(0) == 0


def test_a_missing_second_score_drops_no_row_of_the_first(saved):
    frame = LOANS.assign(second=LOANS.score.where(LOANS.id % 3 == 0))
    portfolio = assert_clean(saved(frame), score=["score", "second"])
    assert portfolio.excluded == {} and portfolio.tables["second"].loans == 100


def with_codes(scores, codes, each=8):
    frame = LOANS.assign(score=scores)
    return pd.concat([frame, *(frame[:each].assign(score=code) for code in codes)])


@pytest.mark.parametrize(
    ("scores", "codes"),
    [
        (LOANS.score, [1111, 7777, 8888]),
        (LOANS.score, [-9999, -8888]),
        (LOANS.score, [1, 2, 3, 4, 9001, 9002, 9003]),
        (LOANS.score, [222, 950]),
        (LOANS.score // 20 * 20, [-5, 4321]),
        (expit(-LOG_ODDS), [-3, 7]),
        (LOG_ODDS, [-77.5, 55]),
    ],
)
def test_any_codes_are_found_together(scores, codes):
    frame = with_codes(scores, codes)
    refused(frame, ", ".join(f"{code} for 8 loans" for code in codes) + ", while")
    refused(frame, f"is {codes[0]} for 8 loans, while", missing_score=codes[1:])
    assert read_counts(load(frame, missing_score=codes)) == counts(scores)


SHAPES = {
    "half at the cap": lambda z: np.minimum(600 + 50 * z, 595).round(),
    "mostly 0": lambda z: np.maximum(-z, 0).round(2),
    "small counts": lambda z: np.exp(2 * z).round(),
    "lognormal odds": lambda z: np.round(30 * np.exp(1.5 * z)),
    "capped odds": lambda z: np.minimum(np.round(30 * np.exp(1.5 * z)), 999),
    "heavy tail": lambda z: np.round(1 / expit(-2 * z), 1),
    "clipped points": lambda z: np.clip(np.round(600 + 130 * z), 300, 850),
    "floored at zero": lambda z: np.maximum(np.round(50 + 40 * z), 0),
    "capped probability": lambda z: np.where(z < -2, 1, expit(-3 - z)),
    "master scale": lambda z: 3 * 2 ** np.clip(np.round(5 + 2 * z), 0, 10),
    "wide first band": lambda z: np.array([300, 580, 620, 660, 700])[np.digitize(z, [-1, 0, 1, 2])],
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("size", [150, 3000])
def test_a_skewed_or_capped_score_has_no_codes(shape, size):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        bad = rng.random(size) < 0.3
        scores = SHAPES[shape](rng.standard_normal(size) + 0.4 - 1.3 * bad)
        assert load(pd.DataFrame({"score": scores, "status": bad})).table.loans == size


def with_piles(rates, size=4000, each=200):
    """Scores from 0 to 1000, and piles of loans at some of them with their own bad rates."""
    rng = np.random.default_rng(0)
    scores = np.r_[rng.integers(0, 1001, size), np.repeat(list(rates), each)]
    risk = np.r_[expit(-scores[:size] / 250), np.repeat(list(rates.values()), each)]
    return pd.DataFrame({"score": scores, "status": rng.random(len(scores)) < risk})


@pytest.mark.parametrize(
    "rates", [{500: 0.4}, {999: 0.2}, {0: 0.15}, {1000: 0.2}, {1: 0.1, 2: 0.1, 777: 0.3}]
)
def test_a_code_among_the_scores_shows_in_its_bad_rate(rates):
    frame = with_piles(rates)
    refused(frame, " ".join(f"--missing-score={code}" for code in rates) + ", or")
    assert load(frame, missing_score=list(rates)).table.loans == (~frame.score.isin(rates)).sum()


@pytest.mark.parametrize("rates", [{500: expit(-2)}, {0: 0.85}, {1000: 0.0}])
def test_a_pile_in_line_with_its_neighbours_is_real(rates):
    assert load(with_piles(rates, each=600)).table.loans == 4600


def test_a_range_of_codes_and_a_code_among_few_grades():
    frame = with_piles({-1: 0.3})
    coded = frame.score == -1
    refused(frame.assign(score=frame.score.mask(coded, 9000 + frame.index % 50)), "9000 to 9049")
    grades = (10 - frame.score // 112).mask(coded, 0)
    refused(frame.assign(score=grades), "is 0 for 200 loans, whose bad rate")


def risks(size=4000):
    rng = np.random.default_rng(0)
    chance = expit(rng.normal(-1.7, 1.2, size)).round(4)
    return pd.DataFrame({"score": chance, "status": (rng.random(size) < chance) * 1})


def test_probabilities_among_percentages_are_refused_and_either_alone_passes(saved):
    loans = risks()
    percents = loans.assign(score=100 * loans.score)
    assert auc(load(saved(percents)).table) == pytest.approx(auc(load(saved(loans)).table))
    refused(saved(loans.mask(loans.index.to_series() % 3 == 0, percents, axis=0)), "one way")


def test_a_letter_far_from_the_rest_is_a_code_only_if_its_bad_rate_is_out_of_line(saved):
    loans = risks()
    grades = pd.qcut(loans.score, 7, labels=list("ABCDEFG")).astype(str)
    coded = loans.assign(score=grades.mask(loans.index % 8 == 0, "X"))
    refused(saved(coded), "--missing-score='X'")
    assert load(saved(coded), missing_score="X").table.labels == tuple("ABCDEFG")
    assert load(saved(loans.assign(score=grades.replace("G", "X")))).table.labels[-1] == "X"
