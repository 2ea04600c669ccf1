"""Whole columns of dates: their forms, their stand-ins, their slips and their time zones."""

import numpy as np
import pandas as pd
import pytest
from lender import IS_BAD, LOANS, column, load, refused

from scoreworth.reading.dates import month_numbers

rng = np.random.default_rng(3)
DAYS = pd.Series(pd.Timestamp("2015-01-01") + pd.to_timedelta(rng.integers(0, 1460, 300), "D"))
MONTHS = DAYS.dt.to_period("M").dt.start_time
QUARTERS = DAYS.dt.to_period("Q").dt.start_time
WINDOW = {"issued": "issued", "outcome_months": 12}


def dated(cells):
    return LOANS.assign(issued=cells)


def read(source, **settings):
    return column(load(source, issued="issued", **settings), "issued")


def unpadded(dates, form):
    return dates.dt.strftime(form).str.lstrip("0")


def days_since(dates, origin):
    return (dates - pd.Timestamp(origin)).dt.days


@pytest.mark.parametrize(
    ("form", "expected"),
    [
        *((form, MONTHS) for form in ("%m%Y", "%y-%b", "%b%y", "%Y%b", "%y%m", "%m%y", "%m/%y")),
        *((form, MONTHS) for form in ("%y-%m", "%Y_%m", "%Y年%m月")),
        *((form, DAYS) for form in ("%d%m%Y", "%m%d%Y", "%m%d%y", "%Y%j", "%Y%m%d103000")),
        *((form, DAYS) for form in ("%d/%m/%y", "%m/%d/%y", "%d-%b-%y", "%b-%d-%Y", "%Y%m%d.0")),
        *((form, DAYS) for form in ("%d%b%y:00:00:00", "%a %d %b %Y", "%dth %b %Y", "%Y%m%d1030")),
    ],
)
def test_a_form_that_the_column_can_show(form, expected, saved):
    assert read(saved(dated(DAYS.dt.strftime(form)))) == expected.tolist()


@pytest.mark.parametrize(("form", "expected"), [("%m%Y", MONTHS), ("%d%m%Y", DAYS)])
def test_a_spreadsheet_has_dropped_the_first_zero(form, expected):
    assert read(dated(unpadded(DAYS, form).astype(int))) == expected.tolist()


def test_spring_months_with_no_first_zero_are_not_excel_days():
    spring = MONTHS.map(lambda day: day.replace(month=3 + day.month % 3))
    assert read(dated(unpadded(spring, "%m%Y"))) == spring.tolist()


@pytest.mark.parametrize("form", ["{y}{q}", "{q}Q{yy}", "{yy}Q{q}", "Q{q}-{yy}"])
def test_quarters(form):
    cells = [form.format(y=day.year, yy=day.year % 100, q=day.quarter) for day in DAYS]
    assert read(dated(cells)) == QUARTERS.tolist()


@pytest.mark.parametrize("form", ["%y/%m/%d", "%y%m%d", "%y-%b-%d"])
def test_a_year_that_may_come_first_is_asked_about(form):
    frame = dated(DAYS.dt.strftime(form))
    refused(frame, "--date-order dmy or --date-order ymd", issued="issued")
    assert read(frame, date_order="ymd") == DAYS.tolist()


@pytest.mark.parametrize("dates", [MONTHS, MONTHS + pd.offsets.MonthEnd(), DAYS[:40]])
def test_dates_that_belie_a_last_year_are_asked_about(dates):
    cells = np.resize(dates.dt.strftime("%y/%m/%d"), 300)
    refused(dated(cells), "--date-order ymd", issued="issued")


def test_a_year_that_nothing_belies_comes_last_with_a_warning():
    dates = MONTHS - pd.DateOffset(years=7) + pd.Timedelta(days=14)
    dates = dates.where(dates.dt.year == 2011, pd.Timestamp("2011-01-15"))
    portfolio = load(dated(dates.dt.strftime("%d/%m/%y")), issued="issued")
    assert column(portfolio, "issued") == dates.tolist()
    assert any("'15/01/11' is 2011-01-15" in line for line in portfolio.warnings)


def test_a_day_and_month_with_no_year():
    refused(dated(DAYS.dt.strftime("%d-%b")), "no year", issued="issued")


@pytest.mark.parametrize("form", ["%m%Y", "%Y%m", "%d/%m/%y"])
def test_a_stray_cell_is_named(form):
    cells = DAYS.dt.strftime(form).mask(LOANS.id == 7, "soon")
    refused(dated(cells), "'soon' in row 7, which is not a date", issued="issued")


@pytest.mark.parametrize("origin", ["1960-01-01", "1970-01-01", "1899-12-30"])
@pytest.mark.parametrize("dates", [MONTHS - pd.DateOffset(years=6), DAYS + pd.offsets.BDay()])
def test_day_numbers_whose_calendar_shows_the_epoch(origin, dates):
    assert read(dated(days_since(dates, origin))) == dates.tolist()


