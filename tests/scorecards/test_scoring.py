"""scoreworth scorecard, on files that have no score."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from sklearn.metrics import roc_auc_score

import scoreworth as sw
from scoreworth.cli import main
from scoreworth.scorecards.folds import feature_warnings


@pytest.fixture
def loans():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            "ref": [f"{n:06}" for n in range(2000)],
            "debt": rng.normal(5, 1, 2000).round(3),
            "home": rng.choice(["own", "=rent, shared"], 2000),
        }
    )
    bad = rng.random(2000) < expit(frame["debt"] - 7 + (frame["home"] != "own"))
    return frame.assign(status=np.where(bad, "bad", "good"))


def run(frame, folder, features, *more, **how):
    frame.to_csv(folder / "loans.csv", index=False, **how)
    flags = [word for name in features for word in ("--features", name)]
    flags += ["--outcome", "status", "--bad", "bad", "-o", str(folder / "scored.csv")]
    return main(["scorecard", str(folder / "loans.csv"), *flags, *more])


@pytest.mark.parametrize("how", [{}, {"sep": ";", "decimal": ","}])
def test_rows_are_copied_with_points_that_the_book_can_judge(how, loans, tmp_path, capsys):
    assert run(loans, tmp_path, ["debt", "home"], **how) == 0
    scored = pd.read_csv(tmp_path / "scored.csv", dtype={"ref": str}, **how)
    points = scored.pop("scorecard_points")
    pd.testing.assert_frame_equal(scored, loans)
    good = loans["status"] == "good"
    area = roc_auc_score(good, points)
    assert area > roc_auc_score(good, -loans["debt"] - (loans["home"] != "own")) - 0.02
    assert sw.decide(sw.load_portfolio(tmp_path / "scored.yml"))["auc"] == pytest.approx(area)
    assert f"AUC of {area:.3f}" in capsys.readouterr().out


def test_points_from_noise_rank_no_better_than_chance(loans, tmp_path):
    noise = pd.DataFrame(np.random.default_rng(1).random((2000, 15))).add_prefix("x")
    assert run(loans.join(noise), tmp_path, list(noise)) == 0
    good, points = loans["status"] == "good", pd.read_csv(tmp_path / "scored.csv").scorecard_points
    assert roc_auc_score(good, points) < 0.55
    assert roc_auc_score(good, sw.fit_scorecard(noise, ~good, bins=10).score(noise)) > 0.65


def test_the_written_card_gives_the_points_of_a_row_with_no_outcome(loans, tmp_path):
    loans.loc[:99, "debt"], loans.loc[90:139, "status"] = 999, ""
    assert run(loans, tmp_path, ["debt", "home"], "--special", "debt=999") == 0
    card = pd.read_csv(tmp_path / "scored-card.csv").set_index("attribute")
    assert card.loc["(code 999)", "loans"] == 90
    bins = card[card["at_least"].notna() | card["under"].notna()]
    for row in pd.read_csv(tmp_path / "scored.csv")[90:140].itertuples():
        (debt,) = bins.index[~(bins["at_least"] > row.debt) & ~(bins["under"] <= row.debt)]
        attributes = ["(code 999)" if row.debt == 999 else debt, row.home.replace("=", "'=")]
        assert card.loc[["everyone", *attributes], "points"].sum() == row.scorecard_points


def test_a_rare_or_absent_code_gets_no_attribute_of_its_own(loans):
    loans.loc[:2, "debt"] = -1
    card = sw.fit_scorecard(loans[["debt"]], loans.status == "bad", special={"debt": [-1, 999]})
    assert len(card.points) == 5 and card.points["loans"].sum() == 2000


def test_leaks_and_protected_traits_are_named(loans, tmp_path, capsys):
    rng, bad = np.random.default_rng(2), loans["status"] == "bad"
    more = {"written_off": bad * 1, "calls": rng.normal(1.3 * bad), "Age": rng.random(2000)}
    assert run(loans.assign(**more), tmp_path, ["debt", *more]) == 0
    said = " ".join(capsys.readouterr().out.split())
    assert "does without 'written_off'" in said and "'calls' has an information value" in said
    assert "'Age' may be a protected trait" in said and "'debt'" not in said


@pytest.mark.parametrize(
    ("features", "more", "said"),
    [
        ([], [], "--features"),
        (["det"], [], "Did you mean 'debt'"),
        (["status"], [], "no usable feature"),
        (["debt"], ["--special", "999"], "a feature and a number"),
        (["debt"], ["--special", "dept=9"], "Did you mean 'debt'"),
        (["home"], ["--special", "home=9"], "holds labels"),
        (["debt"], ["--special", "debt=none"], "a feature and a number"),
        (["debt"], ["--bins", "1"], "2 or more"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(features, more, said, loans, tmp_path, capsys):
    assert run(loans, tmp_path, features, *more) == 2 and said in capsys.readouterr().err
    assert [file.name for file in tmp_path.iterdir()] == ["loans.csv"]


def test_a_fault_in_an_old_score_names_the_file_that_holds_it(loans, tmp_path, capsys):
    assert run(loans.assign(old=600), tmp_path, ["debt"], "--score", "old") == 2
    assert "loans.csv: score 'old' is constant" in capsys.readouterr().err


def test_the_few_points_of_a_coarse_card_are_not_taken_for_codes(loans, tmp_path):
    assert run(loans, tmp_path, ["home"]) == 0
    assert sw.load_portfolio(tmp_path / "scored.yml").table.loans == 2000


def test_beside_a_coarse_card_an_old_score_is_still_searched_for_codes(loans, tmp_path, capsys):
    old = 600 + loans.index % 100 - 30 * (loans["status"] == "bad")
    coded = loans.assign(old=old.where(loans.index % 10 > 0, 9999))
    assert run(coded, tmp_path, ["home"], "--score", "old") == 2
    assert "is 9999 for 200 loans" in capsys.readouterr().err
    assert run(coded, tmp_path, ["home"], "--score", "old", "--missing-score", "9999") == 0
    tables = sw.load_portfolio(tmp_path / "scored.yml").tables
    assert (tables["scorecard_points"].loans, tables["old"].loans) == (2000, 1800)


def test_a_stated_bad_rate_reweights_the_card(loans, tmp_path):
    assert run(loans, tmp_path, ["home"], "--population-bad-rate", "5%") == 0
    bad, own = loans["status"] == "bad", loans["home"] == "own"
    bads, goods = 0.05 * own[bad].mean(), 0.95 * own[~bad].mean()
    card = pd.read_csv(tmp_path / "scored-card.csv").set_index("attribute")
    assert card.loc["own", "bad_rate"] == pytest.approx(bads / (bads + goods), abs=1e-4)


def test_a_file_that_is_short_or_scored_already_is_refused(loans, tmp_path, capsys):
    scored = loans.assign(scorecard_points=600)
    for frame, said in ((loans[:30], "at least 20 rows"), (scored, "already has a column")):
        assert run(frame, tmp_path, ["debt"]) == 2 and said in capsys.readouterr().err


def test_no_file_is_overwritten(loans, tmp_path):
    (tmp_path / "scored.yml").write_text("mine")
    assert run(loans, tmp_path, ["debt"]) == 2 and (tmp_path / "scored.yml").read_text() == "mine"


def test_two_columns_of_one_name_are_refused_and_not_merged(loans, tmp_path, capsys):
    assert run(loans.rename(columns={"home": "ref"}), tmp_path, ["debt"]) == 2
    assert "several columns are called 'ref'" in capsys.readouterr().err


def test_no_text_becomes_a_formula_unremarked(loans, tmp_path, capsys):
    frame = loans.rename(columns={"debt": "@debt"}).assign(change=-loans["debt"] / 1e9)
    assert run(frame, tmp_path, ["@debt", "home"]) == 0
    assert "In '@debt', 'home', the copy holds text" in " ".join(capsys.readouterr().out.split())
    labels = pd.read_csv(tmp_path / "scored-card.csv")[["characteristic", "attribute"]].stack()
    assert {"'@debt", "'=rent, shared"} <= set(labels) and not labels.str.match("[-=+@]").any()


@pytest.mark.parametrize("tables", ["two", "one", "one, unnamed"])
def test_a_history_defines_the_bad_by_its_arrears_and_window(tables, loans, tmp_path):
    """Bads reach 60 days in month 3, and some goods do so only after the window."""
    loans = loans[:600].rename(columns={"ref": "loan_id"})
    bad = loans.pop("status") == "bad"
    worst = np.select([bad, loans.index % 7 == 0], [3, 5], 99)
    months = loans[["loan_id"]].assign(worst=worst).merge(pd.Series(range(1, 6), name="n"), "cross")
    months["dpd"] = 60 * (months["n"] >= months.pop("worst"))
    months["month"] = "2024-0" + months.pop("n").astype(str) + "-01"
    flags = ["--features", "debt", "--features", "home", "-o", str(tmp_path / "scored.csv")]
    flags += ["--bad-arrears", "60", "--outcome-months", "4"]
    if tables != "one, unnamed":
        flags += ["--id", "loan_id", "--history-month", "month", "--history-arrears", "dpd"]
    if tables == "two":
        months.to_csv(tmp_path / "months.csv", index=False)
        rows, flags = loans, [*flags, "--history", str(tmp_path / "months.csv")]
    else:
        rows = loans.merge(months).sample(frac=1, random_state=0)
        flags += ["--features", "dpd"]
    rows.to_csv(tmp_path / "loans.csv", index=False)
    assert main(["scorecard", str(tmp_path / "loans.csv"), *flags]) == 0

    card = pd.read_csv(tmp_path / "scored-card.csv").set_index("attribute")
    assert card.loc["own", "bad_rate"] == pytest.approx(bad[loans.home == "own"].mean(), abs=1e-4)
    scored = pd.read_csv(tmp_path / "scored.csv", dtype={"loan_id": str})
    assert scored["loan_id"].tolist() == rows["loan_id"].tolist()
    points = scored.groupby("loan_id")["scorecard_points"]
    assert (points.nunique() == 1).all() and (area := roc_auc_score(~bad, points.first())) > 0.7
    moved = tmp_path.rename(tmp_path.with_name(f"{tmp_path.name}-moved"))
    assert sw.decide(sw.load_portfolio(moved / "scored.yml"))["auc"] == pytest.approx(area)


def test_a_small_sample_s_high_information_value_is_no_leak():
    # Eight bads, which by luck avoid one attribute of five.
    answers = pd.DataFrame({"a": np.arange(120) % 5})
    card = sw.fit_scorecard(answers, answers.index.isin([0, 1, 2, 3, 5, 6, 10, 15]))
    assert card.information_values["a"] > 1 and not feature_warnings(card)
