"""A portfolio as a pool for sale: what its losses rest on, and how its principal runs off."""

from dataclasses import dataclass, replace

import numpy as np

from scoreworth.core.estimate import Unavailable
from scoreworth.core.schedule import Schedule
from scoreworth.errors import quoted
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.contracts import column
from scoreworth.pools.runoff import Runoff
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.survival.hazards import LONGEST
from scoreworth.survival.histories import missing_settings
from scoreworth.survival.study import survival_study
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


@once
def pool_life(portfolio: Portfolio) -> PoolLife | Unavailable:
    """The run-off of new loans like all those booked, open or finished."""
    if missing := missing_for_life(portfolio):
        return Unavailable("", *missing)
    if isinstance(study := survival_study(loan_values(portfolio)), Unavailable):
        return study
    found = study.histories
    frame, notes, term = portfolio.loans[found.rows], list(found.notes), found.term
    rate = frame["contract_rate"].to_numpy(float)
    amount = column(frame, "amount", np.nan if "amount" in frame else 1.0)
    if (term > LONGEST).any():
        name, longest = quoted(portfolio.settings["term"]), np.nanmax(term)
        return Unavailable(f"Column {name} gives up to {longest:,.0f} months. Is it in days?")
    needed = [name for name in ("term", "contract_rate", "amount") if name in frame]
    names = series((quoted(portfolio.settings[name]) for name in needed), "or")
    used, count = ~np.isnan(term + rate) & (amount > 0), found.loans.count
    if not used.any():
        return Unavailable(f"Every loan with a duration lacks {names}. Fill those in.")
    if number := count[~used].sum():
        notes.append(f"Left out {counted(number, 'loan')} with no {names}.")
    if "amount" not in frame:
        notes.append("Loans are assumed to be of one size (amount).")
    loans = replace(found.loans, weight=found.loans.weight * amount)[used]
    # A ledger of whole lives states its own LGD, which is the one that is shown.
    said = [] if loan_values(portfolio)._whole_life else notes
    lgd = loan_lgds(portfolio, frame[used], found.loans[used], said)
    schedule = Schedule.of(rate[used], term[used])
    runoff = Runoff.of(loans, rate=rate[used], term=schedule.periods, lgd=lgd, step=schedule.step)
    if runoff.extended:
        notes.append(
            f"For {percent(runoff.extended)} of the pool, no like loan has yet run its term. The "
            "months to come are assumed to repeat the hazards of the last twelve that were seen."
        )
    return PoolLife(runoff, round(count[used].sum()), tuple(notes), found.warnings)
