"""Columns that contradict each other are refused, and real oddities pass."""

import numpy as np
import pandas as pd
import pytest
from loan_books import book, load, payday

from scoreworth import InputError, advise, profit_curve
from scoreworth.reading.notes import DOUBTS

BOOK = book()
STATUS = {"outcome": "status", "bad": "Default", "good": "Repaid"}
PAYDAY = {"loan_rate": "15.3%", "funding_rate": "0.4%", "annual_funding_rate": "10%"}
NO_ECONOMICS = dict.fromkeys(("loan_rate", "funding_rate", "lgd"))


def one(values, new):
    return values.mask(values.index == 6, new)


def spoilers(column, loans, rng):
    """Ways in which an export spoils a column: units, signs, codes and gaps."""
    values, bad = loans[column], loans.bad == 1
    lone = values.index == rng.choice(np.flatnonzero(bad if column == "lgd" else ~bad))
    if column == "issued":
        return {
            "five years early": values - pd.DateOffset(years=5),
            "one in the wrong century": values.mask(lone, values + pd.DateOffset(years=100)),
            "one three years late": values.mask(lone, values.max() + pd.DateOffset(years=3)),
            "blank for bads": values.mask(bad),
            "when bads defaulted": values.mask(bad, values + loans.months * pd.Timedelta(days=31)),
        }
    factors = {
        "amount": (1000, 100, 0.01, 0.001),
        "repaid": (1000, 100, 0.01, 0.001),
        "term": (1 / 12, 52 / 12, 365 / 12),
        "months": (1 / 12, 52 / 12, 365 / 12),
        "rate": (100, 10_000, 0.01, 1 / 12),
        "lgd": (100, 10_000),
    }
    ways = {f"times {factor:g}": values * factor for factor in (-1, *factors[column])}
    ways["code"] = values.mask(lone, 999_999_999)
    ways["zero"] = values * 0 if column not in ("amount", "term", "rate") else None
    if column in ("amount", "repaid"):
        ways["one in other units"] = values.mask(lone, values * 1000)
    if column != "lgd":
        ways["zero for goods"] = values.where(bad, 0)
    if column != "repaid":
        ways["zero for bads"] = values.mask(bad, 0)
    if column not in ("months", "lgd"):
        ways["blank for bads"] = values.mask(bad)
        ways["blank for some bads"] = values.mask(bad & (rng.random(len(bad)) < 0.3))
        ways["blank for half the goods"] = values.mask(~bad & (rng.random(len(bad)) < 0.5))
    if column == "repaid":
        ways["net"] = values - loans.amount
        ways["surplus"] = (values - loans.amount).clip(lower=0)
        ways["capped"] = values.clip(upper=loans.amount)
        ways["interest"], ways["principal"] = values - loans.principal, loans.principal
    return {name: cells for name, cells in ways.items() if cells is not None}


def doubts(portfolio):
    """The settings that the doubts about the file ask for."""
    return {DOUBTS[start] for start in DOUBTS for w in portfolio.warnings if w.startswith(start)}


DATED = {"issued": "issued", "loan_rate": None}
KINDS = {
    "finished": ({}, {"loan_lgd": "lgd"}),
    "finished, with no loan rate": ({}, {"loan_rate": None}),
    "live": ({"size": 2000, "oldest": 44}, DATED | STATUS),
    "young": ({"size": 3000, "oldest": 20}, DATED | STATUS),
    "live, with a flag": ({"size": 2000, "oldest": 44}, DATED),
    "young, with a flag": ({"size": 3000, "oldest": 20, "prepaid": 0}, DATED),
}
CASES = [
    *(("finished", without) for without in ((), ("repaid",), ("months",))),
    *(("finished, with no loan rate", without) for without in (("term",), ("repaid", "months"))),
    *(("live", without) for without in ((), ("repaid", "months"))),
    *(("young", without) for without in (("repaid",), ("months",))),
    *(("live, with a flag", without) for without in (("repaid",), ("months",), ("term",))),
    ("young, with a flag", ()),
]


