"""A portfolio's booked loans as one frame of terms, cash and dates, ready to be valued."""

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.schedule import Schedule
from scoreworth.core.table import Floats
from scoreworth.errors import quoted
from scoreworth.portfolio.calendar import months_between
from scoreworth.portfolio.model import Portfolio
from scoreworth.wording import counted, number, percent


def column(loans: pd.DataFrame, name: str, otherwise: float | Floats) -> Floats:
    """A column of numbers, with `otherwise` wherever it is empty or absent."""
    values = loans[name].to_numpy(float) if name in loans else np.full(len(loans), np.nan)
    # A term of no months is no term.
    return np.where(np.isnan(values) | ((values == 0) & (name == "term")), otherwise, values)


def usable_rows(portfolio: Portfolio, notes: list[str], *needed: str) -> Flags:
    """Booked loans with a score, a status and an amount. `notes` counts any others."""
    frame = portfolio.loans
    rows = frame["booked"].to_numpy() & ~np.isnan(portfolio.scores[0].values)
    rows &= (frame["count"] * frame["weight"]).to_numpy() > 0
    rows &= (frame["defaulted"] | frame["good"] | frame["open"]).to_numpy()
    known = {name: frame[name].notna().to_numpy() for name in needed}
    if "amount" in frame:
        known["amount"] = frame["amount"].to_numpy() > 0
    for name, there in known.items():
        if lacking := frame["count"].to_numpy()[rows & ~there].sum():
            named = quoted(portfolio.settings[name])
            notes.append(f"The valuation leaves out {counted(lacking, 'loan')} with no {named}.")
        rows &= there
    return rows


def contracts(portfolio: Portfolio, rows: Flags, notes: list[str], *, cash: bool) -> pd.DataFrame:
    """A row for each of `rows`, with NaN for whatever is not known.

    ``cash`` is for each unit lent. ``issued`` is in months since 1970, whole unless the loans are
    shorter than a month. ``open``, ``settled`` and ``bad`` are as the file's status says.
    ``assumed`` marks the loans for which a typical term or rate stands in, and ``timed`` those
    whose duration is on file. ``balloon`` is the same for every loan.
    """
    loans = portfolio.loans[rows]
    amount, term = column(loans, "amount", 1.0), column(loans, "term", np.nan)
    rate, count = column(loans, "contract_rate", np.nan), loans["count"].to_numpy()
    assumed = np.isnan(term) | np.isnan(rate)
    if (lacking := np.isnan(term)).any():
        term[lacking] = usual = np.quantile(
            term[~lacking], 0.5, weights=count[~lacking], method="inverted_cdf"
        )
        said = counted(count[lacking].sum(), "loan")
        notes.append(f"The median term, {number(usual, 'g')} months, stands in for {said}.")
    if (lacking := np.isnan(rate)).any() and not lacking.all():
        rate[lacking] = usual = np.average(rate[~lacking], weights=count[~lacking])
        said = counted(count[lacking].sum(), "loan")
        notes.append(f"The mean rate, {percent(usual, 1)} a year, stands in for {said}.")
    issued = np.full(len(loans), np.nan)
    if "issued" in loans:
        issued = months_since_1970(loans["issued"].to_numpy(), whole=bool(np.median(term) >= 1))
    prepaid = loans["prepaid"].to_numpy() if "prepaid" in loans else np.zeros(len(loans), bool)
    return pd.DataFrame(
        {
            "amount": amount,
            "term": term,
            "rate": np.nan_to_num(rate),
            "assumed": assumed,
            "balloon": 0.0,
            "timed": ~np.isnan(column(loans, "months", np.nan)),
            "count": count,
            "weight": loans["weight"].to_numpy(),
            "issued": issued,
            "months": column(loans, "months", np.nan),
            "cash": column(loans, "repaid", np.nan) / amount if cash else np.nan,
            "owed": column(loans, "owed", np.nan) / column(loans, "amount", np.nan),
            "loan_lgd": column(loans, "loan_lgd", np.nan),
            "bad": loans["defaulted"].to_numpy(),
            "open": loans["open"].to_numpy(),
            "settled": (loans["settled"].to_numpy() | prepaid) & loans["good"].to_numpy(),
            "prepaid": prepaid,
        }
    )


def schedule_of(book: pd.DataFrame) -> Schedule:
    balloon = float(book["balloon"].iloc[0]) if len(book) else 0.0
    return Schedule.of(book["rate"].to_numpy(), book["term"].to_numpy(), balloon)


def money_of(book: pd.DataFrame) -> Floats:
    return (book["amount"] * book["count"] * book["weight"]).to_numpy()


def months_since_1970(dates: np.ndarray, *, whole: bool) -> Floats:
    if whole:
        return months_between(np.array(["1970-01"], "datetime64[D]"), dates)
    return np.asarray((dates - np.datetime64("1970-01-01")) / np.timedelta64(1, "D") * 12 / 365.25)
