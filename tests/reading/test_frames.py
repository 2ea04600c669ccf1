"""Counting inside real engines gives what counting in memory gives."""

import os
import shutil
import sys
import warnings
from contextlib import ExitStack
from functools import partial

import live_books
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from scoreworth import InputError, ScoreTable, advise, banded_counts, decide, load_portfolio

SUMS = ("scores", "goods", "bads", "good_counts", "bad_counts", "good_squares", "bad_squares")
SIZE, ODD_NAME = 4000, 'risk.v2 (it\'s "new"); --'
rng = np.random.default_rng(0)
BAD = rng.random(SIZE) < 0.2
SIGNAL = rng.standard_normal(SIZE) - 1.2 * BAD


def gaps(values, share=0.03):
    return pd.Series(values).mask(rng.random(SIZE) < share)


LOANS = pd.DataFrame(
    {
        "points": gaps(np.round(600 + 10 * SIGNAL)),
        ODD_NAME: gaps(1 / (1 + np.exp(SIGNAL + 1.5))),
        "grade": gaps(pd.qcut(-SIGNAL, 5, labels=list("ABCDE")).astype(str)),
        "status": gaps(np.where(rng.random(SIZE) < 0.05, "Current", np.where(BAD, "Bad", "Good"))),
        "flag": BAD,
        "w": gaps(np.where(rng.random(SIZE) < 0.01, 0, rng.uniform(0.5, 4, SIZE))),
        "n": rng.integers(1, 4, SIZE),
        "day": gaps(pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, 1090, SIZE), "D")),
        "branch": gaps(rng.choice(["north", "south"], SIZE)),
    }
)
FIRSTS = LOANS.day.dt.to_period("M").dt.start_time
THOUSANDTHS = np.clip(np.round(300 - 100 * SIGNAL), 1, 999).astype(int)
LOANS["midnight"] = FIRSTS.dt.tz_localize("Europe/Berlin")
LOANS["double"], LOANS["single"] = THOUSANDTHS / 1000, (THOUSANDTHS / 1000).astype("float32")
LOANS["end"] = LOANS.day + pd.to_timedelta(np.arange(SIZE) % 40, "D")
STATUS = {"outcome": "status", "bad": "bad", "good": "good"}
CASES = {
    "points": {"score": "points", **STATUS},
    "grades": {"score": "grade", "outcome": "flag", "population_bad_rate": "5%"},
    "sampled": {"score": "points", **STATUS, "weight": "w"},
    "repeated": {"score": ODD_NAME, "outcome": "flag", "weight": "n", "weight_kind": "frequency"},
    "window": {"score": "points", **STATUS, "issued": "day", "outcome_months": 12},
    "weeks": {"score": "points", **STATUS, "issued": "day", "ended": "end", "outcome_months": 1},
}
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def needed(module):
    if os.environ.get("CI"):
        return __import__(module, fromlist=["_"])
    return pytest.importorskip(module, reason=f"{module} is not installed")


@pytest.fixture(scope="module", params=["pandas", "polars", "duckdb", "dask", "spark"])
def engine(request):
    """What opens a Parquet file in one engine."""
    with ExitStack() as stack, pytest.MonkeyPatch.context() as patch:
        if request.param == "pandas":
            yield pd.read_parquet
        elif request.param == "polars":
            yield needed("polars").scan_parquet
        elif request.param == "duckdb":
            yield needed("duckdb").read_parquet
        elif request.param == "dask":
            distributed = needed("distributed")
            options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
            cluster = stack.enter_context(distributed.LocalCluster(n_workers=2, **options))
            stack.enter_context(distributed.Client(cluster))
            yield partial(needed("dask.dataframe").read_parquet, split_row_groups=True)
        else:
            builder = needed("pyspark.sql").SparkSession.builder.master("local[2]")
            if not (shutil.which("java") or os.environ.get("CI")):
                pytest.skip("Spark needs Java, which is not installed")
            patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
            patch.setenv("PYSPARK_PYTHON", sys.executable)
            options = {"spark.ui.enabled": "false", "spark.sql.shuffle.partitions": "2"}
            # On so few rows, Java's optimising compiler costs more than it saves.
            options["spark.driver.extraJavaOptions"] = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
            yield stack.enter_context(builder.config(map=options).getOrCreate()).read.parquet


