"""A portfolio as a pool for sale: what its losses rest on, and how its principal runs off."""

from dataclasses import dataclass, replace

import numpy as np

from scoreworth.errors import quoted
from scoreworth.pools.runoff import Runoff
from scoreworth.portfolio.model import Portfolio
from scoreworth.survival.hazards import LONGEST
from scoreworth.survival.histories import histories, missing_settings
from scoreworth.value.recoveries import loan_lgds
from scoreworth.wording import counted, percent, series

ASSUMED_CORRELATION = 0.15


@dataclass(frozen=True)
class PoolTerms:
    """A pool's LGD and correlation. `assumed` holds those that were not given, by setting."""

    lgd: float
    correlation: float
    assumed: dict[str, float]


@dataclass(frozen=True, eq=False)
class PoolLife:
    """A pool's run-off, and the loans behind it. `notes` and `warnings` are plain text."""

    runoff: Runoff
    loans: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def pool_terms(portfolio: Portfolio) -> PoolTerms:
    """The settings that a pool needs. With `gain` and `loss`, the loss stands in for the LGD."""
    lgd, correlation = (getattr(portfolio.options, name) for name in ("lgd", "default_correlation"))
    values = {
        "lgd": min(portfolio.economics.loss, 1.0) if lgd is None else lgd,
        "default_correlation": ASSUMED_CORRELATION if correlation is None else correlation,
    }
    assumed = {name: value for name, value in values.items() if name not in portfolio.settings}
    return PoolTerms(values["lgd"], values["default_correlation"], assumed)


def missing_for_life(portfolio: Portfolio) -> list[str]:
    """The settings without which there is no run-off."""
    absent = [name for name in ("term", "contract_rate") if name not in portfolio.loans]
    return missing_settings(portfolio) + absent


def pool_life(portfolio: Portfolio) -> PoolLife | str:
    """The run-off of new loans like all those booked, open or finished.

    Where the portfolio cannot give that, the reason; it is empty if a setting is missing.
    """
    found = "" if missing_for_life(portfolio) else histories(portfolio)
    if isinstance(found, str):
        return found
    frame, notes = portfolio.loans, list(found.notes)

    def column(name: str, otherwise: float) -> np.ndarray:
        values = frame[name].to_numpy(float) if name in frame else np.full(len(frame), otherwise)
        return values[found.rows]

    rate, amount, term = column("contract_rate", 0), column("amount", 1), np.ceil(found.term)
    if (term > LONGEST).any():
        name = quoted(portfolio.settings["term"])
        return f"Column {name} gives up to {np.nanmax(term):,.0f} months. Is it in days?"
    needed = [name for name in ("term", "contract_rate", "amount") if name in frame]
    names = series((quoted(portfolio.settings[name]) for name in needed), "or")
    used, count = ~np.isnan(term + rate) & (amount > 0), found.loans.count
    if not used.any():
        return f"Every loan with a duration lacks {names}. Fill those in."
    if number := count[~used].sum():
        notes.append(f"Left out {counted(number, 'loan')} with no {names}.")
    if "amount" not in frame:
        notes.append("Loans are assumed to be of one size (amount).")
    loans = replace(found.loans, weight=found.loans.weight * amount)[used]
    lgd = loan_lgds(portfolio, frame[found.rows][used], found.loans[used], notes)
    runoff = Runoff.of(loans, rate=rate[used], term=term[used], lgd=lgd)
    if runoff.extended:
        notes.append(
            f"For {percent(runoff.extended)} of the pool, no like loan has yet run its term. The "
            "months to come are assumed to repeat the hazards of the last twelve that were seen."
        )
    return PoolLife(runoff, round(count[used].sum()), tuple(notes), found.warnings)
