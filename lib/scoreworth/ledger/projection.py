"""The expected value of open loans, over every way in which each could still end."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.schedule import Schedule
from scoreworth.core.table import Floats, Ints
from scoreworth.core.weights import counted_quantile
from scoreworth.ledger.contracts import money_of, schedule_of
from scoreworth.ledger.hazards import Hazard, Layout, fit_hazard
from scoreworth.ledger.lag import arrears, reporting_lag, with_arrears
from scoreworth.ledger.model import PARTS, ForecastError

_GROUPS, _CELLS_AT_ONCE = 10, 100_000
# The batches are added up in order, so the result is the same with any number of threads.
_THREADS = 2
# A loan that defaults is in arrears for about this many months first.
_ARREARS_MONTHS = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class Terms:
    """What an ending is worth beyond the schedule, and what a default hides.

    A default loses `lgd` of the balance. A good brings `surplus`, as
    `cash.surplus` gives it. For `lag` months, the share `hidden` of defaults is not on file.
    """

    funding: float
    costs: Callable[[Floats, bool], Floats]
    lgd: Floats
    lgd_error: float
    surplus: tuple[float, float]
    lag: float
    hidden: float


def projected(
    book: pd.DataFrame, layout: Layout, terms: Terms
) -> tuple[pd.DataFrame, ForecastError]:
    """`Ledger.parts` for the open loans, in their order, and how far the forecast may be out."""
    default, prepay = _fitted(*_with_late_defaults(book, terms), layout)
    loans = np.flatnonzero(book["open"])
    live = book.iloc[loans]
    schedule, money = schedule_of(live), money_of(live)
    now, since, unseen = _unreported(book, default, prepay, terms)
    levels = np.arange(1, _GROUPS) / _GROUPS
    edges = counted_quantile(layout.traits[loans, 0], live["count"].to_numpy(), levels)
    group = np.searchsorted(edges, layout.traits[loans, 0])
    parts = {name: np.zeros(len(loans)) for name in PARTS}

    def forecast(batch: tuple[Ints, int]) -> Floats:
        """Fill in the parts of some loans, and return how the hazards' errors move them."""
        rows, width = batch
        # The first column is a default that has already happened, and the rest are the future.
        period = now[rows, None] + np.arange(width + 1)
        period[:, 0] = since[rows]
        one = schedule.column(rows)
        falls = default.chances(loans[rows], period) * (period <= one.periods)
        leaves = prepay.chances(loans[rows], period) * (period < one.periods)
        falls[:, 0], leaves[:, 0] = unseen[rows], 0
        found, slopes = _expected(one, period, falls, leaves, terms.lgd[loans[rows]], terms)
        for name, values in found.items():
            parts[name][rows] = values
        shifts = [
            hazard.shifts(loans[rows], period, slope * money[rows, None], group[rows], _GROUPS)
            for hazard, slope in zip((default, prepay), slopes, strict=True)
        ]
        return np.vstack(shifts)

    with ThreadPoolExecutor(_THREADS) as pool:
        shifts = sum(pool.map(forecast, _batches(schedule.periods - now)))
    so_far = np.minimum(live["months"].to_numpy(), live["term"].to_numpy())
    paid = np.floor(so_far / schedule.step + 1e-9)
    earned = schedule.interest(paid) - terms.funding * schedule.years(paid)
    parts["projected"] -= earned - terms.costs(so_far, True)
    at_stake = money * parts["exposure"] + 1e-12
    by_group = np.bincount(group, at_stake, _GROUPS)
    errors = np.vstack([shifts, terms.lgd_error * by_group])
    # Either sign would do for each row. Fixing them gives nearly equal books the same draws.
    few = np.linalg.qr(errors).R
    few *= np.where(np.diag(few) < 0, -1, 1)[:, None]
    error = ForecastError(few, group, at_stake / by_group[group])
    return pd.DataFrame(parts), error


