"""Every setting, declared once for the YAML, the flags and the chapters' parameters."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Any

from scoreworth.errors import InputError, quoted, suggestion

Parser = Callable[[Any], Any]

RATES = ("loan_rate", "funding_rate", "lgd")
PAYOFFS = ("gain", "loss")
# The settings that name a file, which a YAML does from its own folder.
FILES = ("data", "policy", "history", "economy")
HISTORY = tuple(f"history_{part}" for part in ("month", "arrears", "balance", "paid", "exit"))
BASES = ("realised_cash", "projected_cash", "own_terms", "uniform_terms")

_GROUPED = re.compile(r"\d{1,3}([, _]\d{3}){2,}")


def _text(value: Any) -> str:
    return str(value).strip()


def parse_number(value: Any) -> float:
    """A number typed as a setting, with either decimal mark and perhaps a percent sign."""
    text = _text(value).replace("−", "-")
    if text.endswith("%") and text.count("%") == 1:
        # Moving the point in the text keeps 10.65% identical to 0.1065.
        return float(f"{parse_number(text[:-1]):.12f}e-2")
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text):
        raise ValueError("its comma could mark thousands or decimals. Write it without one")
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        raise ValueError("it is not a number") from None
    if not math.isfinite(number):
        raise ValueError("it is not a finite number")
    return number


def _rate(value: Any) -> float:
    text = _text(value)
    rate = parse_number(text)
    if abs(rate) > 1 and not text.endswith("%"):
        raise ValueError(
            f"a bare number above 1 could be a percentage or a multiple. Write {text}% "
            f"or {rate / 100:g}; for {text} times the loan, write {rate * 100:g}%"
        )
    return rate


def _share(value: Any) -> float:
    share = _rate(value)
    if not 0 <= share <= 1:
        raise ValueError("it must be from 0% to 100%")
    return share


def _positive(value: Any) -> float:
    text = _text(value)
    number = parse_number(re.sub("[, _]", "", text) if _GROUPED.fullmatch(text) else text)
    if number <= 0:
        raise ValueError("it must be above 0")
    return number


def _whole(least: int) -> Parser:
    def parse(value: Any) -> int:
        text = _text(value).removesuffix(".0")
        if not text.isdecimal() or int(text) < least:
            raise ValueError(f"it must be a whole number, {least} or more")
        return int(text)

    return parse


def _date(value: Any) -> str:
    text = re.sub(r"[-/., ]+", " ", re.sub(r"[T ]\d\d:.*", "", _text(value)))
    readings = set()
    for form in (
        "%Y %m %d",
        "%d %m %Y",
        "%m %d %Y",
        "%d %b %Y",
        "%d %B %Y",
        "%b %d %Y",
        "%B %d %Y",
    ):
        with suppress(ValueError):
            readings.add(datetime.strptime(text, form).date().isoformat())
    if len(readings) != 1:
        doubt = "its day and month could be swapped" if readings else "it is not a date"
        raise ValueError(f"{doubt}. Write it as 2011-12-31")
    return readings.pop()


def _choice(*choices: str) -> Parser:
    def parse(value: Any) -> str:
        if _text(value).lower() not in choices:
            raise ValueError(f"it must be {' or '.join(choices)}")
        return _text(value).lower()

    return parse


def _yes_no(value: Any) -> bool:
    return bool(_choice("yes", "no", "true", "false")(value) in ("yes", "true"))


def _setting(about: str, parse: Parser = _text, *, many: bool = False, column: bool = False) -> Any:
    metadata = {"about": about, "parse": parse, "many": many, "column": column}
    return field(default=() if many else None, metadata=metadata)


def _column(about: str, *, many: bool = False) -> Any:
    return _setting(about, many=many, column=True)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What the user said about a portfolio. None, or an empty tuple, means not said."""

    data: str | None = _setting("the file of loans")
    sheet: str | None = _setting("the worksheet that holds the loans")
    encoding: str | None = _setting("the text file's encoding, such as cp1252")
    decimal: str | None = _setting("the decimal mark: point or comma", _choice("point", "comma"))
    date_order: str | None = _setting("dmy, mdy or ymd, for 01/02/11", _choice("dmy", "mdy", "ymd"))

    score: tuple[str, ...] = _column("score column; the first leads the book", many=True)
    higher_is: tuple[str, ...] = _setting(
        "safer or riskier: once for all scores, or once for each",
        _choice("safer", "riskier"),
        many=True,
    )
    score_order: tuple[str, ...] = _setting("the grades, from lowest to highest", many=True)
    missing_score: tuple[str, ...] = _setting(
        "a value that stands for no score, such as 9999; none if every value is real", many=True
    )

    outcome: str | None = _column("column that says how each loan turned out")
    bad: tuple[str, ...] = _setting("outcome value that counts as bad", many=True)
    good: tuple[str, ...] = _setting("outcome value that counts as good", many=True)
    outcome_months: int | None = _setting("bad means default within this many months", _whole(1))
    as_of: str | None = _setting("the reporting date, as 2011-12-31", _date)
    default_lag: int | None = _setting("months from last payment to known default", _whole(0))
    population: str | None = _setting(
        "what the rows are: booked (the default) or applicants", _choice("booked", "applicants")
    )

    good_count: str | None = _column("column of goods in a banded table")
    bad_count: str | None = _column("column of bads in a banded table")
    weight: str | None = _column("column of weights")
    weight_kind: str | None = _setting(
        "sampling (the default), frequency, or groups for the rows of banded_counts",
        _choice("sampling", "frequency", "groups"),
    )
    population_bad_rate: float | None = _setting("the bad rate to reweight the sample to", _share)

    loan_rate: float | None = _setting("interest on a good loan, over the outcome's horizon", _rate)
    funding_rate: float | None = _setting("cost of funds, over the same horizon", _rate)
    lgd: float | None = _setting("share of a bad loan that is lost", _share)
    equity: float | None = _setting("capital held for each unit applied for", _share)
    risk_free_rate: float | None = _setting("what that capital earns", _rate)
    gain: float | None = _setting("what a good loan earns, in place of the rates and lgd", _rate)
    loss: float | None = _setting("what a bad loan costs, in place of the rates and lgd", _rate)

    basis: str | None = _setting("how to value loans, if not in the best way", _choice(*BASES))
    currency: str | None = _setting("a label for money, such as $ or EUR")

    current_cutoff: str | None = _setting("the riskiest score accepted today")
    min_volume: float | None = _setting("a floor on the approval rate", _share)
    max_bad_rate: float | None = _setting("a cap on the bad rate of accepted loans", _share)
    max_loss_rate: float | None = _setting(
        "a cap on their credit loss, over the money lent", _share
    )
    policy_by: tuple[str, ...] = _column("column by which cut-offs may differ", many=True)
    policy_grid: bool | None = _setting("yes to decide by a grid of the first two scores", _yes_no)
    refer_share: float | None = _setting("the share of applicants that can be referred", _share)
    test_from: str | None = _setting("loans issued from this date test the policy", _date)
    policy: str | None = _setting("today's policy, as a file that scoreworth policy saved")
    min_profit: float | None = _setting("a floor on profit per applicant", _rate)

    acquisition_cost: float | None = _setting("cost of making a loan, as a share of it", _share)
    servicing_cost: float | None = _setting("yearly cost of a live loan, as a share of it", _share)
    cross_sell_value: float | None = _setting("other profit from a good loan, as a share", _share)
    annual_funding_rate: float | None = _setting("yearly cost of funds, for cash flows", _rate)
    default_correlation: float | None = _setting("correlation between borrowers in a pool", _share)

    rate_cap: float | None = _setting("the highest loan rate that may be charged", _rate)
    score_fee: float | None = _setting("price of a second score, as a share of the loan", _share)
    annual_volume: float | None = _setting("money applied for in a year", _positive)
    cost_of_capital: float | None = _setting("yearly discount rate for a rebuild", _rate)
    growth_rate: float | None = _setting("yearly growth in applications", _rate)
    update_cost_ratio: float | None = _setting(
        "cost of a rebuild, over a new score's yearly worth", _positive
    )
    decay_rate: float | None = _setting("the score's decay, in place of a measurement", _share)
    decay_shape: str | None = _setting(
        "linear, quadratic or exponential", _choice("linear", "quadratic", "exponential")
    )

    id: str | None = _column("column that identifies each loan")
    amount: str | None = _column("column of principal")
    term: str | None = _column("column of terms, in months unless term_unit is set")
    term_unit: str | None = _setting(
        "days, weeks, months (the default) or years", _choice("days", "weeks", "months", "years")
    )
    contract_rate: str | None = _column("column of annual interest rates")
    rate_unit: str | None = _setting(
        "percent or fraction, for columns of interest rates", _choice("percent", "fraction")
    )
    repaid: str | None = _column("column of total cash received")
    loan_lgd: str | None = _column("column of each loan's loss given default")
    issued: str | None = _column("column of origination dates or period labels")
    period: str | None = _setting("year, quarter or month", _choice("year", "quarter", "month"))
    months: str | None = _column("column of months on book")
    ended: str | None = _column("column of end dates, in place of months")
    event: str | None = _column("column that says how each loan ended")
    prepaid: tuple[str, ...] = _setting("event value that means early repayment", many=True)
    accepted: str | None = _column("column that tells booked loans from rejected applications")
    offered_rate: str | None = _column("column of the rates offered")
    took_up: str | None = _column("column that says whether the offer was taken")
    segment: str | None = _column("column to group loans by")
    features: tuple[str, ...] = _column("predictor column", many=True)
    states: tuple[str, ...] = _column("monthly arrears column, oldest first", many=True)
    balances: tuple[str, ...] = _column("monthly balance column, oldest first", many=True)

    history: str | None = _setting("a file with a row for each loan and month")
    history_month: str | None = _setting("its column of dates, or of months on book")
    history_arrears: str | None = _setting("its column of days or months past due, or labels")
    history_balance: str | None = _setting("its column of balances")
    history_paid: str | None = _setting("its column of the cash received in each month")
    history_exit: str | None = _setting("its column that says how a loan left the book")
    arrears_unit: str | None = _setting(
        "days or months, for history_arrears", _choice("days", "months")
    )
    unknown_arrears: tuple[str, ...] = _setting("a code for unknown arrears", many=True)
    bad_arrears: int | None = _setting("the days past due that are bad (default 90)", _whole(1))
    economy: str | None = _setting("a file of months and one economic series")

    simulated: bool | None = _setting("yes if the loans are not real, so reports say so", _yes_no)
    smallest_group: int | None = _setting(
        "the fewest loans behind a published figure (default 10)", _whole(1)
    )
    seed: int | None = _setting("fixes every random draw (default 0)", _whole(0))

    def given(self) -> dict[str, Any]:
        """The settings that were said, as plain values for JSON or YAML."""
        values = {name: getattr(self, name) for name in FIELDS}
        return {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in values.items()
            if value not in (None, ())
        }

    def columns(self) -> list[str]:
        """Every column of the file of loans that a setting names."""
        names: list[str] = []
        for name, value in self.given().items():
            if FIELDS[name]["column"]:
                names += value if isinstance(value, list) else [value]
        if self.history_month and not self.history:
            names += self.history_columns()
        return list(dict.fromkeys(names))

    def history_columns(self) -> list[str]:
        """Every column of the history that a setting names, the identifier first."""
        return list(dict.fromkeys(filter(None, (getattr(self, n) for n in ("id", *HISTORY)))))

    def updated(self, changes: Mapping[str, Any]) -> Settings:
        """These settings with `changes` checked and laid over them. None changes nothing."""
        new = dict(_parsed(name, value) for name, value in changes.items() if value is not None)
        old = {name: getattr(self, name) for name in FIELDS}
        # A whole new statement of the economics replaces one made in the other form.
        for form, other in ((PAYOFFS, RATES), (RATES, PAYOFFS)):
            if all(name in new for name in form):
                old.update(dict.fromkeys(other))
        if "score" in new and len(self.higher_is) == len(self.score) > 0:
            # A direction belongs to its column, not to its place in the list.
            known = dict(zip(self.score, self.higher_is, strict=True))
            all_known = all(name in known for name in new["score"])
            old["higher_is"] = tuple(known[name] for name in new["score"]) if all_known else ()
        return Settings(**(old | new))


