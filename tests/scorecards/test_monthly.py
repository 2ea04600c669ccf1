import numpy as np
import pandas as pd
import pytest

from scoreworth import InputError, load_portfolio
from scoreworth.core.held_out import held_out
from scoreworth.scorecards import monthly
from scoreworth.scorecards.cells import cells, correlations
from scoreworth.scorecards.characteristics import characteristics
from scoreworth.scorecards.indirect import earnings, indirect_fit
from scoreworth.scorecards.monthly import last_month, same_month

STATES, BALANCES = ["late_jul", "late_aug", "late_sep"], ["owed_jul", "owed_aug", "owed_sep"]


@pytest.fixture
def frame():
    rng = np.random.default_rng(0)
    columns = {name: rng.integers(-1, 4, 600) for name in STATES}
    columns |= {n: rng.integers(0, 5000, 600) for n in (*BALANCES, "paid_aug", "paid_sep", "s")}
    return pd.DataFrame(columns | {"bad": rng.integers(0, 2, 600)})


def loaded(frame, **settings):
    given = {"states": STATES, "balances": BALANCES, "features": ["paid_aug"]} | settings
    portfolio = load_portfolio(frame, score="s", higher_is="safer", outcome="bad", bad=1, **given)
    return portfolio, characteristics(portfolio, 3, 3)


def test_bad_is_the_definition_applied_to_the_last_month(frame):
    frame["w"] = 1 + frame.index % 3
    month = last_month(*loaded(frame, weight="w"))
    bad = (frame.late_sep >= 2) & (frame.owed_sep > month.floor)
    assert month.floor == pytest.approx(500, abs=100) and month.lags == 2
    assert month.panel.mass @ month.panel.bad == pytest.approx(np.average(bad, weights=frame.w))


def test_nothing_from_the_last_month_is_an_input(frame):
    features = ["paid_aug", "paid_sep", "owed_sep", "late_sep", "owed_aug", "bad"]
    changed = frame.assign(
        **{name: frame[name].to_numpy()[::-1] for name in ("late_sep", "owed_sep", "paid_sep", "s")}
    )
    months = [last_month(*loaded(one, features=features)) for one in (frame, changed)]
    before, after = (sorted(m.panel.scores[:, m.inputs["Full"]].tolist()) for m in months)
    assert before == after and months[0].predictors == ("paid_aug",)
    assert "'paid_sep'" in months[0].notes[1]


def test_the_last_month_under_another_name_is_no_input(frame):
    noise = np.random.default_rng(1).normal(size=600)
    frame["utilisation"] = frame.owed_sep / (5000 + 500 * noise)
    frame["worst_ever"] = frame[STATES].max(axis=1).where(noise > 1, frame.late_sep)
    frame["letter"] = np.where(frame.late_sep >= 2, "sent", "not sent")
    frame["honest"] = frame.late_sep + 3 * noise
    month = last_month(*loaded(frame, features=["utilisation", "worst_ever", "letter", "honest"]))
    assert month.predictors == ("honest",) and "'utilisation', which seems" in month.notes[1]


@pytest.mark.parametrize("names", [[0, 30, 60, 90], ["Current", "30-59", "60-89", "Default"]])
def test_days_and_labels_define_the_same_bads_as_months(frame, names):
    renamed = frame.assign(**{name: np.array(names)[frame[name].clip(0)] for name in STATES})
    months, other = (last_month(*loaded(one)).panel for one in (frame, renamed))
    assert other.mass @ other.bad == pytest.approx(months.mass @ months.bad)


def test_cards_forecasts_september_without_september_s_payment():
    cards = load_portfolio("cards")
    month = last_month(cards, characteristics(cards))
    assert month.predictors == ("LIMIT_BAL", "PAY_AMT2", "PAY_AMT3")


@pytest.mark.parametrize(
    ("name", "series", "expected"),
    [
        ("paid_1", ["bal_02", "bal_01"], True),
        ("paid_11", ["bal_2", "bal_1"], False),
        ("paidSep", ["balAug", "balSep"], True),
        ("paid_2024_01", ["bal_2024_12", "bal_2025_01"], False),
        ("limit", [], False),
    ],
)
def test_a_month_s_mark(name, series, expected):
    assert same_month(name, series) == expected


