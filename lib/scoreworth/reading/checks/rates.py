"""Interest rates, against the terms, the cash and the stated economics."""

import numpy as np

from scoreworth.errors import InputError
from scoreworth.portfolio.terms import DEFAULTS, MONTHS_IN
from scoreworth.reading.checks.booked import (
    FEWEST,
    Booked,
    interest,
    negative_code,
    quantile,
    second_unit,
)
from scoreworth.reading.notes import CASH_DOUBT, RATES_DOUBT, ZEROS_DOUBT
from scoreworth.wording import percent

# Interest of more than this many times the principal needs the user's word for it.
_MOST_INTEREST = 5
_RATE_UNIT = "Say how the rates are written with rate_unit: percent or fraction"


def check_signs(book: Booked) -> None:
    """Refuse rates that no schedule can be built on."""
    rate, known = book.rate, ~np.isnan(book.rate)
    reversed_ = book.share(rate < 0, known) > 0.9
    book.refuse(
        "contract_rate",
        rate < (0 if reversed_ else -0.05),
        "but a borrower's rate cannot be so far below 0. Mend its sign, or empty it.",
    )
    if not book.settings.rate_unit:
        remedy = "Empty it or, if it is real, confirm it with rate_unit."
        negative_code(book, "contract_rate", rate, known, remedy)
    for these, those, name in ((book.bad, book.good, "bads"), (book.good, book.bad, "goods")):
        others = known & those
        gap = book.share(rate == 0, known & these) - book.share(rate == 0, others)
        # Promotions at 0% go to the best borrowers, which parts the outcomes less than this.
        if gap > 0.75 and others.sum() >= FEWEST:
            book.refuse(
                "contract_rate",
                these & (rate == 0),
                f"as do most {name} and few other loans. Give the rate at which each loan was "
                "made, not the rate after it ended.",
            )


def check_rates(book: Booked, guessed_unit: str | None) -> None:
    """Refuse rates that the other columns belie. With no `guessed_unit`, theirs was stated."""
    bare = guessed_unit is not None
    misfit = _against_cash(book, bare)
    if "contract_rate" not in book:
        return
    rate, term = quantile(book.thinned.rate), quantile(book.thinned.term)
    if np.isnan(rate):
        return
    _lone_rates(book, rate)
    # Fees raise the cash, but not twelvefold. With no durations, early repayment may hide that.
    if misfit < (5 if "months" in book else 2):
        return
    if misfit >= 5 and _against_loan_rate(book, rate, term, bare):
        return
    if bare and misfit >= 5:
        life = quantile(book.thinned.elapsed, 0.75) if np.isnan(term) else term
        _against_term(book, rate, life, guessed_unit == "percent")
    _against_costs(book, rate, term)


def check_funding(book: Booked) -> None:
    """Refuse to let a cost of funds over the loans' whole life stand in for a yearly one."""
    said = book.settings
    if not book.has_flows or said.annual_funding_rate is not None:
        return
    funding, stated, some = said.funding_rate or 0.0, said.loan_rate or np.nan, book.thinned
    rate, term = quantile(some.rate), quantile(some.term if "term" in book else some.months)
    life = float(interest(rate, term, said.outcome_months or term))
    if np.isnan(rate):
        wrong, beside = funding > 0.25 and term > 18, ""
    else:
        for_life = life > 1.3 * rate and _apart(stated, life) < 2
        wrong = funding > rate and (funding > 0.15 or for_life)
        beside = f" on loans that pay {percent(rate, 1)} a year"
    if wrong:
        raise InputError(
            f"funding_rate ({percent(funding, 1)}) covers the outcome's whole horizon, and cannot "
            f"be a yearly cost of funds{beside}. The loans' cash flows need one: set "
            "annual_funding_rate.",
            "annual_funding_rate",
        )
    if funding and life < rate / 3 and _apart(stated, life) < 2:
        book.notes.warnings.append(
            f"funding_rate ({percent(funding, 1)}) seems to cover a term of {term:.2g} months, but "
            "cash flows use it as a yearly rate, which overstates profit. Set annual_funding_rate."
        )


def _apart(one: float, other: float) -> float:
    """How many times the larger is the smaller; infinite unless both are above 0."""
    return max(one / other, other / one) if one > 0 and other > 0 else np.inf


def _refuse(book: Booked, rate: float, why: str) -> None:
    book.refuse("contract_rate", book.rate == rate, f"read as {percent(rate, 2)} a year, {why}")