FIELDS = {setting.name: setting.metadata for setting in fields(Settings)}


def is_rate(name: str) -> bool:
    """Whether a setting is a rate or share, which people write as a percentage."""
    return FIELDS[name]["parse"] in (_rate, _share)


def stored(settings: Settings) -> dict[str, Any]:
    """The settings as a portfolio YAML holds them, where a rate above 1 needs its % sign."""
    return {
        name: f"{100 * value:.12g}%" if is_rate(name) and abs(value) > 1 else value
        for name, value in settings.given().items()
    }


def setting_name(name: str) -> str:
    """The setting that `name` means, whatever its case, hyphens or spaces."""
    key = re.sub(r"[\s-]+", "_", str(name).strip().lower())
    if key not in FIELDS:
        raise InputError(f"There is no setting {quoted(name)}. {suggestion(key, FIELDS)}")
    return key


def check_complete(settings: Settings) -> None:
    """Refuse settings that lack something, or that would be ignored."""
    given = settings.given()
    if not settings.score:
        raise InputError(
            "No score is named. Name its column with --score, or draft all the settings with "
            "'scoreworth init'. For a file with features and no score, see 'scoreworth scorecard'."
        )
    banded = bool(settings.good_count or settings.bad_count)
    if settings.history or any(name in given for name in HISTORY):
        if lacking := [name for name in ("id", *HISTORY[:2]) if name not in given]:
            raise InputError(
                f"A history needs {' and '.join(lacking)} too. Name the columns, or draft the "
                "settings with 'scoreworth init'."
            )
        if banded:
            raise InputError("A history belongs to single loans, not to a banded table of counts.")
        # It stands in for the outcome, and bad and good may then name its exits.
        given["history"] = True
        if settings.history_exit or not (settings.bad or settings.good):
            given["outcome"] = True
    elif bool(settings.outcome) == banded:
        raise InputError(
            "Name the column that says how loans turned out with --outcome or else, for a banded "
            "table, its two columns of counts with --good-count and --bad-count. Monthly "
            "performance goes in --history."
        )
    for name, needed in _NEEDS:
        if name in given and needed not in given:
            raise InputError(f"{name} has no effect without {needed}. Set that, or leave it out.")
    if settings.rate_unit and not (settings.contract_rate or settings.offered_rate):
        raise InputError(
            "rate_unit has no effect without contract_rate or offered_rate. Set one of those, "
            "or leave it out."
        )
    if settings.policy_grid and len(settings.score) < 2:
        raise InputError("policy_grid needs two columns in score. Add one, or leave it out.")
    if settings.policy_grid and (settings.policy_by or settings.refer_share is not None):
        raise InputError("policy_grid cannot go with policy_by or refer_share. Leave one out.")
    if settings.months and settings.ended:
        raise InputError("months and ended say the same thing. Give one of them.")
    for name in ("score", "score_order", "features", "states", "balances"):
        values = getattr(settings, name)
        if len({value.casefold() for value in values}) < len(values):
            raise InputError(f"{name} lists the same value twice. List each once.")
    if len(settings.higher_is) not in (0, 1, len(settings.score)):
        raise InputError("Give higher_is once for all the scores, or once for each, in order.")