def test_gaps_are_counted_and_rejects_are_not_accounts(frame):
    frame["ok"] = (frame.index >= 100) * 1
    frame["owed_aug"] = frame.owed_aug.mask(frame.index % 50 == 0)
    month = last_month(*loaded(frame, accepted="ok"))
    assert month.panel.loans == 490 and "10 accounts" in month.notes[1]


def test_arrears_alone_give_the_lagged_model(frame):
    month = last_month(*loaded(frame, balances=None, features=None))
    assert (list(month.inputs), month.limits, month.floor) == (["Lagged"], (1.5,), None)


def test_columns_that_cannot_serve_give_the_reason(frame):
    assert last_month(*loaded(frame, states=None, balances=None)) == ""
    assert "two months" in last_month(*loaded(frame, states=STATES[:1]))
    assert "same months" in last_month(*loaded(frame, balances=BALANCES[1:]))
    assert "'late_aug' holds 'fine'" in last_month(*loaded(frame.assign(late_aug="fine")))
    assert "'owed_aug' holds labels" in last_month(*loaded(frame.assign(owed_aug="much")))
    level = frame.assign(late_jul=0, late_aug=0)
    assert "the same for every account" in last_month(*loaded(level, balances=None))
    assert "0 of 600" in last_month(*loaded(frame.assign(late_sep=0)))
    with pytest.raises(InputError, match="without states"):
        loaded(frame, states=None)


def test_a_sample_of_the_accounts_earns_what_all_do_within_its_interval(monkeypatch):
    cards = load_portfolio("cards")
    found, profits = characteristics(cards), []
    for most in (30_000, 8000):
        monkeypatch.setattr(monthly, "MOST_ROWS", most)
        month = last_month(cards, found)
        fit = indirect_fit(month.inputs["Full"], month.limits)
        result = held_out(month.panel, fit, cards.economics)
        profits.append(earnings(month.panel, result, result, cards.economics).profit)
    assert month.panel.loans == 8000 and "8,000" in month.notes[1]
    assert profits[1].low < profits[0].value < profits[1].high


def test_cells_count_the_judged_loans_and_leave_out_a_copy_of_the_outcome(frame):
    frame["recovered"] = frame.bad * 100
    frame["bad"] = frame.bad.astype("Int64").mask(frame.index < 30)
    table = cells(*loaded(frame, features=["recovered", "paid_aug"]))
    assert table.names == ("Default", "paid_aug") and "'recovered'" in table.notes[0]
    assert table.counts.sum(1) == pytest.approx(frame.bad.value_counts().sort_index().to_numpy())
    assert cells(*loaded(frame, features=None)) == ""
    weighted = cells(*loaded(frame.assign(w=1 + frame.index % 2), weight="w"))
    assert weighted.counts.sum() == pytest.approx(570 * 1.5**2 / 2.5)
    assert "effective sample size" in weighted.notes[0]
    assert "'s'" in cells(*loaded(frame, features=[*BALANCES, *STATES, "paid_aug", "s"])).notes[0]


def test_correlations_on_a_sample_are_close_to_those_on_every_loan(monkeypatch):
    cards = load_portfolio("cards")
    found = characteristics(cards)
    whole = correlations(cards, found)[0].set_index(["first", "second"])
    monkeypatch.setattr("scoreworth.scorecards.cells.MOST_ROWS", 10_000)
    pairs, loans = correlations(cards, found)
    assert loans == 10_000
    assert (pairs.set_index(["first", "second"]) - whole).abs().max().max() < 0.04


def test_correlations_find_a_chain_through_skewed_columns(frame):
    steps = np.random.default_rng(1).standard_normal((3, 600))
    frame[["a", "b", "c"]] = np.exp(steps.cumsum(0)).T
    pairs, loans = correlations(*loaded(frame, features=list("abc")))
    ends = pairs.set_index(["first", "second"]).loc["a", "c"]
    assert (loans, *ends) == pytest.approx((600, 3**-0.5, 0), abs=0.08)
    assert "follows from" in correlations(*loaded(frame.assign(c=frame.a), features=list("abc")))
    assert "three numeric" in correlations(*loaded(frame))
