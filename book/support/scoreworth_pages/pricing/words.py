"""What the chapter pricing says of a portfolio. All plain text, unless it says Markdown."""

import numpy as np
from numpy.typing import ArrayLike

from scoreworth.display.money import Money
from scoreworth.display.output import escaped
from scoreworth.pricing.market import ASSUMED_TAKE_UP, pricing
from scoreworth.pricing.study import Prices
from scoreworth.pricing.take_up import Response
from scoreworth.wording import band_name, band_names, number, percent, series

_MOST_NAMED = 3


def rate_range(rates: ArrayLike) -> str:
    return band_name([percent(float(end(rates)), 1) for end in (np.nanmin, np.nanmax)])


def unit(study: Prices) -> str:
    """What a rate is for. Only a file that says how long its loans run gives yearly rates."""
    portfolio = study.portfolio
    dated = portfolio.options.outcome_months or "term" in portfolio.loans
    yearly = dated or study.bands.rates_from != "uniform"
    return "a year" if yearly else "over the outcome's horizon"


def named(study: Prices, chosen: ArrayLike) -> str:
    """Some of the bands, with neighbours joined: "E3 and A5 to A1"."""
    turns = np.flatnonzero(np.diff(np.asarray(chosen, int), prepend=0, append=0))
    edges = study.bands.edges[turns]
    names = band_names(study.bands.table, edges[::2], edges[1::2])
    return series(names if len(names) <= _MOST_NAMED else [*names[:_MOST_NAMED], "others"])


def mispriced(study: Prices) -> str:
    """Markdown, to follow "the loans are". A margin is faulted only if the sheet singles it out."""
    verdicts, change = study.bands.verdicts, study.best - study.bands.current
    found = {
        "loss-making": verdicts == "loses money",
        "underpriced": (verdicts == "thin margin") & ~(change <= 0) & (change <= 0).any(),
        "overpriced": (verdicts == "wide margin") & (change < 0),
    }
    return series(
        f"**{word} at {escaped(named(study, bands))}**"
        for word, bands in found.items()
        if bands.any()
    )


def answer(study: Prices, money: Money) -> str:
    """Markdown: which bands are mispriced, what to charge, and how sure that is."""
    score, best = escaped(study.portfolio.score), study.best
    first = f"At today's rates, no band of {score} clearly loses money."
    if found := mispriced(study):
        first = f"By {score}, today's loans are {found}."
    basis = "fitted" if study.fitted else "**assumed**"
    if np.isnan(best).all():
        return f"{first} On {basis} take-up, **no rate that may be charged pays** in any band."
    declined = np.isnan(best)
    decline = f", and declining {escaped(named(study, declined))}," if declined.any() else ""
    charging = "charging" if (best <= study.bands.current).any() else "raising every rate to"
    gain = study.gain(best)
    verb = "adds" if gain >= 0 else "changes the profit by"
    lent, lent_today = (percent(study.volume(rates)) for rates in (best, study.today))
    second = (
        f"On {basis} take-up, {charging} **{rate_range(best)} {unit(study)}**{decline} {verb} "
        f"**{escaped(money.gap(study.worth or gain))}**, and lends {lent} of the money on file, "
        f"against {lent_today} at the advised cut-off."
    )
    doubt = "a band may respond differently to a rate that it was seldom offered"
    if not study.fitted:
        half, twice = (money.gap(study.gain(best, sensitivity_times=times)) for times in (0.5, 2))
        doubt = f"the change is {half}, at half the price sensitivity, and {twice}, at twice it"
    elif study.outside.any() and study.on_file:
        doubt += f", and the file's rates run only from {rate_range(study.on_file)}"
    return f"{first} {second} Test these rates first: {escaped(doubt)}."


def finding(study: Prices, money: Money) -> str:
    """Markdown, in one line."""
    found = mispriced(study).replace("**", "")
    first = f"Loans are {found}." if found else "No band clearly loses money."
    if np.isnan(study.best).all():
        return f"{first} No rate pays."
    gain, basis = money.gap(study.gain(study.best)), study.take_up_basis
    untried = " and partly untried rates" if study.outside.any() else ""
    return f"{first} Repricing is worth {escaped(gain)}, on {basis} take-up{untried}."


def horizon(study: Prices) -> str:
    """What today's rates are, where the file has none, and how a cap became a yearly one."""
    portfolio, said = study.portfolio, []
    one, cap = pricing(portfolio), portfolio.options.rate_cap
    years = f"{number(one.years, '.3g')} years of interest" if one.years != 1 else "one year"
    if study.bands.rates_from == "cash":
        said.append("The file has no rates, so today's rate is the yield that the goods paid.")
    elif study.bands.rates_from == "uniform":
        said.append(
            f"Today's rate is the one rate of uniform terms, {percent(one.loan_rate, 1)} over the "
            "outcome's horizon."
        )
        if unit(study) == "a year":
            said.append(f"That horizon is {years}, and the rates here are yearly.")
        else:
            said.append("The rates here are yearly only if that horizon is one year.")
    if study.cap is not None and (above := study.today > study.cap + 1e-9).any():
        said.append(f"Today's rates for {named(study, above)} are above the cap.")
    if cap is not None and one.years != 1:
        said.append(
            f"The rate_cap of {percent(cap, 1)} covers the outcome's horizon, {years}, so it is "
            f"{percent(study.cap, 1)} a year. For a cap of {percent(cap, 1)} a year, set it to "
            f"{percent(cap * one.years, 1)}."
        )
    return " ".join(said)


def assumed_take_up(study: Prices) -> str:
    """Markdown."""
    level = "today's average margin would be the best mark-up"
    if percent(study.mark_up, 1) != percent(study.bands.margin, 1):
        level = f"the best mark-up would be {percent(study.mark_up, 1)}, above today's margin"
    return (
        f"**Take-up is assumed:** {percent(ASSUMED_TAKE_UP)} of offers are taken at today's rates, "
        f"and α is {number(study.market.sensitivity, ',.3g')}. We chose α so that {level}."
    )


def slope(fit: Response, sign: int = 1) -> str:
    ends = " to ".join(number(end, ",.3g") for end in sorted(sign * end for end in fit.interval))
    return f"{number(sign * fit.slope, ',.3g')} (95% interval {ends})"