@pytest.mark.parametrize(("seed", "case"), list(enumerate(CASES, 1)), ids=str)
def test_one_spoilt_column_gives_the_clean_advice_a_refusal_or_a_doubt(seed, case):
    (shape, settings), without = KINDS[case[0]], case[1]
    loans, rng = book(seed, **shape), np.random.default_rng(seed)

    def advice(portfolio):
        curve = profit_curve(portfolio)
        found = curve.policy(curve.best())
        return found.cutoff, found.profit_per_applicant

    whole = load(loans, *without, **settings)
    assert not doubts(whole)
    clean, others = advice(whole), {}
    columns = [
        "amount",
        "repaid",
        "term",
        "months",
        "rate",
        *({"lgd", "issued"} & set(settings.values())),
    ]
    for column in sorted(set(columns) - set(without)):
        for name, cells in spoilers(column, loans, rng).items():
            if name == "when bads defaulted" and "months" in without:
                continue  # Only durations can belie it, and a live book without them is not firm.
            try:
                spoilt = load(loans.assign(**{column: cells}), *without, **settings)
            except InputError as error:
                assert " in row " in str(error)
            else:
                if doubts(spoilt) or spoilt.loans.equals(whole.loans):
                    continue
                if (found := advice(spoilt)) != (clean[0], pytest.approx(clean[1], abs=0.001)):
                    others[column, name] = found
    assert not others, f"the clean advice is {clean}"


@pytest.mark.parametrize(
    ("column", "factor", "without", "setting", "value"),
    [
        ("rate", 1 / 12, ("repaid",), "rate_unit", "fraction"),
        ("term", 1 / 12, ("repaid", "months"), "term_unit", "years"),
        ("term", 52 / 12, ("repaid", "months"), "term_unit", "weeks"),
    ],
)
def test_a_unit_that_nothing_shows_is_a_doubt(column, factor, without, setting, value):
    loans = BOOK.assign(**{column: BOOK[column] * factor})
    advice = advise(load(loans, *without, loan_rate=None))
    assert not advice.firm and setting in advice.needs
    assert not doubts(load(loans, *without, loan_rate=None, **{setting: value}))


@pytest.mark.parametrize(
    ("change", "without", "message"),
    [
        ({"term": 3}, (), "'term' has '3' in row .* exceed the terms.*term_unit"),
        ({"term": 3}, ("months", "repaid"), "only if it is in years"),
        ({"term": 156}, (), "hardly any loan lasts.*term_unit"),
        ({"months": BOOK.months * BOOK.bad}, (), "'months' has '0.0' .* lasted no time"),
        ({"repaid": -BOOK.repaid}, (), "'repaid' .* sign is reversed"),
        ({"amount": BOOK.amount / 1000}, (), "times 'amount' .* different units"),
        ({"amount": one(BOOK.amount, 999_999_999)}, (), "'amount' has .* in row 7, .* a code"),
        ({"amount": one(BOOK.amount, 8e6)}, ("repaid",), "'amount' has .* in row 7, "),
        ({"amount": one(BOOK.amount, 8e5)}, (), "in row 7, "),
        ({"rate": one(BOOK.rate * 100, 999)}, (), "'rate' has '999.0' in row 7, "),
        ({"rate": BOOK.rate.mask(BOOK.index % 3 > 0, BOOK.rate * 100)}, (), "most are in percent"),
        ({"rate": BOOK.rate / 12}, (), "must be yearly"),
        ({"repaid": BOOK.amount}, (), "only the principal"),
    ],
)
def test_a_refusal_names_the_column_a_row_and_the_remedy(change, without, message):
    with pytest.raises(InputError, match=message):
        load(BOOK.assign(**change), *without)


@pytest.mark.parametrize(
    ("column", "factor", "without"),
    [("term", 52 / 12, ()), ("months", 1 / 12, ()), ("term", 1 / 12, ("months",))],
)
def test_other_units_show_in_a_live_book(column, factor, without):
    live = book(size=4000, oldest=24)
    with pytest.raises(InputError, match="term_unit" if column == "term" else "are in years"):
        load(live.assign(**{column: live[column] * factor}), *without, issued="issued", **STATUS)


LIVE = book(size=2000, oldest=40)
OPEN, BAD, PART = LIVE.status == "Current", LIVE.bad == 1, LIVE.index % 12 == 0