def _against_cash(book: Booked, bare: bool) -> float:
    """By what factor the interest that finished goods paid is out; infinite if none can say."""
    some = book.thinned
    ended = some.good & (some.finished | (some.cash >= 0.999)) & ~np.isnan(some.cash)
    if ended.sum() < FEWEST:
        return np.inf
    earned = some.cash[ended] - 1
    paid, high = quantile(earned), quantile(earned, 0.9)
    ran = np.where(np.isnan(some.months), some.term, some.months)[ended]
    # With no term, a loan is taken to have run it, which gives half its interest at the least.
    rate, term = some.rate[ended], some.term[ended] if "term" in book else ran
    each = interest(rate, term, ran)
    due = quantile(each)
    if quantile(earned, 0.98) < 0.001:
        _only_principal(book, due)
    if np.isnan(due):
        return np.inf
    # Fees, flat rates and interest-only loans all pay more than the schedule, but not this much.
    hundredfold = bare and paid > 0.02 and _apart(paid, 100 * due) < 2
    twelvefold = np.mean(np.abs(earned - 12 * each) < 2 * each) > 0.5 and len(set(ran)) > 5
    short = high < min(due / 3, due - 0.05) or ("term" not in book and high < due / 2 - 0.05)
    if short and np.isnan(some.months[ended]).any():
        # Early repayment would explain it, unless the cash fits the schedule in another unit.
        terms = (term * MONTHS_IN[unit] for unit in ("days", "weeks"))
        others = [interest(rate / 100, term, term), *(interest(rate, t, t) for t in terms)]
        short = any(np.mean(np.abs(earned - other) < 0.03 * other) > 0.25 for other in others)
    # No unit turns a rate of 0 into the cash, so there it is likely to be fees.
    if hundredfold or twelvefold or short or (due > 0 and paid > max(5 * due, due + 0.1)):
        _refuse(
            book,
            quantile(some.rate[ended]),
            f"but by {book.name('repaid')} a typical good paid {percent(paid, 1)} of its amount in "
            f"interest, where its rate and life give {percent(due, 1)}. The rates must be yearly, "
            f"and any durations in months. {_RATE_UNIT}; or set term_unit if the terms are not in "
            "months; or, if fees make the difference, leave contract_rate out.",
        )
    if paid > 2 * due + 0.1:
        book.warn(
            "repaid",
            book.good & (book.cash >= 1 + paid),
            f"so a typical good paid {percent(paid, 1)} of its amount in interest, where its rate "
            f"gives {percent(due, 1)}. Check that {book.name('amount')} is in the same currency "
            "or, if fees make the difference, leave contract_rate out.",
            CASH_DOUBT,
        )
    return _apart(paid, due)


def _only_principal(book: Booked, due: float) -> None:
    rows = book.good & (np.abs(book.cash - 1) < 0.001)
    found = "which is only the principal, as for nearly every good"
    remedy = "Give all the cash received, with the interest"
    if "contract_rate" not in book:
        remedy += " or, if the loans are free of it, name a column of their rates as contract_rate"
    rate = quantile(book.thinned.rate)
    owed = next((x for x in (due, rate, book.settings.loan_rate) if x is not None and x >= 0), None)
    if owed is None:
        book.warn("repaid", rows, f"{found}. {remedy}.", CASH_DOUBT)
    elif owed > 0.01:
        book.refuse("repaid", rows, f"{found}, though the loans bear interest. {remedy}.")


def _nines(book: Booked) -> None:
    """99.9% is a common code, and also a real price for the riskiest borrowers."""
    nines = np.isin(book.rate, (0.99, 0.999, 0.9999))
    if not nines.any() or not 0 < np.fmax.reduce(book.rate[~nines], initial=0) < 0.5:
        return
    ended = nines & book.finished
    ran = np.where(np.isnan(book.months), book.term, book.months)[ended]
    due = interest(book.rate[ended], np.fmax(book.term[ended], ran), ran)
    if quantile((book.cash[ended] - 1) / due.clip(1e-9)) > 0.8:
        return
    why = "far above every other rate: it looks like a code for no value. Mend it or empty it"
    if book.settings.rate_unit:
        book.warn("contract_rate", nines, f"{why}, unless it is real.")
    else:
        book.refuse("contract_rate", nines, f"{why} or, if it is real, confirm it with rate_unit.")


def _zeros(book: Booked) -> None:
    """0% is a promotion, or a blank that an export filled. Only the cash can tell which."""
    free, priced = book.rate == 0, book.rate > 0
    if book.settings.rate_unit or not 0.01 <= book.share(free, free | priced) < 1:
        return
    if "repaid" in book:
        paid, usual = (quantile(book.cash[rows & book.finished]) - 1 for rows in (free, priced))
        if not paid > usual / 2 > 0:
            return
    book.warn(
        "contract_rate",
        free,
        "while other loans bear interest. Empty the rates that are unknown. If these loans are "
        "free of interest, confirm that with rate_unit.",
        ZEROS_DOUBT,
    )


