"""Plain sentences on what a result rests on: the loans, and what was given or assumed."""

from collections.abc import Container
from typing import Any

from scoreworth.cutoffs.advice import advise
from scoreworth.ledger.bases import BASES, loan_values, values_whole_lives
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.settings import is_rate
from scoreworth.portfolio.terms import ASSUMED, HORIZONS, OPEN_LOANS
from scoreworth.wording import counted, percent, series

BASIS_POINT = "A basis point (bp) is 0.01%."
ECONOMICS = {
    "loan_rate": "loan rate",
    "funding_rate": "funding rate",
    "lgd": "LGD",
    "gain": "gain",
    "loss": "loss",
    "equity": "equity",
    "risk_free_rate": "risk-free rate",
}
_EXAMPLES = {
    "cards": "the example cards: {loans:,} real credit card accounts, where bad means a missed "
    "payment next month. Its economics are illustrative",
    "instalments": "the example instalments: {loans:,} simulated loans, where bad means default "
    "within twelve months",
}


def portfolio_line(portfolio: Portfolio, loans: int | None = None) -> str:
    """Which loans these are: those with a verdict of good or bad, unless their number is given."""
    loans = portfolio.table.loans if loans is None else loans
    if example := portfolio.example:
        return f"Computed on {_EXAMPLES[example].format(loans=loans)}."
    kind = "simulated loan" if portfolio.options.simulated else "loan"
    return f"Computed on {portfolio.name}: {counted(loans, kind)}, scored by {portfolio.score}."


def economics_line(portfolio: Portfolio) -> str:
    """The economics, with every assumed value marked."""
    terms = series(
        f"{words} {setting_text(name, value)}{' (assumed)' * (name in portfolio.assumed)}"
        for name, words in ECONOMICS.items()
        if (value := getattr(portfolio.options, name)) is not None
    )
    return f"{terms[0].upper()}{terms[1:]}."


def valuation_line(portfolio: Portfolio) -> str:
    """How the ledger values the loans, with the economics that it uses and no others."""
    advice, options = advise(portfolio), portfolio.options
    if advice.basis == "uniform_terms":
        return f"Every loan has the same size and terms. {economics_line(portfolio)}"
    ledger = loan_values(portfolio)
    if not ledger._whole_life:
        return f"Each loan has its own size or terms, for one period. {economics_line(portfolio)}"
    given = options.annual_funding_rate is not None or "funding_rate" in portfolio.settings
    terms = [f"funding at {ledger.funding_rate:.2%} a year{'' if given else ' (assumed)'}"]
    if (lgd := advice.measured["lgd"]) is not None:
        terms.append(f"LGD {percent(lgd)} (measured)")
    elif advice.basis != "realised_cash":
        known = "loan_lgd" in portfolio.loans or "lgd" not in portfolio.assumed
        terms.append(f"LGD {percent(ledger.lgd)}{'' if known else ' (assumed)'}")
    ahead = ""
    if advice.projected_share:
        ahead = f" Open loans, with {percent(advice.projected_share)} of the money, are forecast."
    basis = BASES[advice.basis]
    return f"Profit is over the loans' whole lives, on {basis}, with {series(terms)}.{ahead}"


def relevant_warnings(portfolio: Portfolio, *, money: bool, ranking: bool) -> list[str]:
    """The portfolio's warnings that bear on results in `money`, or on those about `ranking`."""
    whole_life = money and values_whole_lives(portfolio)
    # Whether assumed economics matter is tried, and said in the answer itself.
    idle = [ASSUMED]
    idle += [HORIZONS] if whole_life or not money else []
    idle += [OPEN_LOANS] if not ranking and (whole_life or not money) else []
    return [warning for warning in portfolio.warnings if not warning.startswith(tuple(idle))]


def setting_text(name: str, value: Any) -> str:
    """A setting's value as a user would type it."""
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return f"{100 * value:.6g}%" if is_rate(name) else str(value)


def assumed_line(portfolio: Portfolio, apart_from: Container[str] = ()) -> str:
    """Every setting that was defaulted or found from the data; empty if there is none."""
    shown = {name: value for name, value in portfolio.assumed.items() if name not in apart_from}
    scores = portfolio.scores
    if isinstance(ways := shown.get("higher_is"), list) and len(ways) == len(scores) > 1:
        shown["higher_is"] = [f"{w} for {one.name}" for w, one in zip(ways, scores, strict=True)]
    assumed = settings_text(shown)
    return f"Assumed, or found from the data: {assumed}." if assumed else ""


def settings_text(settings: dict[str, Any]) -> str:
    return "; ".join(f"{name} = {setting_text(name, value)}" for name, value in settings.items())