def opened(engine, table, folder):
    path, rows = str(folder / "loans.parquet"), -(-len(table) // 4)
    needed("pyarrow.parquet").write_table(table, path, row_group_size=rows, coerce_timestamps="us")
    return engine(path)


@pytest.fixture(scope="module")
def frame(engine, tmp_path_factory):
    if engine is pd.read_parquet:
        return LOANS.astype({"grade": "category"})
    # Half the missing scores are NaN and half are null, which engines tell apart.
    table = pa.Table.from_pandas(LOANS)
    for place in (0, 1):
        values = LOANS.iloc[:, place].to_numpy()
        cells = pa.array(values, mask=np.isnan(values) & (np.arange(SIZE) % 2 == 0))
        table = table.set_column(place, LOANS.columns[place], cells)
    return opened(engine, table, tmp_path_factory.mktemp("engine"))


@pytest.fixture(scope="module")
def live():
    """A live book with gaps in every column of money, and the portfolio of its rows."""
    case = live_books.CASES["Steady growth"]
    loans = live_books.as_seen(case, live_books.lives(case, 30_000, 1))
    loans["score"] = loans["score"].round(-1)
    for start, name in enumerate(("amount", "rate", "repaid", "term")):
        loans[name] = loans[name].mask(loans.index % 1000 == start)
    return loans, load_portfolio(loans, **live_books.SETTINGS)


def assert_same(found, expected):
    assert (found.higher_is, found.labels) == (expected.higher_is, expected.labels)
    for name in SUMS:
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name), rtol=1e-12)


@pytest.mark.parametrize("case", CASES)
def test_an_engine_gives_the_table_that_memory_gives(frame, case):
    expected = load_portfolio(LOANS, **CASES[case])
    with warnings.catch_warnings(record=True, action="always") as told:
        assert_same(ScoreTable.from_frame(frame, **CASES[case]), expected.table)
    left_out = next(one for one in told if str(one.message).startswith("Rows left out"))
    assert all(f"{n:,} ({why})" in str(left_out.message) for why, n in expected.excluded.items())
    assert left_out.filename == __file__


def test_rounding_happens_in_the_engine(frame):
    known = LOANS[ODD_NAME].notna()
    expected = ScoreTable.from_arrays(LOANS[ODD_NAME][known].round(2), BAD[known])
    assert_same(ScoreTable.from_frame(frame, score=ODD_NAME, outcome="flag", decimals=2), expected)


