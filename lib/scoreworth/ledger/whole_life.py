"""The ledger of loans with schedules: cash to date, and the expected remainder of open loans."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.estimate import Unavailable
from scoreworth.core.table import Floats
from scoreworth.ledger import cash
from scoreworth.ledger.balloon import balloon_of
from scoreworth.ledger.contracts import column, contracts, money_of, schedule_of, usable_rows
from scoreworth.ledger.costs import annual_funding, cost_note, running_costs
from scoreworth.ledger.evidence import unseasoned
from scoreworth.ledger.lag import (
    ROLL_RATES,
    arrears,
    reporting_lag,
    rough_lag,
    shortfalls,
    with_unreported,
)
from scoreworth.ledger.maturity import maturity
from scoreworth.ledger.model import Doubt, ForecastError, Ledger, finished_parts
from scoreworth.ledger.one_period import own_lgds
from scoreworth.ledger.projection import Terms, projected
from scoreworth.ledger.timing import EARLY, LATE, TYPICAL, Timing, lacks_duration, with_durations
from scoreworth.ledger.traits import layout_of
from scoreworth.portfolio.arrears import months_behind
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.terms import uniform_lgd
from scoreworth.wording import counted, percent, series

_FEWEST_DEFAULTS, _FEWEST_OPEN = 10, 20
# Where the loans past their term hold this share of an extract, they can speak for it.
_MOST_OF_IT = 0.9
# A schedule in doubt makes the advice indicative if it moves the profit by this share of the money.
_MATERIAL = 0.0025


def whole_life(
    portfolio: Portfolio, *, use_cash: bool = True, seasoned: bool = False
) -> Ledger | Unavailable:
    """Every booked loan over its whole life or, if `seasoned`, only those past their term."""
    notes: list[str] = []
    rows = usable_rows(portfolio, notes, *["repaid"] * seasoned)
    frame = portfolio.loans
    if frame["defaulted"][rows].nunique() < 2 or not (frame["term"][rows] > 0).any():
        return Unavailable("Too few goods and bads have an amount and a term.")
    book = contracts(portfolio, rows, notes, cash=use_cash)
    found = maturity(portfolio, book)
    book, doubts = found.book, list(found.doubts)
    if found.kind == "extract" or (seasoned and found.kind != "finished"):
        old = (book["age"] >= book["term"]).to_numpy() & book["issued"].notna().to_numpy()
        if found.kind == "extract":
            doubts += _extract(book, old)
        if book["bad"][old].nunique() == 2:
            young = counted(book["count"][~old].sum(), "loan")
            notes.append(f"The valuation leaves out {young} too young to have run their term.")
            rows[rows], book = old, book[old].assign(open=False, unsure=False)
        elif seasoned:
            reason = (
                "Realised cash is not used: no goods and bads are known to have run their term."
            )
            return Unavailable(reason, *[] if "issued" in frame else ["issued"])
    else:
        notes += found.notes
        book = with_unreported(book, portfolio.options.default_lag)
    live = bool((book["open"] | book["unsure"]).any())
    if live and "contract_rate" not in frame:
        return Unavailable("Open loans cannot be valued without their rates.", "contract_rate")
    if live and book["count"][book["bad"]].sum() < _FEWEST_DEFAULTS:
        return Unavailable(
            f"Open loans cannot be valued on fewer than {_FEWEST_DEFAULTS} defaults."
        )
    balloon = balloon_of(book)
    book = book.assign(balloon=balloon.share)
    if schedule_of(book).periods.max() > 1:
        notes.append(balloon.note)
    if not live:
        # With the cash known, timing bears only on funding: as many months as the cash would cover.
        schedule = schedule_of(book)
        covered = np.minimum(book["cash"] / schedule.payment * schedule.step, book["term"])
        book = book.assign(months=book["months"].fillna(covered.clip(0).where(book["bad"])))
    if balloon.other is not None:
        # With no one schedule, cash that is short of the average is no sign of arrears.
        book = book.assign(cash=book["cash"].mask(book["open"]))
    elif cash.short_of_schedule(book):
        # Read as arrears, that shortfall would have nearly every open loan default.
        book = book.assign(cash=book["cash"].mask(book["open"]))
        reason = (
            "most open loans have paid far less than equal instalments would ask, as on loans "
            "that pay only interest, but they are forecast as if on such a schedule"
        )
        doubts.append(Doubt(reason, ("repaid", "term")))
    book = book.assign(behind=_stated_arrears(portfolio, rows) if live else 0.0)
    ledger = _valued(portfolio, rows, book, TYPICAL, notes)
    if balloon.other is not None:
        other = _valued(portfolio, rows, book.assign(balloon=balloon.other), TYPICAL, []).payoff
        gap = float(np.average(other - ledger.payoff, weights=money_of(book)))
        doubts.append(Doubt(balloon.doubt, (), (other,), abs(gap) > _MATERIAL))
    untimed = lacks_duration(book).to_numpy()
    if untimed.any():
        notes.append(
            f"For {counted(book['count'][untimed].sum(), 'loan')} with no duration, a typical "
            "timing is assumed: half of all defaults come in the first two fifths of the term, "
            "and half of the goods are prepaid."
        )
    lacks = {"months": untimed.any(), "issued": live and book["issued"].isna().all()}
    if needs := tuple(name for name, lacking in lacks.items() if lacking):
        others = tuple(_valued(portfolio, rows, book, one, []).payoff for one in (EARLY, LATE))
        # Timing decides how many defaults a live book has to come, beyond any range that is tried.
        grave = live and untimed[book["bad"]].mean() > 0.5 and book["term"].median() > 3
        doubts.append(Doubt("the timing of defaults is assumed", needs, others, grave))
    if live:
        doubts += unseasoned(portfolio, ledger, book, notes) + _implausible(book, ledger)
    money, basis = money_of(book), "own_terms"
    if "amount" in frame and not live and book["cash"].notna().any():
        basis = "realised_cash"
    elif "amount" in frame and money @ untimed < money.sum() / 20:
        basis = "projected_cash"
    if (lacking := book["count"][book["cash"].isna()].sum()) and use_cash and "repaid" in frame:
        notes.append(f"For {counted(lacking, 'loan')} with no cash, it follows the schedule.")
    said = tuple(filter(None, [*notes, annual_funding(portfolio)[1], cost_note(portfolio)]))
    return replace(ledger, basis=basis, notes=said, _doubts=tuple(doubts), _balloon=balloon.share)


def _implausible(book: pd.DataFrame, ledger: Ledger) -> list[Doubt]:
    """What a forecast would lean on, though a misread column is far likelier to have caused it."""
    doubts, lgd = [], ledger.measured["lgd"]
    live = book[book["open"] & (book["age"] < book["term"])]
    if len(live) >= _FEWEST_OPEN and np.average(arrears(live) > 0, weights=live["count"]) > 0.5:
        reason = "by their dates, most of the open loans are in arrears"
        doubts.append(Doubt(reason, ("as_of", "issued")))
    if lgd is not None and not -0.25 < lgd < 1.5:
        reason = f"the cash shows an LGD of {percent(lgd)}, which the terms or amounts may explain"
        doubts.append(Doubt(reason, ("term", "amount")))
    return doubts


def _extract(book: pd.DataFrame, old: Flags) -> list[Doubt]:
    share = money_of(book) @ old / money_of(book).sum()
    reason = (
        "the file lacks the open loans of a live book, and the loans old enough to be free of "
        f"that selection hold only {percent(share)} of its money"
    )
    return [Doubt(reason, ("data",))] if share < _MOST_OF_IT else []


def _valued(
    portfolio: Portfolio, rows: Flags, loans: pd.DataFrame, timing: Timing, notes: list[str]
) -> Ledger:
    """The ledger under one timing of the loans that have no duration."""
    funding, stated = annual_funding(portfolio)[0], portfolio.options.default_lag
    dated = bool(loans["issued"].notna().any())
    guessed = not dated or lacks_duration(loans)[loans["bad"]].mean() > 0.5
    assumed_lag = rough_lag(loans, timing.lag) if stated is None else stated
    book = with_durations(loans, timing, assumed_lag)
    bad, is_open = book["bad"].to_numpy(), book["open"].to_numpy()
    lag, hidden = assumed_lag, 1.0
    if is_open.any() and dated:
        lag, hidden = reporting_lag(book, assumed_lag if guessed else stated)
    schedule, paid = schedule_of(book), cash.instalments_paid(book)
    recovered = cash.recoveries(book, lag if is_open.any() and not guessed else None)
    if recovered is None:
        lgd = own_lgds(book, bad, uniform_lgd(portfolio))
    else:
        lgd = np.full(len(book), recovered.lgd)
    owed, interest, months = (
        schedule.balance(paid),
        schedule.interest(paid),
        book["months"].to_numpy(),
    )
    received = book["cash"].to_numpy() + (0 if recovered is None else recovered.to_come)
    # With no cash to go by, the balance that a history shows is better than the schedule's.
    owed = np.where(np.isnan(received) & book["owed"].notna(), book["owed"], owed)
    lost = np.where(np.isnan(received), lgd * owed, interest + 1 - received)
    parts = finished_parts(
        bad,
        interest=np.where(bad | np.isnan(received), interest, received - 1),
        years=schedule.years(schedule.periods_in(months)),
        costs=running_costs(portfolio, months, bad),
        owed=owed,
        lost=lost,
    )
    error = None
    if is_open.any():
        terms = Terms(
            funding=funding,
            costs=partial(running_costs, portfolio),
            lgd=lgd,
            lgd_error=0.0 if recovered is None else recovered.error,
            surplus=cash.surplus(book),
            lag=lag,
            hidden=hidden,
        )
        ahead, error = projected(book, layout_of(portfolio, rows, book), terms)
        parts["projected"] = 0.0 if recovered is None else recovered.to_come
        parts.loc[is_open] = ahead.to_numpy()
        notes += _forecast_notes(book, lag, stated is None and not guessed)
    notes.append(_lgd_note(portfolio, recovered))
    origin, share = book["loan"].to_numpy(), book["count"].to_numpy()
    share = share / loans["count"].to_numpy()[origin]

    def joined(values: Floats | pd.Series, among: Flags | slice = slice(None)) -> Floats:
        return np.bincount(origin[among], values, len(loans)).astype(float)

    if error is not None:
        group = np.zeros(len(loans), np.intp)
        group[origin[is_open]] = error.group
        error = ForecastError(error.shifts, group, joined(error.share, is_open))
    found_lag = lag if is_open.any() and stated is None and not guessed else None
    return Ledger(
        basis="",
        rows=rows,
        amount=loans["amount"].to_numpy(),
        parts=pd.DataFrame({name: joined(share * parts[name]) for name in parts}),
        open=joined(is_open * 1.0) > 0,
        funding_rate=funding,
        measured={"lgd": None if recovered is None else recovered.lgd, "default_lag": found_lag},
        _portfolio=portfolio,
        _error=error,
        _whole_life=True,
    )


def _stated_arrears(portfolio: Portfolio, rows: Flags) -> Floats:
    """Months behind, by each loan's status or by the last of its monthly states."""
    behind = column(portfolio.loans, "behind", 0.0)
    if not isinstance(states := months_behind(portfolio), str):
        behind = np.fmax(behind, states[0][:, -1])
    return behind[rows]