def _fitted(book: pd.DataFrame, lag: float, layout: Layout) -> tuple[Hazard, Hazard]:
    """Both hazards, on the months in which every exit would by now be on file."""
    schedule, bad, is_open = schedule_of(book), book["bad"].to_numpy(), book["open"].to_numpy()
    age, step, periods = book["age"].fillna(np.inf).to_numpy(), schedule.step, schedule.periods
    ended = np.where(is_open, np.inf, np.ceil(book["months"].to_numpy() / step - 1e-9).clip(1))
    ended = np.where(is_open, ended, np.minimum(ended, periods))
    count, weight = book["count"].to_numpy(), book["weight"].to_numpy()

    def fit(exit: Flags, wait: float, most: Floats) -> Hazard:
        seen = np.minimum(np.floor((age - wait) / step + 1e-9), most)
        event, last = exit & (ended <= seen), np.minimum(ended, seen).astype(np.intp)
        # A sampling weight never passes for extra events.
        squares = count @ (weight**2 * event)
        scale = count @ (weight * event) / squares if squares else 1.0
        return fit_hazard(layout, last, event, count * weight * scale)

    with ThreadPoolExecutor(_THREADS) as pool:
        default = pool.submit(fit, bad, lag, periods)
        # Where the outcome is a flag, a loan that was settled last month may still look open.
        prepay = pool.submit(fit, ~bad & ~is_open, max(lag, 1), periods - 1)
    return default.result(), prepay.result()


def _unreported(
    book: pd.DataFrame, default: Hazard, prepay: Hazard, terms: Terms
) -> tuple[Ints, Ints, Floats]:
    """The period from which each loan is forecast, and the period and chance of a default by then.

    A loan that had been prepaid would be on file as such, but one that had defaulted might not.
    """
    is_open, behind = book["open"].to_numpy(), arrears(book[book["open"]])
    # Of the loans whose term ran out lately, the hidden defaults are all among those still open.
    repaid = (
        ~book["bad"] & (book["months"] >= book["term"]) & (book["age"] < book["term"] + terms.lag)
    )
    loans = np.flatnonzero(is_open | repaid)
    live, is_open = book.iloc[loans], is_open[loans]
    schedule, age = schedule_of(live), live["age"].to_numpy()
    window = max(terms.lag, _ARREARS_MONTHS if behind.any() and book["term"].median() > 6 else 0)
    start, now = (
        np.clip(np.floor((age + more - terms.lag) / schedule.step + 1e-9), 0, schedule.periods)
        for more in (0, window)
    )
    fallen, staying = np.zeros(len(live)), np.ones(len(live))
    for ahead in range(1, int((now - start).max()) + 1):
        period, within = (start + ahead).astype(np.intp)[:, None], start + ahead <= now
        falls = default.chances(loans, period)[:, 0] * within
        fallen += staying * falls * (terms.hidden if terms.lag else 1)
        staying *= (1 - falls) * (1 - prepay.chances(loans, period)[:, 0] * within)
    chance, mass = fallen / (fallen + staying), (live["count"] * live["weight"]).to_numpy()
    chance = with_arrears(chance[is_open], behind, mass[is_open], float(mass @ chance))
    middle = np.round((start + now + 1) / 2).clip(1, schedule.periods)[is_open]
    since = np.where(behind > 0, _default_period(live[is_open], behind, terms.lag), middle)
    return now[is_open].astype(np.intp), since.astype(np.intp), chance


def _default_period(live: pd.DataFrame, behind: Floats, lag: float) -> Floats:
    """The period in which the file would date the default of a loan in arrears.

    That is its last payment, unless arrears grow as long as the lag: then it is the next period.
    """
    schedule, age = schedule_of(live), np.minimum(live["age"], live["term"]).to_numpy()
    longest, shorter = (live["count"] @ (behind == months) for months in (lag, lag - 1))
    paid = np.floor((age - behind) / schedule.step + 1e-9)
    return np.clip(paid + (lag < 2 or longest > shorter / 3), 1, schedule.periods)


