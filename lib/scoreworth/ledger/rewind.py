"""A portfolio as it stood on an earlier date."""

from dataclasses import replace

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.schedule import Schedule
from scoreworth.core.table import Floats
from scoreworth.errors import InputError
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.contracts import column, months_since_1970
from scoreworth.ledger.timing import TYPICAL
from scoreworth.portfolio.model import Portfolio, Rows, Score
from scoreworth.portfolio.tables import table_of
from scoreworth.wording import counted

# Recoveries are assumed to be in this many months after a default.
_WORKOUT = 12
UNDATED = "The file does not say when outcomes became known, so all are taken to have been."


def issued_from(portfolio: Portfolio, date: str) -> Flags:
    """The rows issued on or after a date."""
    if "issued" not in portfolio.loans:
        raise InputError(f"Parting the loans at {date} needs their dates. Name them in issued.")
    return np.asarray(portfolio.loans["issued"].to_numpy() >= np.datetime64(date))


def rewound(portfolio: Portfolio, date: str) -> Portfolio:
    """The loans issued before a date, with only what was known by then.

    Loans that ended later are open and up to date. Where open loans cannot be valued, only those
    old enough to have an outcome are kept. `Portfolio.readings` says what was assumed.
    """
    frame, ledger = portfolio.loans, loan_values(portfolio)
    keep = ~issued_from(portfolio, date) & frame["issued"].notna().to_numpy()
    as_of, window = np.datetime64(date) - 1, portfolio.options.outcome_months
    term, months = column(frame, "term", np.nan), column(frame, "months", np.nan)
    usual = _quantile(term[keep], 0.5)
    term = np.nan_to_num(term, nan=usual)
    dates = np.append(frame["issued"].to_numpy(), as_of)
    clock = months_since_1970(dates, whole=not usual < 1)
    age, lag = clock[-1] - clock[:-1], portfolio.options.default_lag
    timed = {"term", "contract_rate"} <= set(frame) and ledger._whole_life
    if timed and np.isnan(months[frame["defaulted"]]).mean() < 0.5:
        if lag is None:
            measured = ledger.measured["default_lag"]
            lag = TYPICAL.lag if measured is None else int(measured)
        # Any selection that the valuation makes, as of an extract's older loans, holds here too.
        keep &= ledger.rows | ~frame["booked"].to_numpy() | np.isnan(portfolio.scores[0].values)
        frame = _reopened(frame, age, term, lag, window, ledger._balloon)
        known = f"{counted(lag, 'month')} after it happens" if lag else "at once"
        said = (
            f"a default is taken to be known {known} "
            f"(default_lag), and its recoveries {_WORKOUT} months after it."
        )
        said = f"Loans that ended later count as open and up to date; {said}"
    else:
        horizon = np.fmin(term, np.nan if ledger._whole_life else window or np.nan)
        if np.isnan(horizon[keep]).all():
            horizon = np.full(len(frame), _quantile(months[keep], 0.95))
        keep &= ~(age < horizon + (lag or 0))
        said = "Only the loans that were old enough to have an outcome count."
        said = UNDATED if np.isnan(horizon).all() else said
    settings = replace(portfolio._settings, as_of=str(as_of), default_lag=lag, test_from=None)
    frame = frame.drop(columns=["event", "behind"], errors="ignore")
    try:
        earlier = part_of(replace(portfolio, _settings=settings, readings=(said,)), frame, keep)
        if ledger._whole_life and not loan_values(earlier)._whole_life:
            raise InputError("too few had defaulted to value the others")
    except InputError as error:
        raise InputError(
            f"The loans issued before {date} cannot support a policy: {str(error).rstrip('.')}. "
            "Give a later test_from."
        ) from None
    return earlier


def part_of(
    portfolio: Portfolio, frame: pd.DataFrame, keep: Flags, *, scores: tuple[Score, ...] = ()
) -> Portfolio:
    """A portfolio of the rows `keep` of `frame`, in place of its loans, with no other tables."""
    loans, scores = frame[keep].reset_index(drop=True), scores or portfolio.scores
    cut = [replace(score, values=score.values[keep]) for score in scores]
    usable = [score for score in cut if loans["bad"][~np.isnan(score.values)].nunique() == 2]
    if not usable or usable[0] is not cut[0]:
        raise InputError("they did not yet include both goods and bads")
    none = pd.DataFrame()
    part = replace(portfolio, _rows=Rows(loans, (), none, none, none), economy=None)
    every = np.ones(len(loans), bool)
    tabled = tuple(replace(score, table=table_of(part, score, every)) for score in usable)
    return replace(part, _rows=replace(part._rows, scores=tabled))


def _quantile(values: Floats, level: float) -> float:
    return np.nan if np.isnan(values).all() else float(np.nanquantile(values, level))


def _reopened(
    frame: pd.DataFrame, age: Floats, term: Floats, lag: int, window: int | None, balloon: float
) -> pd.DataFrame:
    """The loans at these ages. One with no duration is taken to have ended at its term."""
    months, bad = column(frame, "months", term), frame["defaulted"].to_numpy()
    ended = (frame["good"].to_numpy() | bad) & (months + lag * bad <= age)
    is_open = frame[["good", "defaulted", "open"]].any(axis=1).to_numpy() & ~ended
    recovering = bad & ended & (months + _WORKOUT > age)
    unjudged = is_open if window is None else ~(age >= window + lag)
    changed = {name: frame[name] & ended for name in ("good", "defaulted", "settled")}
    changed |= {"open": pd.Series(is_open), "bad": frame["bad"].mask(unjudged)}
    changed["months"] = frame["months"].mask(is_open, np.minimum(age, term))
    if "prepaid" in frame:
        changed["prepaid"] = frame["prepaid"] & ended
    if "owed" in frame:
        changed["owed"] = frame["owed"].mask(is_open)
    if "loan_lgd" in frame:
        changed["loan_lgd"] = frame["loan_lgd"].mask(is_open | recovering)
    if "repaid" in frame:
        rate = column(frame, "contract_rate", float(frame["contract_rate"].mean()))
        schedule = Schedule.of(rate, term, balloon)
        paid = np.clip(np.floor(age / schedule.step + 1e-9), 0, schedule.periods)
        due = column(frame, "amount", 1.0) * schedule.payment * paid
        changed["repaid"] = frame["repaid"].mask(recovering).mask(is_open, due)
    return frame.assign(**changed)
