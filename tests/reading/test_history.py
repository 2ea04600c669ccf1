"""Two tables, or one with a row for each month, give what a flat file of the same loans gives."""

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from scoreworth import InputError, advise, load_portfolio, loan_values
from scoreworth.cli import main
from scoreworth.reading.history import grouping, rows

NAMED = {"score": "score", "higher_is": "safer", "id": "loan_id"}
NAMED |= {"history_month": "month", "history_arrears": "arrears"}
TERMS = {name: name for name in ("amount", "term", "contract_rate", "issued")}
FORMS = {
    "days": [0, 30, 60, 90],
    "months": [0, 1, 2, 3],
    "labels": ["Current", "30-59", "60-89", "90+"],
}


def flat_book(seed, live, size=240):
    """One-year loans, and their months as written out loan by loan."""
    rng, loans, months = np.random.default_rng(seed), [], []
    for number in range(size):
        score, amount, age = rng.integers(40), 100.0 * rng.integers(5, 20), rng.integers(3, 30)
        age += 0 if live else 12
        bad = rng.random() < 0.5 - score / 90
        end = rng.integers(3, 13) if bad or rng.random() < 0.3 else 12
        status = "Current" if end > age else "Default" if bad else "Repaid"
        end, payment = min(end, age), amount * 0.02 / (1 - 1.02**-12)
        issued, owed, cash = np.datetime64("2024-06") - age, amount, 0.0
        for month in range(1, end + 1):
            behind = max(3 - end + month, 0) if status == "Default" else 0
            paid = 0 if behind else payment
            owed = owed if behind else owed * 1.02 - payment
            exit = status if month == end and status != "Current" else None
            paid = round(paid + owed * {"Default": 0.3, "Repaid": 1, None: 0}[exit], 2)
            cash += paid
            months.append((f"{number:04}", str(issued + month), behind, paid, exit))
        loans.append((f"{number:04}", score, amount, 12, 0.24, f"{issued}-01", status, end, cash))
    return (
        pd.DataFrame(loans, columns=["loan_id", "score", *TERMS, "status", "months", "repaid"]),
        pd.DataFrame(months, columns=["loan_id", "month", "arrears", "paid", "exit"]),
    )


def assert_same_decision(found, expected):
    for name in ("scores", "goods", "bads"):
        np.testing.assert_array_equal(getattr(found.table, name), getattr(expected.table, name))
    ours, theirs = advise(found), advise(expected)
    assert (ours.basis, ours.policy.cutoff) == (theirs.basis, theirs.policy.cutoff)
    assert ours.profit.interval == pytest.approx(theirs.profit.interval, abs=1e-9)


@settings(max_examples=8)
@given(
    st.integers(0, 10**6),
    st.booleans(),
    st.sampled_from(list(FORMS)),
    st.sampled_from([None, 6]),
    st.booleans(),
)
def test_a_flat_book_split_and_shuffled_gives_the_same_decision(seed, live, form, window, joined):
    flat, months = flat_book(seed, live)
    shared = TERMS | {"outcome_months": window, "as_of": "2024-06-30"}
    outcome = {"outcome": "status", "bad": "Default", "good": "Repaid", "score": "score"}
    expected = load_portfolio(
        flat, **outcome, **shared, months="months", repaid="repaid", higher_is="safer"
    )
    loans = flat.drop(columns=["status", "months", "repaid"]).sample(frac=1, random_state=seed)
    months["arrears"] = np.array(FORMS[form])[months.arrears]
    months = months.sample(frac=1, random_state=seed + 1)
    tables = (
        {"portfolio": months.merge(loans)} if joined else {"portfolio": loans, "history": months}
    )
    found = load_portfolio(**tables, **NAMED, **shared, history_paid="paid", history_exit="exit")
    assert_same_decision(found, expected)


def tables(*paths, **columns):
    """Loans 01, 02, ... from January 2020 with these arrears, then a plain good and a plain bad."""
    paths = [*paths, [0] * 8, [0, 30, 60, 90, 120, 150, 180, 210]]
    ids = [f"{number + 1:02}" for number in range(len(paths))]
    loans = pd.DataFrame({"loan_id": ids, "score": 600, "issued": "2020-01-15"})
    loans.loc[0, "score"] = 610
    months = pd.DataFrame(
        [
            (loan, f"2020-{month + 2:02}-01", value)
            for loan, path in zip(ids, paths, strict=True)
            for month, value in enumerate(path)
        ],
        columns=["loan_id", "month", "arrears"],
    )
    return loans, months.assign(**{name: pd.Series(cells) for name, cells in columns.items()})


def loaded(loans, months, **more):
    return load_portfolio(loans, history=months, **NAMED | {"issued": "issued"} | more)


