"""What kind of file this is: which loans are still running, and how old each is."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.ledger.contracts import money_of, months_since_1970, schedule_of
from scoreworth.ledger.model import Doubt
from scoreworth.portfolio.model import Portfolio
from scoreworth.wording import counted, percent

Kind = Literal["finished", "live", "flagged", "extract"]

# A finished book may have this share of loans that look too young or unpaid, by error.
_STRAYS = 0.02
# Months past its term for which an unpaid loan may still be waiting to be written off.
_OVERDUE = 6
# In a finished book, fewer than half of the goods end within this share of their term.
_EARLY = 0.6
_COARSE = "the dates of issue give only a quarter or a year"


@dataclass(frozen=True, eq=False)
class Maturity:
    """The loans, with ``open`` and ``age`` (months to the reporting date) settled where possible.

    `kind` is ``finished``; ``live``, with a status for open loans; ``flagged``, where the outcome
    says only bad or not; or ``extract``, the finished loans of a live book. In a flagged book
    with no durations, ``unsure`` marks the goods that may or may not have ended. ``unproven``
    marks all the goods that nothing but a flag vouches for.
    """

    book: pd.DataFrame
    kind: Kind
    notes: tuple[str, ...]
    doubts: tuple[Doubt, ...]


def maturity(portfolio: Portfolio, book: pd.DataFrame) -> Maturity:
    """Tell the kinds of file apart by their dates, terms, durations and cash."""
    notes: list[str] = []
    doubts: list[Doubt] = []
    live = bool(book["open"].any())
    good = ~(book["bad"] | book["open"]).to_numpy()
    # Beside a status for open loans, a good is one that has ended.
    unsure = good & ~book["settled"].to_numpy() & (not live)
    priced = book["rate"].to_numpy() > 0
    by_cash = unsure & book["cash"].notna().to_numpy()
    running = by_cash & _unpaid(book)
    inferred = bool(book["months"][good].isna().all())
    paying = running | book["open"].to_numpy()
    by_interest = _months_from_cash(book, (good | (paying & inferred)) & priced, paying, notes)
    if _by_period(book) and _scattered(book, by_interest, paying):
        book = book.assign(issued=np.nan)
        notes.append(f"Open loans are aged by their time on book alone, since {_COARSE}.")
    # Fees make a duration that is found from cash too long. Open loans' own show the date better.
    pinned = bool((paying & book["timed"]).any())
    seen = book if pinned else book.assign(months=by_interest)
    today = _today(portfolio, seen, paying if inferred else None, unsure)
    # An open loan has run to the reporting date, however little it has paid.
    age = today - book["issued"].to_numpy()
    if pinned:
        by_interest = np.where(~book["timed"] & (by_interest > age), age.clip(0), by_interest)
    months = np.where(paying & (age >= 0), book["months"], by_interest)
    book, term = book.assign(months=months), book["term"].to_numpy()
    timed = unsure & ~by_cash & ~np.isnan(months) & (months < term)
    if "ended" in portfolio.settings:
        running |= unsure & ~by_cash & np.isnan(months)
    elif (dated := timed & (age < term)).any():
        # Lenders count the month of issue differently, and a file may be drawn in mid-month. So
        # open loans may be a month short, and then they far outnumber a month's prepayments.
        none, one, two = (book["count"] @ (dated & (np.round(age - months) == n)) for n in range(3))
        slack = int(one > min(none, 2 * two + 3 * np.sqrt(two) + 5))
        running |= dated & (age - months < slack + 0.01)
    if "prepaid" in portfolio.settings:
        running |= timed & np.isnan(age) & (months < term - 1)
    unsure &= ~by_cash & ~running & np.isnan(months)
    if (window := _outcome_window(portfolio, book, good & ~running)) is not None:
        later = (unsure | (good & (months > window))) & (term > window)
        running |= later & ~unsure
        age = np.fmin(age, window)
        book = book.assign(months=np.minimum(months, window))
        notes.append(
            f"The file is taken to show only defaults within {counted(window, 'month')}, and "
            "later ones are forecast."
        )
        doubts.append(Doubt("the file shows no default after the outcome window", ("months",)))
    unsure &= age < term
    flagged = money_of(book) @ (running | unsure) > _STRAYS * money_of(book).sum()
    # Among short loans, very few are open at any time. An old loan that looks so is a stray.
    is_open = book["open"].to_numpy() | (running & (flagged | (age < term + _OVERDUE)))
    unproven = good & ~book["settled"].to_numpy() & ~by_cash & (not live)
    book = book.assign(open=is_open, unsure=unsure & flagged, unproven=unproven)
    if (live or flagged) and window is None and not np.isnan(today):
        book["issued"] = _dated(book, today, notes)
        age = today - book["issued"].to_numpy()
    book["age"] = np.where(np.isnan(age) & is_open, book["months"], np.maximum(age, 0))
    kind: Kind = "live" if live else "flagged" if flagged else "finished"
    if kind == "flagged":
        notes.append(
            "The outcome does not mark open loans, but the dates, durations or cash show that "
            "many goods are still running. They are valued as open."
        )
        if _by_period(book) and not paying.any():
            doubts.append(Doubt(f"open loans are found by their dates, but {_COARSE}", ("issued",)))
    elif kind == "finished" and _is_extract(book, today):
        kind = "extract"
    elif kind == "finished" and (
        np.isnan(age).all() or (inferred and not portfolio.settings.get("as_of"))
    ):
        doubts += _undated(book, good)
    return Maturity(book, kind, tuple(notes), tuple(doubts))


def _by_period(book: pd.DataFrame) -> bool:
    """Whether every date of issue is the first month of a quarter."""
    issued = book["issued"].dropna().to_numpy()
    return bool(issued.size and (issued % 3 == 0).all())


def _scattered(book: pd.DataFrame, months: Floats, paying: Flags) -> bool:
    """Whether many loans are open, and their dates have them last seen in different months."""
    seen = np.round(book["issued"].to_numpy() + months)[paying]
    sizes = pd.Series(book["count"].to_numpy()[paying]).groupby(seen).sum()
    return bool(sizes.sum() > _STRAYS * book["count"].sum() and sizes.max() < 0.6 * sizes.sum())


def _dated(book: pd.DataFrame, today: float, notes: list[str]) -> pd.Series:
    """The dates of issue, with any that are missing placed so that no loan outlives the file."""
    lacking = book[book["issued"].isna() & book["months"].notna()]
    if lacking.empty:
        return book["issued"]
    notes.append(
        f"Of {counted(lacking['count'].sum(), 'loan')} with no date of issue, the open ones are "
        "dated by their time on book, and the rest are spread over the dates that they could have."
    )
    # The latest defaults are not yet on file.
    ends = (book["issued"] + book["months"])[book["bad"]]
    latest = np.where(lacking["bad"], np.fmin(ends.max(), today), today) - lacking["months"]
    made = book.groupby("issued")["count"].sum().cumsum()
    # The spread rests only on what a group's loans share, so that groups are dated as rows are.
    traits = lacking[["months", "term", "bad"]]
    share = pd.util.hash_pandas_object(traits, index=False).to_numpy() / 2**64
    spread = made.index[made.searchsorted(share * np.interp(latest, made.index, made))]
    return book["issued"].fillna(latest.where(lacking["open"], np.fmin(latest, spread)))


def _unpaid(book: pd.DataFrame) -> Flags:
    """Loans whose cash falls well short of what settling them would have brought."""
    schedule, months = schedule_of(book), book["months"].to_numpy()
    paid = np.minimum(schedule.periods_in(np.nan_to_num(months)), schedule.periods)
    owed, cash = schedule.balance(paid), book["cash"].to_numpy()
    short = (cash < paid * schedule.payment + owed / 2) & (paid < schedule.periods)
    # With no duration, cash that is a whole number of instalments short of the last also tells.
    made = cash / schedule.payment
    whole = (np.abs(made - np.round(made)) < 0.005) & (made < schedule.periods - 0.5)
    # So it does of a loan that a payment holiday has carried past its term.
    short |= whole & (paid >= schedule.periods)
    return np.where(np.isnan(months) | (book["rate"] == 0), (cash < 0.99) | whole, short) | (
        cash < 0.9
    )


def _months_from_cash(book: pd.DataFrame, good: Flags, running: Flags, notes: list[str]) -> Floats:
    """Durations, with those that goods lack found from their cash: interest grows with time."""
    months = book["months"].to_numpy().copy()
    rows = good & np.isnan(months) & book["cash"].notna().to_numpy()
    if rows.any():
        schedule, cash = schedule_of(book[rows]), book["cash"].to_numpy()[rows]
        low, high = np.zeros(rows.sum()), schedule.periods
        for _ in range(12):
            middle = (low + high) / 2
            # The slack keeps a loan that ran its term from ending early by a rounded penny.
            under = schedule.interest(middle) < cash - 1 + 1e-5
            low, high = np.where(under, middle, low), np.where(under, high, middle)
        periods = np.where(running[rows], cash / schedule.payment, high)
        months[rows] = np.round(periods) * schedule.step
        said = counted(book["count"][rows].sum(), "loan")
        notes.append(f"For {said} with no duration, time on book is inferred from the cash.")
    return months


def _today(portfolio: Portfolio, book: pd.DataFrame, paying: Flags | None, unsure: Flags) -> float:
    """The reporting date, in the units of ``issued``; NaN where nothing shows it.

    Durations that come from cash are rough. Then the open loans, which `paying` marks, set it.
    """
    issued, months = book["issued"].to_numpy(), book["months"].to_numpy()
    if np.isnan(issued).all():
        return np.nan
    if as_of := portfolio.settings.get("as_of"):
        whole = bool(np.median(book["term"]) >= 1)
        return float(months_since_1970(np.array([as_of], "datetime64[D]"), whole=whole)[0])
    latest = float(np.nanmax(issued))
    ends = issued + months
    if paying is not None and not np.isnan(ends[paying]).all():
        return max(latest, float(np.nanmedian(ends[paying])))
    if not np.isnan(ends[~book["bad"].to_numpy()]).all():
        return max(latest, float(np.nanmax(ends)))
    return latest if book["open"].any() or (unsure.any() and defaults_tail_off(book)) else np.nan


def defaults_tail_off(loans: pd.DataFrame) -> bool:
    """Whether the newest tenth of the loans has far fewer bads than the older half predicts."""
    known = loans[loans["issued"].notna() & loans["bad"].notna()]
    if known.empty:
        return False
    issued, mass = known["issued"], known["count"] * known["weight"]
    older, newest = issued <= issued.median(), issued >= issued.quantile(0.9)
    usual, recent = (np.average(known["bad"][r], weights=mass[r]) for r in (older, newest))
    return bool(recent < usual / 2 and usual * known["count"][newest].sum() > 24)


def _outcome_window(portfolio: Portfolio, book: pd.DataFrame, ended: Flags) -> int | None:
    """The outcome window, if the outcome is a flag that has followed no loan beyond it."""
    window = portfolio.options.outcome_months
    if window is None or book["open"].any() or book["settled"].any() or book["cash"].notna().any():
        return None
    months = book["months"].to_numpy()
    longer = ended & ~(months <= window) & (book["term"].to_numpy() > 1.5 * window)
    return window if longer.mean() > 0.1 and not (months[book["bad"]] > window).any() else None


def _is_extract(book: pd.DataFrame, today: float) -> bool:
    """Many loans are too young to have run their term, and exits go on up to the reporting date.

    A book of long loans that were all repaid early has the first mark, but its exits die away.
    """
    count, young = book["count"].to_numpy(), (book["age"] < book["term"] - 1).to_numpy()
    if count @ young <= _STRAYS * count.sum():
        return False
    before = today - (book["issued"] + book["months"]).to_numpy()
    known = before >= 0
    if not known.any():
        return bool(book["age"].min() < book["term"].median() / 2)
    exits = np.bincount((before[known] // 3).astype(np.intp), count[known])
    return bool(exits[0] >= exits.max() / 3)


def _undated(book: pd.DataFrame, good: Flags) -> list[Doubt]:
    """With no reporting date, goods that mostly ended early may be only the first to finish."""
    timed = good & book["months"].notna().to_numpy()
    if not timed.any():
        return []
    early = np.average(
        (book["months"] < _EARLY * book["term"])[timed], weights=book["count"][timed]
    )
    if early <= 0.5:
        return []
    reason = (
        f"{percent(early)} of the goods stop early in their term, so this may be part of a live "
        "book"
    )
    return [Doubt(reason, ("issued",) if book["issued"].isna().all() else ("as_of",))]
