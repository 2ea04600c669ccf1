"""A large file keeps identical rows once. Here "large" is made small, and nothing may change."""

import gc
import weakref

import numpy as np
import pandas as pd
import pytest
from lender import counts, load, read_counts, refused

from scoreworth import decide, load_portfolio
from scoreworth.cli import main
from scoreworth.reading import limits
from scoreworth.reading.files import collecting

SIZE = 12_000
rng = np.random.default_rng(4)
BAD = rng.random(SIZE) < 0.2
LOANS = pd.DataFrame(
    {
        "score": np.where(
            rng.random(SIZE) < 0.05, np.nan, 600 + 20 * rng.integers(0, 9, SIZE) - 40 * BAD
        ),
        "status": np.where(
            rng.random(SIZE) < 0.03, "Current", np.where(BAD, "Charged Off", "Fully Paid")
        ),
        "row": rng.choice(["north", "south"], SIZE),
        "repeats": rng.choice([1, 2.5], SIZE),
    }
)
NAMED = {"bad": "Charged Off", "good": "Fully Paid", "segment": "row", "weight": "repeats"}


@pytest.fixture
def shrink(monkeypatch):
    def apply():
        monkeypatch.setattr(collecting, "BATCH_ROWS", 2000)
        monkeypatch.setattr(limits, "MEGABYTE", 2**14)

    return apply


@pytest.mark.parametrize("name", ["loans.csv", "loans.parquet", "semicolons.csv"])
def test_merging_rows_changes_no_result(name, tmp_path, shrink):
    path = tmp_path / name
    if name.endswith("parquet"):
        LOANS.astype({"row": "category"}).to_parquet(path, row_group_size=1500)
    else:
        LOANS.to_csv(path, index=False, na_rep="NA", sep=";" if "semi" in name else ",")
    whole = load(path, **NAMED)
    shrink()
    merged = load(path, **NAMED)
    assert len(merged.loans) < 200 < SIZE == len(whole.loans) == merged.rows_read
    assert decide(merged) == decide(whole)


def test_a_totals_row_and_an_untidy_score_survive_merging(saved, shrink):
    shrink()
    done = LOANS[LOANS.score.notna() & (LOANS.status != "Current")]
    typed = done[["score", "status"]].astype({"score": object})
    typed.iloc[9000, 0] = f"{typed.iloc[9000, 0]:.0f} points"
    portfolio = load(saved(typed.to_csv(index=False) + "Total,\n"))
    assert read_counts(portfolio) == counts(done.score, done.status == "Charged Off")
    assert portfolio.excluded == {"totals row": 1} and len(portfolio.loans) < 50


def test_a_fault_in_merged_rows_names_its_first_row_and_counts_the_rest(saved, shrink):
    shrink()
    typed = LOANS.astype({"score": object})
    typed.loc[[7000, 7001, 11_000], "score"] = "6o0"
    refused(saved(typed), r"'6o0' in row 7,002 \(and 2 more\)", **NAMED)


def test_rows_that_seldom_repeat_are_kept_as_they_are(saved, shrink):
    shrink()
    scores = 600 - 40 * BAD + 30 * np.random.default_rng(5).standard_normal(SIZE)
    portfolio = load(saved(pd.DataFrame({"score": scores, "status": BAD * 1})))
    assert read_counts(portfolio) == counts(scores, BAD) and len(portfolio.loans) == SIZE


def test_a_long_read_shows_progress(saved, shrink, monkeypatch, capsys):
    shrink()
    monkeypatch.setattr(collecting, "_QUIET_SECONDS", -1)
    flags = ["--score", "score", "--outcome", "status", "--bad", "Charged Off"]
    assert main(["cutoff", str(saved(LOANS)), *flags, "--good", "Fully Paid"]) == 0
    assert f"Reading row {SIZE + 1:,}" in capsys.readouterr().err


def test_a_portfolio_of_counts_frees_its_memory_as_soon_as_it_is_dropped():
    gc.disable()
    try:
        portfolio = load_portfolio(
            LOANS.assign(status=BAD), score="score", outcome="status", bad=True
        )
        decide(portfolio)
        table = weakref.ref(portfolio.table)
        del portfolio
        assert table() is None
    finally:
        gc.enable()
