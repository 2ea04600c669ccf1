import numpy as np
import pandas as pd
import pytest

from scoreworth import load_portfolio
from scoreworth.errors import InputError
from scoreworth.scorecards.binning import MISSING, OTHER, binned
from scoreworth.scorecards.characteristics import characteristics


def loans(size=3000, seed=0):
    rng = np.random.default_rng(seed)
    bad = rng.random(size) < 0.15
    points = np.round(600 + 40 * (rng.standard_normal(size) - bad))
    return pd.DataFrame({"points": points, "y": bad.astype(int), "x": rng.random(size)})


def found(frame, features, **settings):
    named = {"score": "points", "higher_is": "safer", "outcome": "y", "bad": 1} | settings
    return characteristics(load_portfolio(frame, features=features, **named))


def test_numbers_fall_in_the_quartiles_that_pandas_finds():
    column = loans()["x"]
    codes, _ = binned(column, np.ones(len(column)))
    assert (codes == pd.qcut(column, 4, labels=False)).all()


def test_a_heavy_value_is_not_split_and_missing_is_an_attribute():
    codes, labels = binned(pd.Series([0] * 6 + [1, 2, 3, 40_000, np.nan]), np.ones(11), bins=3)
    assert labels == ("under 1", "1 to under 3", "3 or more", MISSING)
    assert codes.tolist() == [0] * 6 + [1, 1, 2, 2, 3]


def test_a_weight_acts_as_repeated_rows():
    column, times = loans(200)["x"], np.arange(200) % 5 + 1
    codes, labels = binned(column, times.astype(float))
    repeated, same = binned(column.repeat(times), np.ones(times.sum()))
    assert labels == same and (codes.repeat(times) == repeated).all()


def test_close_edges_get_different_labels():
    _, labels = binned(pd.Series(1 + np.arange(100) * 1e-9), np.ones(100))
    assert len(set(labels)) == 4


def test_rare_labels_are_pooled():
    column = pd.Series(["rent"] * 60 + ["own"] * 38 + ["boat", "van", None], dtype="category")
    codes, labels = binned(column, np.ones(101))
    assert labels == ("own", "rent", OTHER, MISSING)
    assert np.bincount(codes).tolist() == [38, 60, 2, 1]


def test_one_bin_is_refused():
    with pytest.raises(InputError, match="2 or more"):
        binned(pd.Series([1.0, 2.0]), np.ones(2), bins=1)


def test_features_that_record_the_outcome_are_left_out():
    frame = loans()
    frame["copy"] = frame.y + frame.x / 2
    frame["recoveries"] = np.where((frame.y == 1) & (frame.x < 0.2), frame.x, 0)
    frame["written_off"] = np.where((frame.y == 1) & (frame.x < 0.5), 1, np.nan)
    frame["cash"], frame["lent"], frame["flat"] = 100 * frame.x, 90, 1
    frame["strong"] = np.random.default_rng(1).standard_normal(len(frame)) - 1.5 * frame.y
    names = ["copy", "recoveries", "written_off", "cash", "flat", "strong", "x"]
    result = found(frame, names, repaid="cash", amount="lent")
    assert result.names == ("strong", "x") and result.codes.shape == (3000, 2)
    assert "almost perfectly" in result.left_out["copy"]
    assert "only on bad loans" in result.left_out["recoveries"]
    assert "only on bad loans" in result.left_out["written_off"]
    assert "repaid column" in result.left_out["cash"]
    assert "does not divide" in result.left_out["flat"]


@pytest.mark.parametrize("seed", range(5))
def test_noise_in_a_small_sample_is_not_taken_for_a_leak(seed):
    assert found(loans(100, seed), ["x"]).names == ("x",)


def test_loans_with_no_outcome_are_not_used():
    portfolio = load_portfolio("instalments")
    result, frame = characteristics(portfolio), portfolio.loans
    assert (result.rows == frame["bad"].notna()).all() and not result.left_out
    assert result.count.sum() == portfolio.table.loans
    assert result.count @ result.bad == portfolio.table.bad_counts.sum()


def test_the_counts_of_a_banded_table_are_kept():
    frame = pd.DataFrame({"s": [1, 2], "g": [80, 190], "b": [20, 10], "home": ["rent", "own"]})
    portfolio = load_portfolio(frame, score="s", good_count="g", bad_count="b", features=["home"])
    result = characteristics(portfolio)
    assert result.sizes == (2,)
    assert np.bincount(result.codes[:, 0], result.count * result.bad).tolist() == [10, 20]


def test_no_features_give_no_characteristics():
    result = found(loans(), None)
    assert result.names == () and result.codes.shape == (3000, 0)
