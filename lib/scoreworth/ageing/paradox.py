"""Which way the best cut-off moves as a score loses power (Voloshyn 2022)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, logit, ndtri

from scoreworth.ageing.vintages import Vintages, bad_rate_interval
from scoreworth.core.binormal import Binormal
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Interval
from scoreworth.core.table import ScoreTable, tail_sums
from scoreworth.errors import InputError
from scoreworth.rejects.inference import Applicants, completions, extrapolation_interval


def best_approval(gini: float, bad_rate: float, economics: Economics) -> float:
    """The best approval rate of a score that is normal among goods and among bads."""
    if not 0 <= gini <= 1:
        raise InputError(f"gini is {gini:g}; it must be from 0 to 1.")
    if gini in (0, 1):
        return 1 - bad_rate if gini else float(economics.trade_off(bad_rate) >= 1)
    score = Binormal(separation=np.sqrt(2) * ndtri((1 + gini) / 2), odds=1 / bad_rate - 1)
    goods, bads = score.accepted(np.log(economics.break_even_odds))
    return float((1 - bad_rate) * goods + bad_rate * bads)


@dataclass(frozen=True, kw_only=True)
class Intake:
    """The bad rate of all scored applicants, with a 95% interval.

    `basis` is "given", "observed" or "extrapolated". For the last, `doubled` is the rate if the
    rejects' odds of going bad are twice those extrapolated.
    """

    basis: str
    bad_rate: float
    interval: Interval
    doubled: float | None = None

    def in_paradox_zone(self, economics: Economics) -> bool | None:
        """Whether accepting everyone would pay; None if the interval leaves that open."""
        return self.is_below(economics.break_even_bad_rate)

    def is_below(self, rate: float) -> bool | None:
        low, high = self.interval
        return None if low <= rate <= high else bool(high < rate)


def latest_intake(intake: Intake, vintages: Vintages) -> Intake:
    """The intake of the latest year, if its odds stand to the whole's as those of its loans do.

    A ratio of odds carries over where the periods hold only booked loans, or have another window.
    """
    latest = vintages.latest(len(vintages))
    rates = latest.bad_rate, *bad_rate_interval(latest)
    shift = logit(intake.bad_rate) - logit(vintages.whole.bad_rate)
    rate, low, high = expit(logit(rates) + shift).tolist()
    return Intake(basis=intake.basis, bad_rate=rate, interval=(low, high))


def observed_intake(table: ScoreTable) -> Intake:
    """The intake of a table that stands for all applicants."""
    if table.bad_rate_known:
        return Intake(basis="given", bad_rate=table.bad_rate, interval=(table.bad_rate,) * 2)
    return Intake(basis="observed", bad_rate=table.bad_rate, interval=bad_rate_interval(table))


def extrapolated_intake(
    applicants: Applicants, *, seed: int, is_probability: bool = False
) -> Intake | None:
    """The intake with rejects on the booked loans' line; None if no line can be fitted.

    The errors of the two parts come from the same loans, so their intervals are added in full.
    """
    tables = completions(applicants, is_probability=is_probability)
    if "extrapolated" not in tables:
        return None
    rejects = extrapolation_interval(applicants, seed=seed, is_probability=is_probability)
    booked, share = observed_intake(applicants.booked).interval, applicants.rejected_share
    low, high = ((1 - share) * booked[end] + share * rejects[end] for end in (0, 1))
    return Intake(
        basis="extrapolated",
        bad_rate=tables["extrapolated"].bad_rate,
        interval=(low, high),
        doubled=tables["doubled"].bad_rate,
    )


def cash_break_even(bands: pd.DataFrame) -> float | None:
    """The bad rate at which cash crosses zero, between the bands either side of the best cut.

    None if it is best to keep every band or none, since the crossing is then out of sight.
    """
    cut = int(tail_sums((bands["cash"] * bands["lent"]).to_numpy()).argmax())
    if cut in (0, len(bands)):
        return None
    pair = bands.iloc[cut - 1 : cut + 1]
    return float(np.interp(0, pair["cash"], pair["bad_rate"]))