@pytest.mark.parametrize(
    ("change", "without", "found"),
    [
        ({"repaid": LIVE.repaid.mask(LIVE.index > 1200, LIVE.repaid * 100)}, (), "any loan repays"),
        ({"term": LIVE.term.mask(PART, 3)}, ("repaid",), "exceed the terms"),
        ({"term": LIVE.term.mask(BAD, 99)}, ("repaid",), "set after the default"),
        ({"amount": LIVE.amount.mask(BAD, 1)}, ("repaid",), "set after the default"),
        ({"amount": LIVE.amount.mask(PART, 99_999)}, ("repaid",), "a code"),
        ({"amount": LIVE.amount.mask(OPEN)}, (), "100% of the open loans"),
        ({"rate": LIVE.rate.mask(PART, 0.9999)}, ("repaid",), "a code"),
        ({"months": LIVE.months.mask(OPEN, 36)}, (), "not the time that open loans have run"),
        ({"amount": LIVE.amount.mask(PART, LIVE.amount * 100)}, ("repaid",), {"amount"}),
        ({"rate": LIVE.rate.mask(PART, LIVE.rate / 12)}, ("repaid",), {"rate_unit"}),
        ({"repaid": LIVE.repaid.mask(OPEN, 0)}, (), {"repaid"}),
        ({"repaid": LIVE.repaid.mask(BAD, LIVE.amount)}, (), {"repaid"}),
        ({"repaid": LIVE.repaid * 1.4}, (), {"repaid"}),
    ],
)
def test_a_column_that_is_spoilt_in_part(change, without, found):
    loans, settings = LIVE.assign(**change), DATED | STATUS
    if isinstance(found, set):
        assert doubts(load(loans, *without, **settings)) == found
    else:
        with pytest.raises(InputError, match=found):
            load(loans, *without, **settings)


def test_open_loans_may_show_their_term_beside_a_reporting_date():
    loans = LIVE.assign(months=LIVE.months.mask(OPEN, 36))
    assert not doubts(load(loans, **DATED, **STATUS, as_of="2024-12-31"))


def test_cash_due_is_not_cash_received():
    due = BOOK.amount * 36 * BOOK.rate / 12 / (1 - (1 + BOOK.rate / 12) ** -36)
    with pytest.raises(InputError, match="holds the cash due"):
        load(BOOK.assign(repaid=due))


def test_one_long_duration_does_not_move_the_reporting_date():
    loans = BOOK.assign(months=one(BOOK.months, 360))
    with pytest.raises(InputError, match=r"row 7, .*as_of"):
        load(loans, issued="issued", outcome_months=12)
    assert load(loans, issued="issued", outcome_months=12, as_of="2024-12-31").rows_used == 1200


def test_a_little_impossible_cash_brings_a_warning():
    row = BOOK[BOOK.months == 36].amount.idxmin()
    (warning,) = load(BOOK.assign(repaid=BOOK.repaid.mask(BOOK.index == row, 0))).warnings
    assert warning.startswith(f"Column 'repaid' has '0.0' in row {row + 1:,}, ")


def oddities():
    large = np.where(BOOK.index % 400 == 0, 40, 1)
    late = BOOK.bad * (BOOK.index % 4 == 0)
    bullet = BOOK.amount * (1 - 0.6 * BOOK.bad + BOOK.rate * BOOK.months / 12)
    young = book(size=4000, oldest=5)
    return {
        "large loans": (BOOK.assign(amount=BOOK.amount * large, repaid=BOOK.repaid * large), {}),
        "late recoveries": (
            BOOK.assign(
                repaid=BOOK.repaid.mask(late == 1, 1.3 * BOOK.amount),
                months=BOOK.months + 60 * late,
            ),
            {},
        ),
        "past term": (BOOK.assign(months=BOOK.months + BOOK.index % 6), {}),
        "interest only": (BOOK.assign(repaid=bullet), {}),
        "subsidised": (book(rate=0.01), {"loan_rate": "2%", "funding_rate": "1%"}),
        "below the cost of funds": (book(rate=0.03), {}),
        "free": (book(rate=1e-4).assign(rate=0.0), NO_ECONOMICS),
        "repaid early": (book(size=9000, oldest=18).query("status != 'Current'"), STATUS),
        "dear": (book(rate=0.9, term=12), {"loan_rate": "55%", "rate_unit": "fraction"}),
        "mortgages": (book(rate=0.04, term=360), {"loan_rate": "4%", "funding_rate": "2%"}),
        "live": (book(size=4000, oldest=18), STATUS | {"issued": "issued"}),
        "young, with a flag": (young, {"issued": "issued"}),
        "young, with a flag and no dates": (young, {}),
        "young mortgages": (book(size=20_000, rate=0.03, term=360, oldest=12), NO_ECONOMICS),
    }


