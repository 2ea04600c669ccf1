"""Numbers, rates and dates as people type them."""

import pandas as pd
import pytest
from lender import LOANS, assert_clean, column, cycled, load, refused


@pytest.fixture
def typed(saved):
    """A file whose column x repeats some cells."""
    return lambda *cells, sep=",": saved(
        LOANS[["status"]].assign(score=LOANS.score.round().astype(int), x=cycled(cells)), sep=sep
    )


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.50", "12"], [1234.5, 12]),
        (["1.234,50", "12"], [1234.5, 12]),
        (["1 234", "1\xa0234,5", "1\u202f234"], [1234, 1234.5, 1234]),
        (["1'234.50"], [1234.5]),
        (["1,23,456.00"], [123456]),
        (["$5,000", "$250"], [5000, 250]),
        (["5.000,00 €", "EUR 12,5"], [5000, 12.5]),
        (
            ["(250)", "($1,250.00)", "250-", "−250", "-$250", *["9"] * 15],
            [-250, -1250, -250, -250, -250, *[9] * 15],
        ),
        (["６６１．８"], [661.8]),
        (["1.5E+03", "+7"], [1500, 7]),
    ],
)
@pytest.mark.parametrize("sep", [",", ";"])
def test_amounts(cells, values, sep, typed):
    assert column(load(typed(*cells, sep=sep), repaid="x"), "repaid") == cycled(values)


def test_terms(typed):
    assert column(load(typed(" 36 months", "60m", "12"), term="x"), "term") == cycled([36, 60, 12])


def test_a_mark_that_could_be_either_is_asked_about(typed):
    path = typed("1.234", "5.000", sep=";")
    refused(path, "'1.234'.*--decimal", amount="x")
    assert column(load(path, amount="x", decimal="comma"), "amount")[:2] == [1234, 5000]
    assert column(load(path, amount="x", decimal="point"), "amount")[:2] == [1.234, 5]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["12.5", "twelve"], "'twelve' in row 3 .*not a number"),
        (["12.5", "12,5", "1.5"], "one way"),
        (["12", "-5"], "cannot be negative"),
    ],
)
def test_wrong_cells_are_named(cells, cause, typed):
    refused(typed(*cells), cause, amount="x")


@pytest.mark.parametrize(
    ("cells", "reading"),
    [
        (["10.65", "7.9"], "in percent"),
        (["0.1065", "0.079"], "in fractions"),
        (["10.65%", "7.9 %"], "in percent"),
    ],
)
def test_rates_and_their_reading(cells, reading, typed):
    portfolio = load(typed(*cells), contract_rate="x")
    assert column(portfolio, "contract_rate") == cycled([0.1065, 0.079])
    assert any(reading in line for line in portfolio.readings)


def test_rates_written_two_ways(typed):
    refused(typed("10%", "0.1"), "no % sign", contract_rate="x")
    refused(typed("0.1", "0.12", "12"), "most are fractions", contract_rate="x")


@pytest.mark.parametrize(
    ("cell", "date"),
    [
        *((cell, "2011-12-31") for cell in ("2011-12-31", "2011-12-31T08:30:00Z", "31.12.2011")),
        *((cell, "2011-12-31") for cell in ("12/31/2011", "31DEC2011", "Dec 31, 2011", "40908")),
        *((cell, "2011-12-01") for cell in ("Dec-2011", "Dec-11", "201112", "2011-12", "12/2011")),
        ("2011Q4", "2011-10-01"),
    ],
)
def test_dates(cell, date, typed):
    assert set(column(load(typed(cell), issued="x"), "issued")) == {pd.Timestamp(date)}


def test_day_and_month_that_could_be_swapped(typed):
    path = typed("01/02/2011", "01/03/2011")
    refused(path, "'01/02/2011'.*--date-order", issued="x")
    assert column(load(path, issued="x", date_order="dmy"), "issued")[0].month == 2
    assert column(load(path, issued="x", date_order="mdy"), "issued")[0].month == 1
    refused(typed("13/02/2011", "02/13/2011"), "not a date", issued="x")


@pytest.mark.parametrize(
    "mark", ["", " ", "NA", "NULL", "null", "#N/A", ".", "n/a", "NaN", "#DIV/0!"]
)
def test_missing_values(mark, saved):
    more = pd.DataFrame({"id": [0, 0], "score": [mark, 600], "status": ["Fully Paid", mark]})
    portfolio = assert_clean(saved(pd.concat([LOANS, more])))
    assert portfolio.excluded == {"missing outcome": 1, "missing score": 1}


def test_a_word_among_days_in_arrears_is_a_state_but_a_fault_in_a_feature():
    loans = LOANS.assign(behind=cycled(["Current", *map(str, range(1, 60))]))
    assert "Current" in list(load(loans, states="behind").states.behind)
    refused(loans, "'Current' in row 1", features="behind")


def test_a_feature_in_money_is_numbers(saved):
    frame = LOANS.assign(income=LOANS.amount.map("${:,.2f}".format))
    assert load(saved(frame), features=["income"]).features.income.tolist() == LOANS.amount.tolist()