def test_a_loan_that_cures_is_bad_for_ranking_and_its_later_cash_counts():
    paid = [0, 0, 0, 600, 500, *[130] * 8, 100, *[0] * 7]
    loans, months = tables([30, 60, 90, 0, 0], paid=paid)
    loans = loans.assign(amount=1000, term=8, contract_rate=0.1)
    book = loaded(loans, months, history_paid="paid", **TERMS)
    loan = book.loans.iloc[0]
    assert (loan.bad, loan.defaulted, loan.settled, loan.months) == (1, False, True, 5)
    assert loan.repaid == 1100 and book.loans.months[2] == 4
    assert loan_values(book).parts.credit_loss[0] == 0


def test_the_window_counts_the_first_spell_and_the_valuation_the_last():
    both = tables(
        [30, 60, 90, 0, 30, 60, 90, 120], [0, 0, 0, 0, 30, 60, 90, 120], [0] * 6 + [30, 60]
    )
    book = loaded(*both, outcome_months=4).loans
    assert book.bad.tolist() == [1, 0, 0, 0, 1] and book.months.tolist() == [7, 7, 8, 8, 4]
    assert book.behind.tolist() == [0, 0, 2, 0, 0]
    assert loaded(*both, bad_arrears=60).loans.bad.tolist() == [1, 1, 1, 0, 1]
    rewound = loaded(*both, as_of="2020-06-30")
    assert rewound.loans.defaulted.tolist() == [False] * 4 + [True]
    assert rewound.states["2020-06"].tolist() == [1, 1, 0, 0, 4]


def test_exits_are_read_by_name_by_word_or_else_by_the_arrears():
    exits = {1: "09", 5: "01", 7: "Charged off"}
    both = tables([0, 0], [30, 60, 90, -2], [0, 0], [0, 0], exit=exits)
    guessed = loaded(*both, history_exit="exit")
    assert guessed.loans.defaulted[:3].tolist() == [False, True, True]
    assert guessed.excluded == {"history stops with no exit": 1}
    assert any("nothing says what '01', '09'" in text for text in guessed.warnings)
    named = loaded(*both, history_exit="exit", bad="09", good="01").loans
    assert named.defaulted[:3].tolist() == [True, False, True] and named.bad[:3].all()


def test_a_write_off_that_clears_the_arrears_is_no_cure_and_loses_its_balance():
    loans, months = tables([30, 60, 90, 0], balance=[990, 990, 990, 0, *[500] * 16])
    loans = loans.assign(amount=1000, term=8, contract_rate=0.1)
    book = loaded(loans, months, history_balance="balance", lgd="50%", **TERMS)
    assert loan_values(book).parts.credit_loss[0] == pytest.approx(0.5 * 0.99)


def test_every_odd_row_and_loan_is_accounted_for():
    loans, months = tables([0] * 8, [])
    stray = months.iloc[:2].assign(loan_id="77")
    book = loaded(loans, pd.concat([months.drop(index=3), stray, months.iloc[:1]]))
    assert book.excluded == {"no history": 1} and book.rows_used == 3
    said = " ".join(book.warnings)
    for words in ("2 rows of the history, whose", "1 row of the history that", "1 loan with gaps"):
        assert words in said


def test_the_loans_own_outcome_marks_write_offs_and_stands_in_for_a_missing_history():
    loans, months = tables([0, 0], [])
    book = loaded(
        loans.assign(status=["Default", "Repaid", "Repaid", "Default"]), months, outcome="status"
    )
    assert book.loans.bad.tolist() == [1, 0, 0, 1]


@pytest.mark.parametrize(
    ("change", "more", "words"),
    [
        (lambda m: pd.concat([m, m[:1].assign(arrears=30)]), {}, "'01' has two rows for 2020-02"),
        (
            lambda m: m.assign(loan_id=m.loan_id.astype(int)),
            {},
            "has '1' where the loans have '01'",
        ),
        (lambda m: m.assign(loan_id="x" + m.loan_id), {}, "is among the loans"),
        (lambda m: m.replace({"month": {"2020-02-01": None}}), {}, "every row needs its month"),
        (lambda m: m.replace({"month": {"2020-02-01": "2019-11-01"}}), {}, "before 'issued'"),
        (lambda m: m.replace({"arrears": {210: 999}}), {}, "'999' .* looks like a code"),
        (lambda m: m.astype(str).replace("210", "RA"), {}, "'RA' .* cannot be read as arrears"),
        (lambda m: m.astype(str).replace("60", "31-120"), {}, "may or may not be 90 days"),
        (lambda m: m.replace({"arrears": {30: 5, 60: 0, 90: 0, 150: 0}}), {}, "arrears_unit"),
        (lambda m: m, {"bad_arrears": 360}, "no loan reaches 360 days"),
        (lambda m: m[:0], {}, "no rows"),
        (lambda m: m, {"history_arrears": None}, "needs history_arrears"),
        (lambda m: m, {"bad": "x"}, "bad has no effect"),
    ],
)
def test_what_is_ambiguous_is_refused_by_name(change, more, words):
    loans, months = tables()
    with pytest.raises(InputError, match=words):
        loaded(loans, change(months), **more)


