"""Ledgers for loans whose schedules are not known: one period, or the cash alone."""

from dataclasses import replace

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.estimate import Unavailable
from scoreworth.core.schedule import Schedule
from scoreworth.core.table import Floats
from scoreworth.ledger.contracts import column, usable_rows
from scoreworth.ledger.costs import annual_funding, cost_note, running_costs
from scoreworth.ledger.model import Doubt, Ledger, finished_parts
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.terms import DEFAULTS, uniform_lgd
from scoreworth.wording import counted, percent, series

# Where the cash alone is known, a bad is taken to be funded for this share of a good's time.
_BADS_FUNDED = 0.6
# The balance-years of a loan with no interest to show them: a year of even repayments.
_FREE_YEARS = 0.5
# A good that has not returned its principal is still running. Real files have a few by error.
_MOST_SHORT = 0.05


def uniform_terms(portfolio: Portfolio) -> Ledger:
    """One gain for every good and one loss for every bad."""
    rows, funding = _judged(portfolio), portfolio.options.funding_rate or 0.0
    bad, ones = portfolio.loans["bad"].to_numpy()[rows] == 1, np.ones(rows.sum())
    parts = finished_parts(
        bad,
        interest=np.where(bad, 0, portfolio.economics.gain + funding),
        years=ones,
        costs=0 * ones,
        owed=ones,
        lost=uniform_lgd(portfolio) * ones,
    )
    return _finished(portfolio, "uniform_terms", rows, ones, parts, funding, [])


def own_terms(portfolio: Portfolio) -> Ledger | Unavailable:
    """The outcome's horizon, with each loan's own amount, rate and LGD in place of uniform ones.

    With `term`, interest and funding follow the scheduled balance, and any LGD applies to the
    balance at default. A stated `loss` is for each unit lent.
    """
    frame, options = portfolio.loans, portfolio.options
    given = [name for name in ("amount", "contract_rate") if name in frame]
    if not given and "loan_lgd" not in frame:
        return Unavailable("", "amount", "term", "contract_rate")
    rows = _judged(portfolio) & frame[given].notna().all(axis=1).to_numpy()
    loans = frame[rows]
    amount, bad = column(loans, "amount", 1.0), loans["bad"].to_numpy() == 1
    if loans["bad"].nunique() < 2 or not amount.sum() > 0:
        return Unavailable(f"Too few goods and bads have {series(given)}.")
    term, rate = column(loans, "term", np.nan), column(loans, "contract_rate", 0.0)
    horizon = np.nan_to_num(np.fmin(term, options.outcome_months or np.nan), nan=12)
    # One period has no timing: with no duration on file, a bad pays no interest.
    months = np.minimum(column(loans, "months", np.where(bad, 0, horizon)), horizon)
    schedule = Schedule.of(rate, np.nan_to_num(term, nan=12))
    periods = schedule.periods_in(months)
    years = np.where(np.isnan(term), months / 12, schedule.years(periods))
    owed = np.where(np.isnan(term), 1, schedule.balance(np.maximum(periods - 1, 0)))
    lost, notes = own_lgds(loans, bad, uniform_lgd(portfolio)), [cost_note(portfolio)]
    if "loan_lgd" in loans or options.loss is None:
        lost = lost * owed
        if "loan_lgd" not in loans and (owed[bad] < 1 - 1e-9).any():
            notes.append("The LGD is applied to the scheduled balance at default.")
    if "contract_rate" in loans:
        funding, assumed = annual_funding(portfolio)
        interest, years = rate * years, years + bad * (months == 0) * horizon / 12
        notes.append(assumed)
        if options.outcome_months is None and np.isnan(term).any():
            notes.append("Loans with no term are assumed to run for one year.")
    else:
        funding, years = options.funding_rate or 0.0, np.ones(len(loans))
        interest = np.where(bad, 0, portfolio.economics.gain + funding)
    if number := portfolio.table.loans - loans["count"].sum():
        notes.append(
            f"Own terms leave out {counted(number, 'loan')} with no {series(given, 'or')}."
        )
    costs = running_costs(portfolio, months, bad)
    parts = finished_parts(bad, interest=interest, years=years, costs=costs, owed=owed, lost=lost)
    return _finished(portfolio, "own_terms", rows, amount, parts, funding, notes)