def _with_late_defaults(book: pd.DataFrame, terms: Terms) -> tuple[pd.DataFrame, float]:
    """The loans, with any 90 days behind as defaults, if that shortens the lag; and that lag."""
    is_open, behind = book["open"].to_numpy(), np.zeros(len(book))
    behind[is_open] = arrears(book[is_open])
    late = behind >= _ARREARS_MONTHS
    if terms.lag <= _ARREARS_MONTHS or not late.any():
        return book, terms.lag
    months = _default_period(book, behind, terms.lag) * schedule_of(book).step
    known = book.assign(
        bad=book["bad"] | late, open=is_open & ~late, months=np.where(late, months, book["months"])
    )
    lag = max(reporting_lag(known, None)[0], _ARREARS_MONTHS)
    return (known, lag) if lag < terms.lag else (book, terms.lag)


def _batches(left: Floats) -> Iterator[tuple[Ints, int]]:
    """Loans with about as many periods `left`, few enough at a time to stay in the cache."""
    order, start = np.argsort(-left, kind="stable"), 0
    while start < len(order):
        width = int(left[order[start]])
        rows = order[start : start + _CELLS_AT_ONCE // (width + 1) + 1]
        yield rows, width
        start += len(rows)


def _expected(
    schedule: Schedule, period: Ints, falls: Floats, leaves: Floats, lgd: Floats, terms: Terms
) -> tuple[dict[str, Floats], tuple[Floats, Floats]]:
    """Each loan's expected parts, and its payoff's slopes in the two log hazards of each period."""
    stays = (1 - falls) * (1 - leaves)
    survives = np.cumprod(stays, axis=1)
    live = survives / stays
    bad, good = live * falls, live * (1 - falls) * leaves
    # Whoever is left at the end matures, which is to settle in the last period with nothing owed.
    bad, good = np.hstack([bad, 0 * bad[:, :1]]), np.hstack([good, survives[:, -1:]])
    ends = np.minimum(np.hstack([period, schedule.periods]), schedule.periods)
    owed = schedule.balance(ends - 1)
    left = np.maximum(owed * (1 + schedule.rate / 12) - schedule.payment, 0)
    before = (ends - 1) * schedule.payment + owed - 1
    after, months = ends * schedule.payment + left - 1, ends * schedule.step
    # The balance-years are the interest over the rate, which spares finding the balances again.
    priced = (schedule.rate > 1e-4).all()
    years = after * (schedule.step / schedule.rate) if priced else schedule.years(ends)
    after += terms.surplus[0] + terms.surplus[1] * left
    lost = lgd[:, None] * owed
    bad_costs, good_costs = terms.costs(months, True), terms.costs(months, False)
    bad_cash = before - lost - bad_costs
    if_bad, if_good = bad_cash - terms.funding * years, after - good_costs - terms.funding * years

    def mean(chance: Floats, values: Floats) -> Floats:
        return np.einsum("ij,ij->i", chance, values)

    from_bad, from_good = bad * if_bad, good * if_good
    value = (from_bad + from_good).sum(axis=1)
    parts = {
        "interest": mean(bad, before) + mean(good, after),
        "years": mean(bad + good, years),
        "costs": mean(bad, bad_costs) + mean(good, good_costs),
        "exposure": mean(bad, owed),
        "credit_loss": mean(bad, lost),
        "default": bad.sum(axis=1),
        "bad_cash": mean(bad, bad_cash),
        "bad_years": mean(bad, years),
        "projected": value,
        "projected_loss": mean(bad, lost),
        "variance": np.maximum(mean(from_bad, if_bad) + mean(from_good, if_good) - value**2, 0),
    }
    later = (value[:, None] - np.cumsum(from_bad + from_good, axis=1))[:, :-1]
    from_bad, from_good = from_bad[:, :-1], from_good[:, :-1]
    slopes = (
        from_bad - falls / (1 - falls) * (later + from_good),
        from_good - leaves / (1 - leaves) * later,
    )
    return parts, slopes
