"""Each loan's payoff on the best basis that a portfolio's columns allow."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.payoffs import PayoffTable, places, tabulate
from scoreworth.core.schedule import balance, balance_years, instalment
from scoreworth.core.table import Floats
from scoreworth.portfolio.calendar import latest_month, months_between
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.terms import DEFAULTS, uniform_lgd
from scoreworth.wording import counted, percent, series

# Realised cash must speak for at least this share of the booked loans.
_LEAST_SHARE = 0.1
_COSTS = ("acquisition_cost", "servicing_cost", "cross_sell_value")


@dataclass(frozen=True, eq=False)
class LoanPayoffs:
    """Payoffs for each unit lent, for the loans that `rows` marks in `Portfolio.loans`.

    `years` is each loan's scheduled balance, summed over its time on book.
    `notes` are plain sentences on what was assumed or left out.
    """

    rows: Flags
    amount: Floats
    payoff: Floats
    years: Floats
    notes: tuple[str, ...]


def tabulated(portfolio: Portfolio, loans: LoanPayoffs) -> PayoffTable:
    """The payoffs at each score of the portfolio's leading table."""
    frame, score = portfolio.loans, portfolio.scores[0].values[loans.rows]
    count, weight = (frame[name].to_numpy()[loans.rows] for name in ("count", "weight"))
    place = places(portfolio.table, score)
    return tabulate(
        portfolio.table, place, loans.payoff, amount=loans.amount, count=count, weight=weight
    )


def annual_funding(portfolio: Portfolio) -> tuple[float, str]:
    """The yearly cost of funds, and a sentence if it is an assumption."""
    if (rate := portfolio.options.annual_funding_rate) is not None:
        return rate, ""
    rate = portfolio.options.funding_rate
    rate = DEFAULTS["funding_rate"] if rate is None else rate
    return rate, f"Funding is assumed to cost {percent(rate, 1)} a year (annual_funding_rate)."


def realised_cash(portfolio: Portfolio) -> float | None:
    """Cash received less principal lent, undiscounted, over all booked loans that have both.

    Principal that open loans still owe counts as not received. None without the two columns.
    """
    frame = portfolio.loans
    if not {"repaid", "amount"} <= set(frame):
        return None
    net = (frame["repaid"] - frame["amount"]) * frame["count"] * frame["weight"]
    return float(net[frame["booked"]].sum())


def net_cash(portfolio: Portfolio) -> LoanPayoffs | str:
    """Realised cash net of funding and costs, on loans old enough to have run their term.

    Where the portfolio cannot give that, the reason; it is empty if `repaid` is not set.
    """
    frame = portfolio.loans
    if "repaid" not in frame or "amount" not in frame:
        return "Realised cash needs amount as well as repaid." * ("repaid" in frame)
    booked = (
        _scored(portfolio) & frame["booked"].to_numpy() & (frame["weight"] * frame["count"] > 0)
    )
    old = _old_enough(portfolio)
    if old is None:
        return "Realised cash is not used: leaving out open loans fairly needs issued and term."
    known = (frame["amount"] > 0) & frame["repaid"].notna()
    rows = np.asarray(booked & old & known)
    loans, total = frame[rows], frame["count"][booked].sum()
    if loans["count"].sum() < _LEAST_SHARE * total or loans["defaulted"].nunique() < 2:
        return "Realised cash is not used: too few loans have run their term."
    (funding, assumed), amount = annual_funding(portfolio), loans["amount"].to_numpy()
    cash, rate = loans["repaid"].to_numpy() / amount, _column(loans, "contract_rate", 0.0)
    term = _column(loans, "term", np.nan)
    # With no duration on file, a loan is funded for as many instalments as its cash would cover.
    months = _column(loans, "months", np.minimum(cash / instalment(rate, term), term))
    years = np.where(
        np.isnan(term), np.nan_to_num(months, nan=12) / 12, balance_years(rate, term, months)
    )
    months = np.nan_to_num(months, nan=12)
    notes = [assumed, _cost_note(portfolio)]
    for gone, why in (
        (~old, "too young to have run their term"),
        (old & ~known, "with no amount or cash"),
    ):
        if number := frame["count"][booked & gone].sum():
            notes.append(f"Realised cash leaves out {counted(number, 'loan')} {why}.")
    if number := loans["count"][np.isnan(term)].sum():
        notes.append(
            f"For {counted(number, 'loan')} with no term, the whole amount is taken to be funded "
            "for the time on book, or else for a year."
        )
    payoff = cash - 1 - funding * years + _extras(portfolio, months, loans["defaulted"].to_numpy())
    return LoanPayoffs(rows, amount, payoff, years, tuple(filter(None, notes)))


