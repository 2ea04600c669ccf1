"""The rows that stand for a group keep its sums, and hide nothing from the loader's checks."""

import live_books
import numpy as np
import pandas as pd
import pytest

from scoreworth import InputError, banded_counts, load_portfolio, profit_curve

CASE = live_books.Case(months=12, terms=(6,))
LIVES = live_books.lives(CASE, 4000, 0)
LIVES["score"] = LIVES["score"].round(-1)
LIVE, FINISHED = (live_books.as_seen(CASE, LIVES, later) for later in (0, 40))
NAMED = live_books.SETTINGS | {"annual_funding_rate": None, "rate_unit": None}
COUNTED = {"weight": "loans", "weight_kind": "groups"}
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def sums(loans, count):
    amount = loans.amount
    values = [amount**0, amount, amount**2, loans.repaid, amount * loans.rate]
    keys = [loans[name] for name in ("score", "status", "months")]
    return pd.concat(values, axis=1, ignore_index=True).mul(count, axis=0).groupby(keys).sum()


def test_every_group_keeps_its_sums():
    groups = banded_counts(LIVE, **NAMED)
    np.testing.assert_allclose(sums(groups, groups.loans), sums(LIVE, 1), rtol=1e-8)
    logs = np.average(np.log(groups.amount), weights=groups.loans)
    assert logs == pytest.approx(np.log(LIVE.amount).mean(), abs=0.003)


@pytest.mark.parametrize("percent", [1, 100])
@pytest.mark.parametrize("dates", [False, True])
def test_loans_in_arrears_are_kept_apart(percent, dates):
    def behind(loans):
        monthly = loans.rate / percent / 12
        payment = loans.amount * monthly / (1 - (1 + monthly) ** -loans.term)
        age = 12 - pd.to_datetime(loans.issued).dt.month
        return (age.clip(upper=6) - loans.repaid / payment)[loans.status == "Current"].round(1)

    duckdb = pytest.importorskip("duckdb")
    ended = LIVE.issued.to_numpy().astype("datetime64[M]") + LIVE.months.to_numpy(int)
    loans = LIVE.assign(rate=LIVE.rate * percent, ended=ended.astype("datetime64[s]"))
    named = NAMED | ({"months": None, "ended": "ended"} if dates else {})
    groups = banded_counts(duckdb.from_df(loans), **named)
    expected = behind(loans).value_counts()
    assert len(expected) > 2
    assert dict(groups.loans.groupby(behind(groups)).sum()) == dict(expected)


@pytest.mark.parametrize(
    "left_out",
    [
        (),
        ("months", "repaid"),
        ("amount", "repaid"),
        ("term", "contract_rate", "months"),
        ("term", "contract_rate", "months", "repaid", "issued"),
    ],
)
def test_a_finished_book_earns_the_same_on_each_basis(left_out):
    named = NAMED | dict.fromkeys(left_out)
    expected = profit_curve(load_portfolio(FINISHED, **named))
    found = profit_curve(load_portfolio(banded_counts(FINISHED, **named), **named, **COUNTED))
    assert found.basis == expected.basis != "uniform_terms"
    np.testing.assert_allclose(found.profits, expected.profits, atol=1e-5)
    assert found.sums.squares.sum() > 0.999 * expected.sums.squares.sum()


def test_equal_amounts_keep_the_spread_of_recoveries():
    loans = FINISHED.assign(amount=1000, repaid=1000 * FINISHED.repaid / FINISHED.amount)
    named = NAMED | dict.fromkeys(("term", "contract_rate", "months", "issued"))
    groups, bads = banded_counts(loans, **named), loans[loans.status == "Default"]
    groups = groups[groups.status == "Default"]
    assert np.repeat(groups.repaid, groups.loans).std() == pytest.approx(
        bads.repaid.std(), rel=0.01
    )


def changed(name, value):
    return FINISHED.assign(**{name: FINISHED[name].mask(FINISHED.index == 7, value)})


@pytest.mark.parametrize(
    ("loans", "changes", "message"),
    [
        (changed("amount", 9_999_999), {}, "code for no value"),
        (changed("amount", -5000), {}, "cannot be negative"),
        (changed("repaid", 1e7), {}, "more than any loan repays"),
        (LIVE.assign(term="6 months"), {}, "must be numbers"),
        (LIVE.assign(w=2), {"weight": "w"}, "'weight' cannot go with"),
        (LIVE, {"lgd": 0.5}, "no effect"),
        (LIVE, {"amount": None}, "without amount"),
        (LIVE, {"score": "rate"}, "cannot serve another"),
        (LIVE.assign(Loans="a"), {"segment": "Loans"}, "Rename yours"),
        (LIVE[:0], {}, "no loans"),
    ],
)
def test_mistakes_are_named(loans, changes, message):
    with pytest.raises(InputError, match=message):
        banded_counts(loans, **NAMED | changes)