def _lone_rates(book: Booked, usual: float) -> None:
    _nines(book)
    _zeros(book)
    if "repaid" not in book and not book.settings.rate_unit:
        book.warn(
            "contract_rate",
            (book.rate > 0) & (book.rate < second_unit(book.thinned.rate, 12)),
            "and those rates stand apart, at a twelfth of the rest. If they are monthly, multiply "
            "them by 12. If they are yearly, confirm them with rate_unit.",
            RATES_DOUBT,
        )
    wrong = book.rate > max(5 * usual, 1)
    if wrong.any():
        term = np.nan_to_num(book.term[wrong], nan=12)
        costly = interest(book.rate[wrong], term, term) > _MOST_INTEREST
        wrong[wrong] = costly & ~(book.cash[wrong] > 2)
        book.refuse(
            "contract_rate",
            wrong,
            f"while the typical rate is {percent(usual, 1)} a year. Its interest would be many "
            "times the loan. Mend it or empty it.",
        )


def _against_loan_rate(book: Booked, rate: float, term: float, bare: bool) -> bool:
    """Whether `loan_rate` bears the rates out. People state it for a year or for the term."""
    said = book.settings
    if not (stated := said.loan_rate):
        return False

    def over_life(yearly: float, months: float) -> float:
        months = 12 if np.isnan(months) else months
        return float(interest(yearly, months, said.outcome_months or months))

    def misfit(yearly: float) -> float:
        low, high = sorted((yearly, over_life(yearly, term)))
        return _apart(stated, min(max(stated, low), high))

    as_read = misfit(rate)
    if as_read < 1.4:
        return True
    clash = (
        f"which gives {percent(over_life(rate, term), 1)} over the outcome's horizon, while "
        f"loan_rate is {percent(stated, 1)}."
    )
    if bare and as_read > 3 and min(misfit(rate * 100), misfit(rate / 100)) < 1.5:
        _refuse(book, rate, f"{clash} {_RATE_UNIT}.")
    # Only dear loans are counted in days or weeks, and only a few years make a term.
    units = ["days", "weeks"] if rate > 0.6 else []
    if (term <= 7 and rate > 0.04) or (term <= 40 and stated > 0.4):
        units.append("years")
    for unit in () if said.term_unit or np.isnan(term) else units:
        if _apart(stated, over_life(rate, term * MONTHS_IN[unit])) < 1.5:
            book.refuse(
                "term",
                book.term == term,
                f"read as months, but {book.name('contract_rate')} and loan_rate agree only if it "
                f"is in {unit}. Say which with term_unit: {unit} or months.",
            )
    if not said.rate_unit and as_read > 6 and misfit(12 * rate) < 1.2:
        _refuse(
            book,
            rate,
            f"{clash} If the rates are monthly, multiply them by 12. If they are yearly, mend "
            "loan_rate, or confirm them with rate_unit: percent or fraction.",
        )
    if as_read > 5:
        book.warn(
            "contract_rate",
            book.rate == rate,
            f"read as {percent(rate, 2)} a year, {clash} Check both.",
        )
    return False


def _against_term(book: Booked, rate: float, term: float, as_percent: bool) -> None:
    """Ask about bare numbers that nothing bears out, where the other reading is likelier."""
    if (cost := float(interest(rate, term, term))) > _MOST_INTEREST:
        _refuse(
            book,
            rate,
            f"so interest over a term of {term:.3g} months would be {cost:,.0f} times the loan. "
            f"{_RATE_UNIT}; or set term_unit if the terms are not in months.",
        )
    if as_percent and rate < 0.1 and term < 1:
        _refuse(
            book,
            rate,
            f"but on loans of under a month it may well mean {percent(100 * rate)}. {_RATE_UNIT}.",
        )
    if not as_percent and rate > 0.5:
        book.warn(
            "contract_rate",
            book.rate == rate,
            f"read as {percent(rate)} a year, though it could mean {percent(rate / 100, 2)}. "
            f"{_RATE_UNIT}.",
        )


def _against_costs(book: Booked, rate: float, term: float) -> None:
    """Rates far short of funding and losses are subsidised, or they are not a year's."""
    some, said = book.thinned, book.settings
    made = some.marked("booked")
    count = (some.count * some.loans["weight"].to_numpy())[made]
    life = next(x for x in (quantile(some.months), term, 12) if not np.isnan(x))
    bad_rate = said.population_bad_rate or count @ some.bad[made] / max(count.sum(), 1e-9)
    losses = bad_rate * (said.lgd or DEFAULTS["lgd"]) * 12 / max(life, 1)
    stated = (said.annual_funding_rate, said.funding_rate, DEFAULTS["funding_rate"])
    costs = losses + next(x for x in stated if x is not None)
    if 0 < rate < min(costs / 2, 0.25):
        book.warn(
            "contract_rate",
            book.rate == rate,
            f"read as {percent(rate, 2)} a year, while funding and losses cost about "
            f"{percent(costs, 1)}. If the rates are monthly, multiply them by 12."
            + ("" if said.rate_unit else " If they are yearly, confirm them with rate_unit."),
            "" if said.rate_unit else RATES_DOUBT,
        )