@pytest.mark.parametrize("per_day", [1, 86_400, 86_400_000])
@pytest.mark.parametrize("origin", ["1960-01-01", "1970-01-01"])
def test_the_reporting_date_shows_the_epoch(per_day, origin):
    dates = DAYS - pd.DateOffset(years=6)
    frame = dated(days_since(dates, origin) * per_day)
    assert read(frame, outcome_months=12, as_of="2013-06-30") == dates.tolist()


def test_day_numbers_from_an_epoch_that_nothing_shows():
    refused(dated(days_since(DAYS, "1970-01-01")), "epoch.*as SAS.*as Unix.*as_of", **WINDOW)


@pytest.mark.parametrize("labels", [["early", "late"], ["1001", "1002"], ["2015H1", "2015H2"]])
def test_labels_stay_labels(labels):
    assert "period" in load(dated(labels * 150), issued="issued").loans


def running(no_end):
    ended = (DAYS + pd.DateOffset(months=3)).dt.strftime("%Y-%m-%d")
    return dated(DAYS).assign(ended=ended.where(IS_BAD, no_end))


@pytest.mark.parametrize(
    "no_end",
    [
        *("9999-12-31", "31/12/9999", "99991231", "2999-12-31", "2099-12-31", "4712-12-31"),
        *("2262-04-11", "2958465", "0000-00-00", "1900-01-01", "0001-01-01", "1970-01-01"),
    ],
)
def test_a_date_that_means_no_end(no_end):
    found, blank = (load(running(cell), ended="ended", **WINDOW) for cell in (no_end, ""))
    pd.testing.assert_frame_equal(found.loans, blank.loans)
    assert any("stands for no date" in line for line in found.readings)


@pytest.mark.parametrize(("slip", "cause"), [("2201-03-04", "future"), ("1916-03-04", "before")])
def test_a_lone_slip_is_named(slip, cause):
    cells = DAYS.dt.strftime("%Y-%m-%d").mask(LOANS.id == 9, slip)
    refused(dated(cells), f"'{slip}' in row 9.*{cause}", **WINDOW)


def test_a_lone_late_date_does_not_become_the_reporting_date():
    frame = dated(DAYS.mask(LOANS.id == 9, pd.Timestamp("2021-03-04")))
    refused(frame, "2021-03.*--as-of", **WINDOW)
    portfolio = load(frame, **WINDOW, as_of="2018-12-31")
    assert portfolio.rows_used == (frame.issued.dt.year < 2018).sum()
    assert any("2021-03-04" in line for line in portfolio.warnings)


def test_a_batch_of_dates_years_late_does_not_become_the_reporting_date():
    late = DAYS.mask(LOANS.id % 20 == 0, pd.Timestamp("2023-03-04"))
    refused(dated(late), "2023-03.*15 loans.*--as-of", **WINDOW)


def test_the_due_dates_of_open_loans_do_not_become_the_reporting_date():
    issued = DAYS.max() - (DAYS - DAYS.min()) / 2
    ended = (issued + pd.DateOffset(months=36)).mask(IS_BAD, issued + pd.DateOffset(months=1))
    frame = dated(issued.dt.date).assign(ended=ended.dt.date)
    frame.loc[~IS_BAD & (LOANS.id > 20), "status"] = "Current"
    named = {"ended": "ended", "bad": "Charged Off", "good": "Fully Paid"}
    refused(frame, "when open loans are due.*--as-of", **named, **WINDOW)


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Europe/London", "Asia/Kolkata", "US/Pacific"])
def test_local_midnights_keep_their_month_in_any_zone(zone):
    local = MONTHS.dt.tz_localize(zone)
    assert read(dated(local)) == read(dated(local.dt.tz_convert("UTC"))) == MONTHS.tolist()


def test_midnights_that_have_lost_their_zone():
    def bare(zone):
        return dated(MONTHS.dt.tz_localize(zone).dt.tz_convert(None))

    assert read(bare("Europe/Berlin")) == MONTHS.tolist()
    # With no summer time, nothing tells them from the close of business.
    assert any("a month early" in w for w in load(bare("Asia/Tokyo"), issued="issued").warnings)


def test_the_months_of_a_long_column():
    days = np.resize(DAYS.mask(LOANS.id == 3).to_numpy().astype("datetime64[D]"), 60_000)
    dates = pd.DatetimeIndex(days)
    np.testing.assert_array_equal(month_numbers(days), (dates.year - 1970) * 12 + dates.month - 1)


def test_real_times_are_left_alone():
    stamps = DAYS + pd.to_timedelta(rng.integers(0, 86_400, 300), "s")
    assert read(dated(stamps.dt.tz_localize("UTC"))) == DAYS.tolist()


@pytest.mark.parametrize("frequency", ["M", "Q", "Q-MAR", "W", "Y"])
def test_periods(frequency, tmp_path):
    frame = dated(DAYS.dt.to_period(frequency))
    frame.to_parquet(tmp_path / "a.parquet")
    expected = frame.issued.dt.start_time.tolist()
    assert read(frame) == read(tmp_path / "a.parquet") == expected
    assert read(frame.astype({"issued": "category"})) == expected
