"""Counts and weights."""

import numpy as np
import pandas as pd
import pytest
from lender import IS_BAD, LOANS, load, refused

from scoreworth import decide, load_portfolio

BANDED = LOANS.assign(score=LOANS.score // 40 * 40)
COUNTED = {"outcome": None, "good_count": "Fully Paid", "bad_count": "Charged Off"}
OF_THE_FILE = {"rows_read", "rows_used", "excluded", "readings", "assumed", "data_sha256"}


def figures(portfolio):
    return {key: value for key, value in decide(portfolio).items() if key not in OF_THE_FILE}


def test_a_banded_table_gives_the_result_of_its_loans(saved):
    table = pd.crosstab(BANDED.score, BANDED.status, margins=True, margins_name="Total")
    portfolio = load(saved(table.replace(0, "").reset_index()), **COUNTED)
    found = figures(portfolio)
    assert found["warnings"].pop(1).startswith("Read an empty count as 0")
    assert found == figures(load(BANDED))
    assert portfolio.excluded == {"totals row": 1}


def test_frequency_weights_give_the_result_of_repeated_rows():
    grouped = BANDED.groupby(["score", "status"]).size().reset_index(name="n")
    assert figures(load(grouped, weight="n", weight_kind="frequency")) == figures(load(BANDED))


def test_sampling_weights_move_the_estimates_but_are_not_extra_loans():
    plain, heavy = decide(load(BANDED)), decide(load(BANDED.assign(w=64), weight="w"))
    assert heavy["loans"] == len(LOANS)
    for name in ("auc", "profit_per_applicant", "cutoff"):
        assert heavy["intervals"][name] == pytest.approx(plain["intervals"][name])
    weighted = load(BANDED.assign(w=np.where(IS_BAD, 1, 5)), weight="w")
    assert weighted.table.odds == pytest.approx(5 * (~IS_BAD).sum() / IS_BAD.sum())


def test_a_population_bad_rate_is_the_same_as_weighting_the_bads():
    share = IS_BAD.mean()
    weights = np.where(IS_BAD, 0.05 / share, 0.95 / (1 - share))
    one = decide(load(BANDED, population_bad_rate="5%"))
    other = decide(load(BANDED.assign(w=weights), weight="w"))
    assert one["accept_all"]["bad_rate"] == pytest.approx(0.05)
    for key in ("cutoff", "approval_rate", "bad_rate", "profit_per_applicant"):
        assert one["recommended"][key] == pytest.approx(other["recommended"][key])


def test_unusable_weights():
    refused(LOANS.assign(w=[-1] + [1] * 299), "cannot be negative", weight="w")
    refused(LOANS.assign(w=1.5), "must be whole", weight="w", weight_kind="frequency")
    portfolio = load(LOANS.assign(w=[0, np.nan] + [1] * 298), weight="w")
    assert portfolio.excluded == {"missing weight": 1, "zero weight": 1}


def test_an_unknown_count_is_refused(saved):
    table = pd.DataFrame({"score": [1, 2, 3], "goods": [10, 40, 90], "bads": [9, "#N/A", 2]})
    named = {"outcome": None, "good_count": "goods", "bad_count": "bads"}
    refused(saved(table), "'bads' has '#N/A' in row 3, but every count must be known", **named)


def test_an_empty_count_is_zero_with_a_warning(saved):
    path = saved("band,goods,bads\n500,40,60\n600,300,50\n700,500,\n")
    portfolio = load_portfolio(path, score="band", good_count="goods", bad_count="bads")
    assert list(portfolio.table.bads) == [60, 50, 0]
    assert any("empty count as 0 in 1 row" in warning for warning in portfolio.warnings)


def test_took_up_among_rejected_applications_names_accepted():
    loans = LOANS.assign(offered=LOANS.score > 580, took=np.where(LOANS.score > 580, "yes", ""))
    refused(loans, "'took' has nothing .* as accepted", took_up="took")
    assert load(loans, took_up="took", accepted="offered").rows_used == loans.offered.sum()


def test_periods_are_not_labels_when_ages_are_needed():
    loans = LOANS.assign(wave=np.where(LOANS.index % 2, "early", "late"))
    assert "period" in load(loans, issued="wave").loans
    for setting in ({"outcome_months": 12}, {"as_of": "2020-12-31"}, {"default_lag": 0}):
        refused(loans, "'wave'.* date", issued="wave", **setting)


def test_a_cutoff_stays_with_its_score(saved):
    saved(LOANS.assign(other=LOANS.score + 30))
    described = saved(
        "data: loans.csv\nscore: score\noutcome: status\ncurrent_cutoff: 600", "a.yml"
    )
    moved = load_portfolio(described, score=["other", "score"])
    assert moved.current_cutoff is None
    assert "current_cutoff" not in moved.settings
    assert any("is not used for 'other'" in warning for warning in moved.warnings)
    assert load_portfolio(described, score=["SCORE", "other"]).current_cutoff == 600
    assert load_portfolio(described, score="other", current_cutoff=630).current_cutoff == 630