@pytest.mark.parametrize("name", oddities())
@pytest.mark.parametrize("without", [(), ("repaid",), ("months",), ("term", "contract_rate")])
def test_real_oddities_pass(name, without):
    loans, settings = oddities()[name]
    settings = {k: v for k, v in settings.items() if k != "rate_unit" or "term" not in without}
    portfolio = load(loans, *without, **settings)
    assert portfolio.loans["amount"].tolist() == loans.amount.tolist()
    # Nothing left in these files tells them from monthly rates, or from cash with no interest.
    untold = {
        ("below the cost of funds", ("repaid",)): {"rate_unit"},
        ("free", ("term", "contract_rate")): {"repaid"},
    }
    assert doubts(portfolio) == untold.get((name, without), set())


def test_terms_come_out_in_months_and_short_loans_are_timed_in_days():
    assert set(load(BOOK.assign(term="3 years"), term_unit="years").loans["term"]) == {36}
    dated = {"issued": "issued", "ended": "ended", "rate_unit": "fraction"} | PAYDAY
    portfolio = load(payday(), "months", term_unit="days", **dated)
    assert not portfolio.warnings
    for name, value in {"term": 0.46, "months": 0.46, "contract_rate": 4}.items():
        assert portfolio.loans[name].to_numpy() == pytest.approx(value, abs=0.001)
    with pytest.raises(InputError, match="term_unit"):
        load(payday(), "months", **dated)


def test_monthly_loans_keep_whole_months():
    issued = BOOK.issued + pd.Timedelta(days=9)
    ended = [
        day + pd.DateOffset(months=int(n), days=5)
        for day, n in zip(issued, BOOK.months, strict=True)
    ]
    portfolio = load(
        BOOK.assign(issued=issued, ended=ended), "months", issued="issued", ended="ended"
    )
    assert portfolio.loans["months"].tolist() == BOOK.months.tolist()


@pytest.mark.parametrize("evidence", ["cash", "loan_rate", "term"])
def test_a_rate_that_could_be_read_two_ways_needs_its_unit(evidence):
    without = ("months",) if evidence == "cash" else ("months", "repaid")
    stated = {} if evidence == "loan_rate" else {"loan_rate": None}
    low = book(rate=0.008, term=360)
    for loans, settings, unit, rate in (
        (payday(), PAYDAY | {"term_unit": "days"}, "fraction", 4),
        (
            low.assign(rate=low.rate * 100),
            {"loan_rate": "12%", "funding_rate": 0},
            "percent",
            0.008,
        ),
    ):
        with pytest.raises(InputError, match="rate_unit"):
            load(loans, *without, **(settings | stated))
        read = load(loans, *without, **(settings | stated), rate_unit=unit).loans["contract_rate"]
        assert read.mean() == pytest.approx(rate, rel=0.02)


def test_units_need_their_columns():
    for setting, unit in (("term_unit", "days"), ("rate_unit", "percent")):
        with pytest.raises(InputError, match=f"{setting} has no effect"):
            load(BOOK, "term", "contract_rate", **{setting: unit})


def test_a_lifetime_cost_of_funds_is_not_taken_for_a_yearly_one():
    loans, stated = book(rate=0.045, term=360), {"loan_rate": "80%", "funding_rate": "50%"}
    for without in ((), ("contract_rate",), ("repaid",)):
        with pytest.raises(InputError, match="set annual_funding_rate"):
            load(loans, *without, **stated)
    assert load(loans, annual_funding_rate="3%", **stated).rows_used == 1200
    assert load(loans, "contract_rate", "repaid", **stated).rows_used == 1200
    # Under high inflation, the same figure is a yearly one.
    assert load(book(rate=0.7), loan_rate="140%", funding_rate="50%").rows_used == 1200


def test_an_lgd_is_needed_only_for_bads():
    portfolio = load(BOOK.assign(lgd=BOOK.lgd.where(BOOK.bad == 1)), loan_lgd="lgd")
    assert not portfolio.warnings