_NEEDS = (
    ("good_count", "bad_count"),
    ("bad_count", "good_count"),
    ("bad", "outcome"),
    ("good", "outcome"),
    ("outcome_months", "outcome"),
    ("default_lag", "issued"),
    ("weight_kind", "weight"),
    ("term_unit", "term"),
    ("ended", "issued"),
    ("period", "issued"),
    ("test_from", "issued"),
    ("prepaid", "event"),
    ("balances", "states"),
    ("bad_arrears", "history"),
    ("arrears_unit", "history"),
    ("unknown_arrears", "history"),
    ("economy", "issued"),
)


def _parsed(name: str, value: Any) -> tuple[str, Any]:
    name = setting_name(name)
    values = list(value) if isinstance(value, list | tuple) else [value]
    if len(values) != 1 and not FIELDS[name]["many"]:
        raise InputError(f"{name} takes one value, but was given {len(values)}.")
    parsed = []
    for item in values:
        if isinstance(item, list | tuple | dict) or not _text(item):
            raise InputError(f"{name} needs a plain value{', or a list' * FIELDS[name]['many']}.")
        try:
            parsed.append(FIELDS[name]["parse"](item))
        except ValueError as error:
            raise InputError(f"{name} is {quoted(item)}, but {error}.") from None
    return name, tuple(parsed) if FIELDS[name]["many"] else parsed[0]
