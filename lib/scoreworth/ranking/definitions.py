"""Evidence for a definition of bad: roll rates, cures, seasoning, and what each choice advises."""

from dataclasses import replace

import numpy as np
import pandas as pd

from scoreworth.core.discrimination import auc
from scoreworth.core.table import Floats
from scoreworth.cutoffs.grid import grid_of
from scoreworth.errors import InputError
from scoreworth.ledger.bases import loan_values, profit_curve, values_whole_lives
from scoreworth.portfolio import history as kinds
from scoreworth.portfolio.history import BAD_ARREARS, DAYS_A_MONTH, History, statuses, verdicts
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.tables import table_of
from scoreworth.wording import cutoff_text

STATES = ("Up to date", "30 days", "60 days", "90 days or more")
# Roll rates are counted on an even sample of the loans in a history with more months than this.
_MOST_MONTHS = 4_000_000
# A spell of arrears is followed for so many months.
FOLLOWED = 12


def _mass(portfolio: Portfolio) -> Floats:
    loans = portfolio.loans
    return (loans["count"] * loans["weight"] * loans["booked"]).to_numpy()


def roll_rates(portfolio: Portfolio, history: History) -> pd.DataFrame:
    """Where loans in each state are a month later, and the ``months`` and ``loans`` behind that.

    A state that too few loans have been in is left out.
    """
    mass, lengths = _mass(portfolio), np.diff(history.starts)
    chosen = np.flatnonzero(mass * lengths)[:: len(history.days) // _MOST_MONTHS + 1]
    loan = np.repeat(chosen, lengths[chosen])
    place = np.arange(len(loan)) - np.repeat(
        np.cumsum(lengths[chosen]) - lengths[chosen], lengths[chosen]
    )
    days, size = history.days[history.starts[loan] + place], len(STATES)
    state = np.where(days < 0, -1, np.minimum(days // DAYS_A_MONTH, size - 1))
    # In the month of its exit a loan is repaid or written off, whatever its arrears.
    gone = np.isin(history.exit, (kinds.LEFT, kinds.REPAID, kinds.WRITTEN_OFF))[loan]
    gone &= history.first[loan] + place == history.end[loan]
    # A loan that is written off on reaching the worst state is shown as reaching it.
    gone[1:] &= ~((state[1:] == size - 1) & (state[:-1] < size - 1))
    state = np.where(gone, size + portfolio.loans["defaulted"].to_numpy()[loan], state)
    moves = (loan[1:] == loan[:-1]) & (state[:-1] >= 0) & (state[:-1] < size) & (state[1:] >= 0)
    before, after, loan = state[:-1][moves], state[1:][moves], loan[1:][moves]
    flows = np.bincount(before * (size + 2) + after, mass[loan], size * (size + 2))
    table = pd.DataFrame(flows.reshape(size, -1), STATES, [*STATES, "Repaid", "Written off"])
    table = table.div(table.sum(axis=1), axis=0)
    table["months"] = np.bincount(before, minlength=size)
    table["loans"] = [len(pd.unique(loan[before == one])) for one in range(size)]
    return table[table["loans"] >= portfolio.smallest_group]


def cure_rates(portfolio: Portfolio, history: History) -> pd.DataFrame:
    """Of the loans that first reach 30, 60 or 90 days, the share up to date or repaid a year on.

    Only spells that began a year or more before the reporting date count.
    """
    mass, settled, rows = _mass(portfolio), portfolio.loans["settled"].to_numpy(), {}
    age = np.nan_to_num(history.age, nan=np.nanmax(history.end))
    for days in (30, 60, 90):
        then = history.reached(days) + FOLLOWED
        seen = history.at(then)
        repaid = settled & (history.end <= then)
        lost = portfolio.loans["defaulted"].to_numpy() & (history.end <= then)
        known = (mass > 0) & (then <= age) & (repaid | lost | (seen >= 0))
        if known.sum() >= portfolio.smallest_group:
            cured = repaid | (~lost & (seen >= 0) & (seen < DAYS_A_MONTH))
            rows[days] = known.sum(), np.average(cured[known], weights=mass[known])
    return pd.DataFrame(rows.values(), list(rows), ["loans", "cured"])


def seasoning(portfolio: Portfolio, history: History, days: int) -> pd.Series:
    """By months on book, the cumulative incidence of reaching `days` past due.

    Repayment competes, and open loans count for the months that they have lived. The curve has a
    point only after each further `smallest_group` bads.
    """
    reached, mass = history.reached(days), _mass(portfolio)
    last = np.fmin(reached, history.end)
    used = (mass > 0) & ~np.isnan(last)
    month, mass, bad = last[used].astype(np.intp), mass[used], ~np.isnan(reached[used])
    ended = bad | portfolio.loans["settled"].to_numpy()[used]
    at_risk = np.cumsum(np.bincount(month, mass)[::-1])[::-1]
    live = np.cumprod(1 - np.bincount(month, mass * ended) / at_risk)
    curve = np.cumsum(np.append(1, live[:-1]) * np.bincount(month, mass * bad) / at_risk)
    bads, shown = np.cumsum(np.bincount(month, bad)), [0]
    left = np.cumsum(np.bincount(month)[::-1])[::-1]
    for one in np.flatnonzero(left >= portfolio.smallest_group)[1:]:
        if bads[one] - bads[shown[-1]] >= portfolio.smallest_group:
            shown.append(int(one))
    return pd.Series(np.append(0, curve[shown[1:]]), shown)


def redefined(portfolio: Portfolio, history: History, days: int, window: int | None) -> Portfolio:
    """The portfolio as if `bad_arrears` and `outcome_months` had these values."""
    booked, lag = portfolio.loans["booked"].to_numpy(), portfolio.options.default_lag or 0
    loans = portfolio.loans.assign(**statuses(history, booked, days))
    bad, unjudged = verdicts(history, loans, days, window, lag)
    judged = (_mass(portfolio) > 0) & ~np.logical_or.reduce(list(unjudged.values()))
    loans["bad"] = np.where(judged, bad, np.nan)
    settings = replace(portfolio._settings, bad_arrears=days, outcome_months=window)
    other = replace(portfolio, _settings=settings, _rows=replace(portfolio._rows, loans=loans))
    scores = tuple(replace(one, table=table_of(other, one, judged)) for one in portfolio.scores)
    return replace(other, _rows=replace(other._rows, scores=scores), economy=None)


def definitions(portfolio: Portfolio, history: History) -> pd.DataFrame:
    """For 60 and 90 days and several windows: the bads, the AUC and the best policy.

    The portfolio's own definition is ``chosen``. One with too few goods or bads is left out.
    """
    options, rows = portfolio.options, []
    own = options.bad_arrears or BAD_ARREARS, options.outcome_months
    whole_life, grid = values_whole_lives(portfolio), grid_of(portfolio, profit_curve(portfolio))
    windows = [*sorted({12, 24, own[1] or 12}), *([] if own[1] else [None])]
    for days in sorted({60, 90, own[0]}):
        ledger = loan_values(portfolio) if whole_life and days == own[0] else None
        for window in windows:
            chosen = (days, window) == own
            try:
                one = portfolio if chosen else redefined(portfolio, history, days, window)
                fewest = min(one.table.bad_counts.sum(), one.table.good_counts.sum())
                if fewest < portfolio.smallest_group:
                    continue
                if whole_life and not chosen:
                    # Whole lives do not depend on the window, so one ledger serves them all.
                    ledger = ledger or loan_values(one)
                    curve = replace(ledger, _portfolio=one).curve()
                else:
                    curve = profit_curve(one)
            except InputError:
                continue
            best = curve.table.cutoff(curve.best(options.min_volume or 0.0))
            if whole_life:
                # These curves share the loans' cash, so two close cut-offs would give some away.
                best = grid.nearest_score(best)
            policy = curve.policy(curve.table.index(best))
            rows.append(
                {"days": days, "window": window, "chosen": chosen, "loans": one.table.loans}
                | {"bad_rate": one.table.bad_rate, "auc": auc(one.table), "cutoff": policy.cutoff}
                | {"approval_rate": policy.approval_rate, "profit": policy.profit_per_applicant}
                | {"cutoff_text": cutoff_text(curve.table, policy.index)}
            )
    return pd.DataFrame(rows, dtype=object)
