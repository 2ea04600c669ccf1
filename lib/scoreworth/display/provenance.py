"""Plain sentences on what a result rests on: the loans, and what was given or assumed."""

from collections.abc import Container
from typing import Any

from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.settings import is_rate
from scoreworth.wording import counted, series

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


def portfolio_line(portfolio: Portfolio) -> str:
    """Which loans these are."""
    loans = portfolio.table.loans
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