@pytest.mark.parametrize("score", ["double", "single"])
def test_halves_go_up_as_they_are_written(frame, score):
    expected = ScoreTable.from_arrays((THOUSANDTHS + 5) // 10 / 100, BAD)
    assert_same(ScoreTable.from_frame(frame, score=score, outcome="flag", decimals=2), expected)


def test_local_midnights_keep_their_month(frame):
    counts = banded_counts(frame, score="double", outcome="flag", issued="midnight", decimals=1)
    assert dict(counts.groupby("issued").bads.sum()) == dict(LOANS.groupby(FIRSTS).flag.sum())


def test_counts_by_period_are_a_banded_file(frame, tmp_path):
    named = {"score": "grade", "outcome": "flag", "issued": "day", "segment": "branch"}
    counts = banded_counts(frame, **named, period="year")
    year = counts[(counts.issued == "2021-01-01") & (counts.segment == "north")]
    loans = LOANS[(LOANS.day.dt.year == 2021) & (LOANS.branch == "north")]
    assert dict(zip(year.score, year.bads, strict=True)) == dict(loans.groupby("grade").flag.sum())
    counts.to_csv(tmp_path / "counts.csv", index=False)
    banded = {"good_count": "goods", "bad_count": "bads", "issued": "issued", "segment": "segment"}
    found = decide(load_portfolio(tmp_path / "counts.csv", score="score", **banded))
    expected = decide(load_portfolio(LOANS, **named))
    for key in ("loans", "cutoff", "auc", "profit_per_applicant", "intervals"):
        assert found[key] == expected[key]


def test_groups_give_the_advice_that_the_rows_give(engine, live, tmp_path):
    loans, rows = live
    table = pa.Table.from_pandas(loans)
    cash = pa.array(loans.repaid.to_numpy(), mask=loans.repaid.isna() & (loans.index < 15_000))
    table = table.set_column(table.schema.get_field_index("repaid"), "repaid", cash)
    named = live_books.SETTINGS | {"annual_funding_rate": None}
    groups = banded_counts(opened(engine, table, tmp_path), **named)
    assert len(groups) < len(loans) / 2 and groups.loans.sum() == len(loans)
    groups.to_csv(tmp_path / "groups.csv", index=False)
    counted = {"weight": "loans", "weight_kind": "groups"}
    portfolio = load_portfolio(tmp_path / "groups.csv", **live_books.SETTINGS, **counted)
    assert [said[:30] for said in portfolio.warnings] == [said[:30] for said in rows.warnings]
    found, expected = advise(portfolio), advise(rows)
    assert (found.basis, found.policy.cutoff) == ("projected_cash", expected.policy.cutoff)
    assert found.curve.lent == pytest.approx(expected.curve.lent)
    assert found.profit.value == pytest.approx(expected.profit.value, abs=2e-4)
    assert found.profit.low < expected.profit.low < expected.profit.high < found.profit.high
    assert np.ptp(found.profit.interval) < 1.1 * np.ptp(expected.profit.interval)


def test_banded_counts_keep_what_sampling_weights_say():
    counts = banded_counts(LOANS, **CASES["sampled"])
    banded = {"good_count": "goods", "bad_count": "bads", "weight": "weight"}
    expected = load_portfolio(LOANS, **CASES["sampled"]).table
    assert_same(ScoreTable.from_frame(counts, score="score", **banded), expected)


@pytest.mark.parametrize(
    ("data", "changes", "message"),
    [
        ([1, 2], {}, "not a pandas, Polars"),
        (LOANS, {"score": "pionts"}, "Did you mean 'points'"),
        (LOANS, {"lgd": 0.5}, "'lgd' would have no effect"),
        (LOANS, {"score": ["points", "grade"]}, "one score at a time"),
        (LOANS, {"score": "grade", "decimals": 1}, "decimals rounds numbers"),
        (LOANS, {"decimals": 0.5}, "whole number"),
        (LOANS, {"higher_is": "riskier"}, "contradict"),
        (LOANS.assign(w=[-2.0] * 3 + [1.0] * (SIZE - 3)), {"weight": "w"}, "in 3 rows.*negative"),
        (LOANS[:0], {}, "no loans"),
    ],
)
def test_mistakes_are_named(data, changes, message):
    with pytest.raises(InputError, match=message):
        ScoreTable.from_frame(data, **({"score": "points", "outcome": "flag"} | changes))


def test_rounding_hides_no_placeholder():
    loans = pd.DataFrame({"points": np.round(950 + 20 * SIGNAL), "flag": BAD})
    loans.loc[:9, "points"], loans.loc[10:19, "points"] = 9999, 999
    named = {"score": "points", "outcome": "flag", "decimals": -1}
    with pytest.raises(InputError, match="9999 for 10 loans"):
        ScoreTable.from_frame(loans, **named)
    expected = ScoreTable.from_arrays((loans.points[10:] + 5) // 10 * 10, BAD[10:])
    assert_same(ScoreTable.from_frame(loans, **named, missing_score=9999), expected)


def test_rounding_leaves_any_code_as_it_was_written():
    loans = pd.DataFrame({"points": np.round(600 + 50 * SIGNAL), "flag": BAD})
    loans.loc[:9, "points"] = 4321
    with pytest.raises(InputError, match="4321 for 10 loans"):
        ScoreTable.from_frame(loans, score="points", outcome="flag", decimals=-1)


def test_a_pandas_frame_may_mix_text_and_numbers():
    mixed = LOANS.assign(points=[str(p) if i % 2 else p for i, p in enumerate(LOANS.points)])
    found = ScoreTable.from_frame(pd.concat([mixed, LOANS.w], axis=1), **CASES["points"])
    assert_same(found, load_portfolio(LOANS, **CASES["points"]).table)