def _forecast_notes(book: pd.DataFrame, lag: int, found: bool) -> list[str]:
    notes, live = [], book[book["open"]]
    if lag:
        source = "The data show" if found else "It is assumed"
        notes.append(
            f"{source} that a default reaches the file {counted(lag, 'month')} after the last "
            "payment (default_lag), so some open loans are counted as having defaulted already."
        )
    if paused := live["count"][shortfalls(live)[1]].sum():
        notes.append(
            f"Of the open loans, {paused:,.0f} are short of their schedules by the same few "
            "months, as after a payment holiday. That is not taken for arrears."
        )
    if late := live["count"][arrears(live) > 0].sum():
        rates = series([percent(rate) for rate in ROLL_RATES], "or")
        verb = "is" if late == 1 else "are"
        notes.append(
            f"Of the open loans, {late:,.0f} {verb} in arrears. At one, two, or three or more "
            f"months behind, at least {rates} of such loans are assumed to default."
        )
    return notes


def _lgd_note(portfolio: Portfolio, recovered: cash.Recoveries | None) -> str:
    if recovered is not None:
        more = ", with recoveries still to come" if recovered.to_come.any() else ""
        unused = " The setting lgd is not used here." if "lgd" in portfolio.settings else ""
        return (
            f"The defaulters' cash shows an LGD of {percent(recovered.lgd)} of the balance at "
            f"default{more}.{unused}"
        )
    if "loan_lgd" in portfolio.loans:
        return ""
    return f"The LGD of {percent(uniform_lgd(portfolio))} is applied to the balance at default."
