"""The economics of a portfolio: what the user gave, what is assumed, and whether it fits."""

import numpy as np
import pandas as pd

from scoreworth.core.economics import Economics
from scoreworth.errors import InputError
from scoreworth.portfolio.settings import PAYOFFS, RATES, Settings
from scoreworth.portfolio.terms import ASSUMED, DEFAULTS, HORIZONS
from scoreworth.reading.notes import Notes


def economics_of(settings: Settings, notes: Notes) -> Economics:
    """The economics that the settings give, with defaults recorded as assumed."""
    given = settings.given()
    payoffs, rates = ([name for name in form if name in given] for form in (PAYOFFS, RATES))
    if payoffs and rates:
        raise InputError(
            f"{' and '.join(payoffs)} cannot be used with {', '.join(rates)}. "
            "Give either gain and loss, or loan_rate, funding_rate and lgd."
        )
    if len(payoffs) == 1:
        raise InputError("gain and loss go together: give both, or the rates and lgd instead.")
    names = (*(PAYOFFS if payoffs else RATES), "equity", "risk_free_rate")
    assumed = {name: DEFAULTS[name] for name in names if name not in given}
    notes.assumed |= assumed
    values = {name: (assumed | given)[name] for name in names}
    guessed = ", ".join(f"{name} {assumed[name]:.0%}" for name in RATES if name in assumed)
    try:
        economics = Economics(**values) if payoffs else Economics.from_rates(**values)
    except InputError as error:
        raise InputError(f"{error} Assumed so far: {guessed}." if guessed else str(error)) from None
    if guessed:
        notes.warnings.append(f"{ASSUMED} ({guessed}). Set your own before acting on it.")
    return economics


def check_horizon(loans: pd.DataFrame, settings: Settings, notes: Notes) -> None:
    """Warn when one year's margin seems to be set against several years of defaults."""
    if "term" not in loans:
        return
    known = loans[loans["bad"].notna() & loans["term"].notna()]
    if known.empty:
        return
    weights = known["count"] * known["weight"]
    months = float(np.average(known["term"].clip(upper=settings.outcome_months), weights=weights))
    # While loans are open, none can have defaulted later than the oldest has been seen.
    if "months" in loans and loans["months"][loans["open"]].notna().any():
        months = min(months, float(loans["months"].max()))
    if months < 18:
        return
    annual = known["contract_rate"].mean() if "contract_rate" in known else np.nan
    name = "loan_rate" if settings.gain is None else "gain"
    rate = settings.gain or settings.loan_rate or DEFAULTS["loan_rate"]
    # A repaying loan owes about half its principal on average, so its lifetime interest is
    # near annual * years / 2. A rate nearer to the annual one than to that is suspect.
    if np.isnan(annual):
        suspect = rate <= (0.3 if settings.gain is None else 0.1)
    elif settings.gain is None:
        suspect = rate < annual * max(1.3, (1 + months / 24) / 2)
    else:
        suspect = rate < annual
    if suspect:
        notes.warnings.append(
            f"{HORIZONS}: defaults are counted over about {months / 12:.1f} years, "
            f"but {name} ({rate:.1%}) looks like one year's. If so, profit on uniform terms is "
            "understated and its cut-off is too strict. Give the margin over the loans' whole "
            "life, or count only the first year's defaults with outcome_months 12."
        )
