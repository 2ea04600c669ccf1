import numpy as np
import pandas as pd
import pytest

from scoreworth import load_portfolio
from scoreworth.errors import InputError
from scoreworth.survival.hazards import EXITS
from scoreworth.survival.histories import histories, score_bands


def loaded(columns, **settings):
    frame = pd.DataFrame(columns)
    frame["points"] = 500 + 10 * frame.index
    named = {name: name for name in ("months", "term", "issued", "ended", "event") if name in frame}
    return load_portfolio(frame, score="points", higher_is="safer", outcome="y", **named | settings)


def exits(found):
    return [EXITS[way] for way in found.loans.exit]


@pytest.fixture(scope="module")
def example():
    return load_portfolio("instalments")


def test_every_booked_loan_of_the_example_keeps_its_event(example):
    found, frame = histories(example), example.loans
    assert (found.rows == frame["booked"]).all()
    assert exits(found) == [e.replace("open", "censored") for e in frame["event"][found.rows]]
    assert found.notes == found.warnings == ()


def test_bands_run_from_the_riskiest(example):
    rows = histories(example).rows
    band, names = score_bands(example, rows, 4)
    scores = example.scores[0].values[rows]
    assert names[1] == f"{scores[band == 1].min():.0f} to {scores[band == 1].max():.0f}"
    assert np.bincount(band) / len(band) == pytest.approx(0.25, abs=0.02)


def test_no_durations_names_the_setting():
    assert histories(loaded({"y": [1, 0, 0]})).missing == ("months",)


def test_a_good_loan_is_live_unless_something_shows_that_it_ended():
    columns = {"months": [0, 5, 12], "term": 12}
    flags = histories(loaded(columns | {"y": [1, 0, 0]}))
    assert exits(flags) == ["default", "censored", "matured"]
    assert list(flags.loans.months) == [1, 5, 12]
    for said in ({}, {"bad": "Default"}, {"bad": "Default", "good": "Repaid"}):
        words = histories(loaded(columns | {"y": ["Default", "Repaid", "Repaid"]}, **said))
        assert exits(words) == ["default", "prepaid", "matured"]


def test_live_loans_with_no_end_date_run_to_the_reporting_date_less_the_lag():
    columns = {"y": [1, 0, 0], "issued": "2020-01-15", "ended": ["2020-04-15", "2020-09-15", None]}
    found = histories(loaded(columns, as_of="2021-01-31", outcome_months=6, default_lag=3))
    assert exits(found) == ["default", "matured", "censored"]
    assert list(found.loans.months) == [3, 8, 9]


def test_missing_durations_that_are_mostly_bads_are_warned_of():
    columns = {"y": [1, 1, 1, 0, 0, 0, 0, None], "months": [3, None, None, None, 9, 9, 9, 9]}
    found = histories(loaded(columns))
    assert found.excluded == {"no outcome": 1, "no duration": 3}
    assert "'months', 2 defaulted: 67% of all defaults" in found.warnings[0]


@pytest.mark.parametrize("months", [[None, 5, 5], [5, None, None], [90, 720, 720]])
def test_unusable_durations_name_the_column(months):
    assert "'age'" in histories(loaded({"y": [1, 0, 0], "age": months}, months="age"))


def test_negative_durations_name_the_column():
    with pytest.raises(InputError, match="'age'"):
        loaded({"y": [1, 0, 0], "age": [3, -1, 5]}, months="age")


@pytest.mark.parametrize(("more", "noted"), [({}, True), ({"term": 12}, False)])
def test_with_no_term_or_event_prepayment_is_unknown_and_not_absent(more, noted):
    columns = {"months": [3, 5, 12], "y": ["Charged Off", "Fully Paid", "Fully Paid"]}
    found = histories(loaded(columns | more))
    assert any("which loans were repaid early" in note for note in found.notes) == noted


def test_many_goods_with_no_duration_are_warned_of():
    found = histories(loaded({"y": [1, 0, 0, 0], "months": [3, 9, None, None]}))
    assert "empty for 2 loans that did not default" in found.warnings[0]
