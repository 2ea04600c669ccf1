"""A portfolio as a pool for sale: what its losses rest on, and how its principal runs off."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from scoreworth.core.estimate import Unavailable
from scoreworth.core.schedule import Schedule
from scoreworth.errors import quoted
from scoreworth.ledger.bases import loan_values, values_whole_lives
from scoreworth.ledger.contracts import column
from scoreworth.pools.runoff import Runoff
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.survival.hazards import LONGEST
from scoreworth.survival.study import survival_study
from scoreworth.value.recoveries import loan_lgds
from scoreworth.wording import percent, series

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

    def by_speed(self, rate: float) -> pd.DataFrame:
        """The pool at three speeds of prepayment, valued at a yearly `rate`."""
        pools = [self.runoff.with_speed(factor) for factor in (0, 1, 2)]
        return pd.DataFrame(
            [(one.average_life, one.credit_loss, one.value(rate)) for one in pools],
            ["none", "observed", "doubled"],
            ["average_life", "lifetime_loss", "value"],
        )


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
    return [name for name in ("months", "term", "contract_rate") if name not in portfolio.loans]


@once
def pool_life(portfolio: Portfolio) -> PoolLife | Unavailable:
    """The run-off of new loans like all those booked, open or finished."""
    if missing := missing_for_life(portfolio):
        return Unavailable("", *missing)
    if isinstance(study := survival_study(portfolio), Unavailable):
        return study
    frame, found = portfolio.loans, study.histories
    if (found.term > LONGEST).any():
        name, longest = quoted(portfolio.settings["term"]), np.nanmax(found.term)
        return Unavailable(f"Column {name} gives up to {longest:,.0f} months. Is it in days?")
    needed = [name for name in ("term", "contract_rate", "amount") if name in frame]
    names = series((quoted(portfolio.settings[name]) for name in needed), "or")
    rate = frame["contract_rate"].to_numpy(float)
    amount = column(frame, "amount", np.nan if "amount" in frame else 1.0)
    found = found.having((frame["term"].to_numpy() > 0) & ~np.isnan(rate) & (amount > 0), names)
    if found.loans.count.sum() < portfolio.smallest_group:
        return Unavailable(f"Nearly every loan with a duration lacks {names}. Fill those in.")
    notes, rate = list(found.notes), rate[found.rows]
    if "amount" not in frame:
        notes.append("Loans are assumed to be of one size (amount).")
    loans = replace(found.loans, weight=found.loans.weight * amount[found.rows])
    # A ledger of whole lives states its own LGD, which is the one that is shown.
    said = [] if values_whole_lives(portfolio) else notes
    lgd = loan_lgds(portfolio, frame[found.rows], found.loans, said)
    schedule = Schedule.of(rate, found.term)
    price = None
    if portfolio.options.weight_kind == "groups":
        # A group's mean rate depends on its size, and so on its outcome. Its score's mean does not.
        score = np.unique(portfolio.scores[0].values[found.rows], return_inverse=True)[1]
        price = (np.bincount(score, loans.count * rate) / np.bincount(score, loans.count))[score]
    runoff = Runoff.of(
        loans, rate=rate, term=schedule.periods, lgd=lgd, step=schedule.step, price=price
    )
    if loan_values(portfolio)._balloon:
        notes.append("These figures follow equal instalments, though the loans end in a balloon.")
    if runoff.extended:
        notes.append(
            f"For {percent(runoff.extended)} of the pool, no like loan has yet run its term. The "
            "months to come are assumed to repeat the hazards of the last twelve that were seen."
        )
    return PoolLife(runoff, round(loans.count.sum()), tuple(notes), found.warnings)