@pytest.mark.parametrize(
    "change",
    [
        lambda m: m.assign(month=pd.to_datetime(m.month).dt.strftime("%m/%d/%Y")),
        lambda m: m.assign(month=pd.to_datetime(m.month).dt.strftime("%d/%m/%Y")),
        lambda m: m.assign(month=pd.PeriodIndex(m.month, freq="M")),
        lambda m: m.assign(month=pd.to_datetime(m.month) + pd.offsets.MonthEnd()),
        lambda m: m.assign(month=m.month.str[5:7].astype(int) - 1),
        lambda m: m.replace({"arrears": {150: 999}}),
    ],
)
def test_months_and_unknown_arrears_may_be_written_in_many_ways(change):
    loans, months = tables([0] * 8)
    book = loaded(loans, change(months), unknown_arrears="999").loans
    assert book.months.tolist() == [8, 8, 4] and book.bad.tolist() == [0, 0, 1]


@pytest.mark.parametrize("form", ["csv.gz", "parquet", "xlsx", "dta", "polars", "duckdb", "dask"])
def test_any_format_and_engine_gives_the_same_loans(form, tmp_path, monkeypatch):
    monkeypatch.setattr("scoreworth.reading.files.collecting.BATCH_ROWS", 50)
    monkeypatch.setattr(rows, "_LOOKED_UP", 120)
    monkeypatch.setattr(grouping, "_AT_ONCE", 170)
    flat, months = flat_book(1, live=True, size=60)
    months, path = months.sample(frac=1, random_state=0).fillna(""), tmp_path / f"months.{form}"
    if form in ("polars", "duckdb", "dask"):
        months.to_parquet(path)
        engine = pytest.importorskip("dask.dataframe" if form == "dask" else form)
        path = getattr(engine, "scan_parquet" if form == "polars" else "read_parquet")(str(path))
    elif form == "dta":
        months.to_stata(path, write_index=False)
    else:
        getattr(months, {"csv.gz": "to_csv", "xlsx": "to_excel"}.get(form, f"to_{form}"))(path)
    book = loaded(flat, path, history_paid="paid", history_exit="exit").loans
    assert book.months.tolist() == flat.months.tolist()
    assert book.repaid.tolist() == pytest.approx(flat.repaid.tolist())
    assert book.defaulted.tolist() == (flat.status == "Default").tolist()


@pytest.mark.parametrize("name", ["joined.csv", "joined.parquet", "joined.dta"])
def test_a_joined_file_is_never_read_as_loans(name, tmp_path):
    flat, months = flat_book(2, live=False, size=60)

    def written(frame):
        frame, path = frame.set_index("loan_id"), tmp_path / name
        {".csv": frame.to_csv, ".parquet": frame.to_parquet, ".dta": frame.to_stata}[path.suffix](
            path
        )
        return path

    joined = months.drop(columns="exit").merge(flat)
    for more in ({}, {"outcome": "status"}, {"outcome": "status", "id": "loan_id"}):
        book = load_portfolio(written(joined), score="score", higher_is="safer", **more)
        assert book.table.loans == 60 and book.rows_read == len(joined)
        assert book.table.bad_counts.sum() == (flat.status == "Default").sum()
    with pytest.raises(InputError, match="a row for each loan and month"):
        load_portfolio(written(joined.drop(columns="arrears")), score="score", outcome="status")


def test_a_customers_several_loans_are_not_months():
    flat = flat_book(2, live=False, size=60)[0]
    flat = flat.assign(id=np.arange(60) // 3, date=flat.issued).drop(columns="loan_id")
    assert load_portfolio(flat, score="score", outcome="status").table.loans == 60


def test_a_left_join_keeps_the_applications_with_no_history():
    loans, months = tables([], [0] * 8)
    book = load_portfolio(loans.assign(score=[1, 3, 2, 2]).merge(months, how="left"), **NAMED)
    assert book.excluded == {"further month of a loan": 21, "no history": 1}


@pytest.mark.parametrize("joined", [False, True])
def test_init_drafts_either_form(joined, saved, tmp_path):
    flat, months = flat_book(3, live=False, size=60)
    loans = flat.drop(columns=["status", "months", "repaid"])
    files = (
        [saved(months.merge(loans))]
        if joined
        else [saved(loans), "--history", saved(months, "m.csv")]
    )
    assert main(["init", *map(str, files), "-o", str(tmp_path / "book.yml")]) == 0
    drafted = yaml.safe_load((tmp_path / "book.yml").read_text())
    assert (drafted["id"], drafted["history_paid"]) == ("loan_id", "paid")
    book = load_portfolio(tmp_path / "book.yml")
    assert book.loans.repaid.sum() == pytest.approx(flat.repaid.sum()) and book.table.loans == 60