def own_lgds(loans: pd.DataFrame, bad: Flags, otherwise: float) -> Floats:
    """Each loan's ``loan_lgd``, with the defaulters' mean where it is empty.

    A column that is filled in only after a default says nothing of the other loans, even if it
    holds zeros for them, so they get the mean too.
    """
    own = column(loans, "loan_lgd", np.nan)
    known = ~np.isnan(own)
    if not (known & bad).any():
        return np.where(known, own, otherwise)
    mean = float(np.average(own[known & bad], weights=loans["count"].to_numpy()[known & bad]))
    if (known & ~bad).any() and own[known & ~bad].mean() < mean / 2:
        known &= bad
    return np.where(known, own, mean)


def cash_alone(portfolio: Portfolio) -> Ledger | Unavailable:
    """Realised cash where terms are not known, so the time for which loans were funded is assumed.

    A good's interest is its rate times its balance-years, so those years follow from a rate.
    """
    notes: list[str] = []
    rows = usable_rows(portfolio, notes, "repaid")
    loans = portfolio.loans[rows]
    amount, bad = loans["amount"].to_numpy(), loans["defaulted"].to_numpy()
    cash, money = loans["repaid"].to_numpy() / amount, amount * loans["count"] * loans["weight"]
    if bad.all() or not bad.any():
        return Unavailable("The cash is not used: too few goods and bads have any.")
    if loans["open"].any() or np.average(cash[~bad] < 0.99, weights=money[~bad]) > _MOST_SHORT:
        reason = "The cash is not used: many loans are still running, and they have no terms."
        return Unavailable(reason, "term", "contract_rate", "months", "issued")
    assumed_rate = portfolio.options.loan_rate or DEFAULTS["loan_rate"]
    rate, months = column(loans, "contract_rate", assumed_rate), column(loans, "months", np.nan)
    years = np.where(rate > 0, np.maximum(cash - 1, 0) / np.maximum(rate, 0.001), _FREE_YEARS)
    years[bad] = _BADS_FUNDED * np.average(years[~bad], weights=money[~bad])
    # Over its time on book, a loan owes between about half of its principal and all of it.
    years = np.where(np.isnan(months), years, np.clip(years, months / 24, months / 12))
    interest = np.where(bad, rate * years, cash - 1)
    lost = np.where(bad, interest + 1 - cash, 0)
    costs = running_costs(portfolio, np.where(np.isnan(months), 20 * years, months), bad)
    parts = finished_parts(
        bad, interest=interest, years=years, costs=costs, owed=np.clip(lost, 1, None), lost=lost
    )
    funding, assumed = annual_funding(portfolio)
    priced = "" if "contract_rate" in loans else f", at an assumed {percent(assumed_rate)} a year"
    notes.append(f"With no terms, a loan's time on book is inferred from its interest{priced}.")
    if (np.isnan(months) & ~(rate > 0)).any():
        notes.append("A loan at 0% is assumed to be repaid evenly over a year.")
    notes += [assumed, cost_note(portfolio)]
    found = _finished(portfolio, "realised_cash", rows, amount, parts, funding, notes)
    needs = [name for name in ("term", "contract_rate", "months", "issued") if name not in loans]
    doubt = Doubt("how long the loans were funded is not on file", tuple(needs))
    return replace(found, _doubts=(doubt,), _whole_life=True)


def _judged(portfolio: Portfolio) -> Flags:
    return ~np.isnan(portfolio.scores[0].values) & portfolio.loans["bad"].notna().to_numpy()


def _finished(
    portfolio: Portfolio,
    basis: str,
    rows: Flags,
    amount: Floats,
    parts: pd.DataFrame,
    funding: float,
    notes: list[str],
) -> Ledger:
    return Ledger(
        basis=basis,
        rows=rows,
        amount=amount,
        parts=parts,
        open=np.zeros(len(amount), bool),
        funding_rate=funding,
        notes=tuple(filter(None, notes)),
        _portfolio=portfolio,
    )