def own_terms(portfolio: Portfolio) -> LoanPayoffs | None:
    """The outcome's horizon, with each loan's own amount, rate and LGD in place of uniform ones.

    With `term`, interest and funding follow the scheduled balance, and any LGD applies to the
    balance at default. A stated `loss` is for each unit lent. None with none of the columns.
    """
    frame, economics = portfolio.loans, portfolio.economics
    given = [name for name in ("amount", "contract_rate", "loan_lgd") if name in frame]
    if not given:
        return None
    rows = (
        _scored(portfolio)
        & frame["bad"].notna().to_numpy()
        & frame[given].notna().all(axis=1).to_numpy()
    )
    loans = frame[rows]
    if loans["bad"].nunique() < 2 or not _column(loans, "amount", 1.0).sum() > 0:
        return None
    bad, window = loans["bad"].to_numpy() == 1, portfolio.options.outcome_months
    term, rate = _column(loans, "term", np.nan), _column(loans, "contract_rate", 0.0)
    horizon = np.nan_to_num(np.fmin(term, window or np.nan), nan=12)
    # With no duration on file, a bad is taken to default at once.
    months = np.minimum(_column(loans, "months", np.where(bad, 0, horizon)), horizon)
    years = np.where(np.isnan(term), months / 12, balance_years(rate, term, months))
    owed = np.where(np.isnan(term), 1, balance(rate, term, np.maximum(months - 1, 0)))
    one_period = portfolio.options.funding_rate or 0.0
    lost, notes = _column(loans, "loan_lgd", uniform_lgd(portfolio)), [_cost_note(portfolio)]
    if "loan_lgd" in loans or portfolio.options.loss is None:
        lost = lost * owed
        if "loan_lgd" not in loans and (owed[bad] < 1 - 1e-9).any():
            notes.append("The LGD is applied to the scheduled balance at default.")
    if "contract_rate" in loans:
        funding, assumed = annual_funding(portfolio)
        payoff = (rate - funding) * years - bad * (lost + (months == 0) * funding * horizon / 12)
        notes.append(assumed)
        if window is None and np.isnan(term).any():
            notes.append("Loans with no term are assumed to run for one year.")
    else:
        payoff = np.where(bad, -lost - one_period, economics.gain)
    if number := portfolio.table.loans - loans["count"].sum():
        notes.append(
            f"Own terms leave out {counted(number, 'loan')} with no {series(given, 'or')}."
        )
    payoff = payoff + _extras(portfolio, months, bad)
    amount = _column(loans, "amount", 1.0)
    return LoanPayoffs(rows, amount, payoff, years, tuple(filter(None, notes)))


def _scored(portfolio: Portfolio) -> Flags:
    return ~np.isnan(portfolio.scores[0].values)


def _column(loans: pd.DataFrame, name: str, otherwise: float | Floats) -> Floats:
    values = loans[name].to_numpy(float) if name in loans else np.full(len(loans), np.nan)
    # A term of no months is no term.
    return np.where(np.isnan(values) | ((values == 0) & (name == "term")), otherwise, values)


def _old_enough(portfolio: Portfolio) -> Flags | None:
    """Loans whose term had run by the reporting date: chosen by age, as status would bias them."""
    frame, as_of = portfolio.loans, portfolio.settings.get("as_of")
    dated, some_open = {"issued", "term"} <= set(frame), frame["open"].any()
    if not dated or not (some_open or as_of):
        return None if some_open else np.ones(len(frame), bool)
    today = np.datetime64(as_of) if as_of else latest_month(frame)
    return months_between(frame["issued"].to_numpy(), today) >= frame["term"].to_numpy()


def _extras(portfolio: Portfolio, months: Floats, bad: Flags) -> Floats:
    acquisition, servicing, cross_sell = (
        getattr(portfolio.options, name) or 0.0 for name in _COSTS
    )
    return cross_sell * ~bad - acquisition - servicing * months / 12


def _cost_note(portfolio: Portfolio) -> str:
    unset = [name for name in _COSTS[:2] if getattr(portfolio.options, name) is None]
    return f"Nothing is charged for {series(unset, 'or')}." if unset else ""
