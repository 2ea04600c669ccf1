"""Monthly arrears and balances, cut into the last month and what was known before it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.estimate import Unavailable
from scoreworth.core.panel import Panel
from scoreworth.core.sampling import at_most
from scoreworth.core.table import Floats
from scoreworth.errors import quoted
from scoreworth.portfolio.arrears import months_behind
from scoreworth.portfolio.model import Portfolio
from scoreworth.reading.column import spaced
from scoreworth.scorecards.binning import LEAK_LOANS, LEVELS, binned
from scoreworth.scorecards.characteristics import Characteristics
from scoreworth.scorecards.indirect import explained_shares, indicators
from scoreworth.wording import counted, percent

LAGS = 3
MOST_ROWS = 50_000
FEWEST = 20
# A judgement: no earlier column explains this much of what the earlier months leave unexplained.
LEAK_SHARE = 1 / 3


@dataclass(frozen=True, eq=False)
class LastMonth:
    """Accounts laid out for `indirect`. Its words are plain text, with the user's names.

    Attributes
    ----------
    panel, limits
        The last month's arrears and balance come first, and bad means above both limits.
    inputs
        The panel's columns for each model: "Full", "Predictor" and "Lagged". With no predictors
        there is only the last.
    arrears, floor
        The definition, in months and in money. `floor` is None when there are no balances.
    lags, predictors
        The earlier months used, and the features.
    """

    panel: Panel
    limits: tuple[float, ...]
    inputs: dict[str, range]
    arrears: int
    floor: float | None
    lags: int
    predictors: tuple[str, ...]
    notes: tuple[str, ...]


def last_month(
    portfolio: Portfolio, found: Characteristics, arrears: int = 2
) -> LastMonth | Unavailable:
    """Booked accounts, bad if at least `arrears` behind on more than a small balance.

    The portfolio's outcome and scores play no part, so open accounts count too.
    """
    states, balances = portfolio.states, portfolio.balances
    if isinstance(read := months_behind(portfolio), str):
        return Unavailable(read) if read else Unavailable("", "states")
    if reason := _fault(states, balances):
        return Unavailable(reason)
    loans, lags, notes = portfolio.loans, min(LAGS, states.shape[1] - 1), [read[1]]
    series = [read[0][:, -lags - 1 :]]
    series += [balances.iloc[:, -lags - 1 :].to_numpy(float)] if balances.shape[1] else []
    count, weight = loans["count"].to_numpy(), loans["weight"].to_numpy()
    booked = loans["booked"].to_numpy() & (count * weight > 0)
    rows = np.logical_and.reduce([booked, *(~np.isnan(one).any(axis=1) for one in series)])
    if gaps := count[booked & ~rows].sum():
        notes.append(f"Left out {counted(gaps, 'account')} with a gap in those months.")
    if rows.sum() > MOST_ROWS:
        notes.append(f"This section uses a random {MOST_ROWS:,} of the {rows.sum():,} rows.")
        drawn = at_most(MOST_ROWS, int(rows.sum()), portfolio.seed)
        rows[np.delete(np.flatnonzero(rows), drawn)] = False
    count, weight = count[rows], weight[rows]
    months = series[0][rows].astype(float)
    # A forecast counts as the nearest whole number of months.
    later, limits = [months[:, -1]], [arrears - 0.5]
    money, floor = np.empty((rows.sum(), 0)), None
    if len(series) > 1:
        owed = series[1][rows]
        floor = _small_balance(owed[:, -2], count * weight)
        money = np.arcsinh(owed / floor)
        later, limits = [*later, money[:, -1]], [*limits, float(np.arcsinh(1.0))]
    bad = (np.column_stack(later) > limits).all(axis=1)
    if min(count[bad].sum(), count[~bad].sum()) < FEWEST:
        return Unavailable(
            f"With bad set at {counted(arrears, 'month')} behind in {quoted(states.columns[-1])}, "
            f"{count[bad].sum():,.0f} of {counted(count.sum(), 'account')} would be bad. Forecasts "
            f"need {FEWEST} bads and {FEWEST} goods."
        )

    # The file's own codes may tell apart accounts that are all up to date.
    earlier, mass = states.iloc[:, -lags - 1 : -1][rows], count * weight
    coded = [_coded(column, mass, 50, 0.005) for _, column in earlier.items()]
    lagged = np.hstack([*coded, money[:, :-1]])
    if not lagged.shape[1]:
        return Unavailable("The earlier months in states are the same for every account.")
    columns = {}
    fine = int(np.clip(len(mass) // LEAK_LOANS, 2, 20))
    for name in _predictors(found.names, states, balances, notes):
        column = portfolio.features[name][rows]
        shares = explained_shares(
            np.column_stack(later), lagged, _coded(column, mass, fine, 0.005), mass
        )
        if shares.max() > LEAK_SHARE:
            notes.append(
                f"Left out {quoted(name)}, which seems to date from the month forecast: it "
                f"explains {percent(shares.max())} of what the earlier months do not."
            )
        else:
            columns[name] = _coded(column, mass, 4, 0.05)
    names, known = tuple(columns), np.hstack([np.empty((len(mass), 0)), *columns.values()])
    start, middle, end = np.cumsum([len(later), lagged.shape[1], known.shape[1]])
    inputs = {"Full": range(start, end), "Predictor": range(middle, end)} if end > middle else {}
    every = [*later, *lagged.T, *known.T]
    panel = Panel.deal(every, bad, count=count, weight=weight, seed=portfolio.seed)
    inputs["Lagged"] = range(start, middle)
    return LastMonth(panel, tuple(limits), inputs, arrears, floor, lags, names, tuple(notes))


def same_month(name: str, series: Sequence[str]) -> bool:
    """Whether a name carries the mark that tells the last column of a series from the others.

    Examples
    --------
    >>> [same_month(name, ["bill_aug", "bill_sep"]) for name in ("paid_sep", "paid_aug")]
    [True, False]
    """
    words = [_words(column) for column in series]
    mark = words[-1] - set.intersection(*words) if words else set()
    return bool(mark) and mark <= _words(name)


def _words(name: str) -> set[str]:
    parts = re.findall(r"\d+|[^\W\d_]+", spaced(name).casefold())
    return {part.lstrip("0") or "0" for part in parts}


def _predictors(
    names: Sequence[str], states: pd.DataFrame, balances: pd.DataFrame, notes: list[str]
) -> tuple[str, ...]:
    """The features that are neither monthly columns nor, by their names, from the last month."""
    others = [name for name in names if name not in (*states, *balances)]
    late = [n for n in others if any(same_month(n, list(frame)) for frame in (states, balances))]
    notes += [f"Left out {quoted(n)}, whose name places it in the month forecast." for n in late]
    return tuple(name for name in others if name not in late)


def _coded(column: pd.Series, weight: Floats, bins: int, smallest: float) -> Floats:
    codes, labels = binned(column, weight, bins, max(bins, LEVELS), smallest)
    return indicators(codes[:, None].astype(float), [len(labels)])


def _small_balance(before: Floats, weight: Floats) -> float:
    """The lowest decile of the positive balances a month earlier, to one figure."""
    owing = before > 0
    if not owing.any():
        return 1.0
    decile = np.quantile(before[owing], 0.1, weights=weight[owing], method="inverted_cdf")
    return float(f"{decile:.1g}")


def _fault(states: pd.DataFrame, balances: pd.DataFrame) -> str:
    if states.shape[1] < 2:
        return "A forecast needs two months or more. List another column in states."
    if balances.shape[1] not in (0, states.shape[1]):
        return (
            f"The setting balances lists {counted(balances.shape[1], 'month')} and states lists "
            f"{states.shape[1]}. Give both for the same months, oldest first."
        )
    for name, column in balances.items():
        if isinstance(column.dtype, pd.CategoricalDtype):
            return f"Column {quoted(name)} holds labels. Give balances as sums of money."
    return ""
