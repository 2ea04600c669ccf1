"""A score's worth over no screening in each period, and the decay that fits it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from scoreworth.ageing.decay import (
    SHAPES,
    Decay,
    Fit,
    adjusted_return,
    fit_decay,
    misfits,
    trial_rates,
)
from scoreworth.ageing.monitoring import level
from scoreworth.ageing.payoffs import Payoffs
from scoreworth.ageing.slopes import condensed, slopes
from scoreworth.ageing.trend import trend
from scoreworth.ageing.vintages import Vintages, carried, pooled
from scoreworth.core.cutoff import best_cutoff, no_score_profit
from scoreworth.core.economics import Economics
from scoreworth.core.intervals import DRAWS
from scoreworth.core.table import Floats, ScoreTable, Z, band_starts, direction_evidence
from scoreworth.wording import band_name

# Worth is convex in the slope, so noise in short periods would inflate it. More are pooled.
POINTS = 8


@dataclass(frozen=True, eq=False)
class Measurement:
    """Worth per applicant by age, and the curves through it.

    Attributes
    ----------
    points
        ``period``, ``age``, and ``worth`` with its 95% interval from ``low`` to ``high``.
        On uniform terms, ``counted`` is Long's (9) with no model, at one cut-off.
    fits, best
        A fit for each shape, and the one that was asked for or has the least variance.
    draws
        The decays, shape and all, that other samples might have given.
    """

    points: pd.DataFrame
    fits: dict[str, Fit]
    best: Fit
    draws: tuple[Decay, ...]


def earns(table: ScoreTable, economics: Economics) -> bool:
    """Whether the score ranks better than chance, and some cut-off beats no screening."""
    added = best_cutoff(table, economics).profit_per_applicant - no_score_profit(table, economics)
    return added > 1e-12 and direction_evidence(table) > Z


def worth_at(steepness: Floats, population: ScoreTable, payoffs: Payoffs) -> Floats:
    """What the best cut-off adds to no screening, at each slope of log odds against score.

    The mix of scores, which must rise with safety, and the bad rate stay those of `population`.
    """
    shares, scores = condensed(population, band_starts(population, 400))
    values = []
    for slope in payoffs.stretch * np.maximum(steepness, 0):
        chances = expit(-slope * scores - level(slope * scores, shares, population.bad_rate))
        values.append(payoffs.worth(scores, shares * (1 - chances), shares * chances))
    return np.array(values)


def measure(
    vintages: Vintages,
    population: ScoreTable,
    economics: Economics | Payoffs,
    *,
    shape: str | None = None,
    seed: int = 0,
) -> Measurement | None:
    """Worth from each period's slope, on fixed applicants; None unless two periods have a line."""
    steepness, errors = slopes(vintages)
    fitted = np.flatnonzero(np.isfinite(steepness))
    if len(fitted) < 2:
        return None
    scatter = trend(vintages.ages[fitted], steepness[fitted], errors[fitted] ** 2).scatter
    groups, precisions = np.array_split(fitted, min(len(fitted), POINTS)), errors**-2
    ages, means = (
        np.array([np.average(values[group], weights=precisions[group]) for group in groups])
        for values in (vintages.ages, steepness)
    )
    precision = np.array([precisions[group].sum() for group in groups])
    payoffs = economics if isinstance(economics, Payoffs) else Payoffs.uniform(economics)
    straight, spread = vintages.straightened(population), precision**-0.5
    worths = [worth_at(means + z * spread, straight, payoffs) for z in (0, -Z, Z)]
    worth, low, high = worths[0], np.min(worths, axis=0), np.max(worths, axis=0)
    fits = {name: fit_decay(ages, worth, name, precision=precision, free=True) for name in SHAPES}
    # Every shape can pass through two points, so they cannot choose one.
    allowed = [shape] if shape else list(SHAPES) if len(groups) > 2 else ["linear"]

    noise = np.random.default_rng(seed).standard_normal((DRAWS, len(groups)))
    drawn = means + scatter * spread * noise
    grid = np.linspace(0, max(drawn.max(), 1e-300), 200)
    drawn = np.interp(drawn, grid, worth_at(grid, straight, payoffs))
    trials = {name: trial_rates(ages, name) for name in allowed}
    tried = [misfits(ages, drawn, precision, name, trials[name], free=True)[1] for name in trials]
    decays = [Decay(name, float(rate)) for name in trials for rate in trials[name]]

    names = [band_name(vintages.labels[place] for place in group[[0, -1]]) for group in groups]
    columns = {"period": names, "age": ages, "worth": worth, "low": low, "high": high}
    if isinstance(economics, Economics):
        tables = [pooled([vintages.tables[place] for place in group]) for group in groups]
        columns["counted"] = counted_worth(tables, vintages.whole, economics)
    return Measurement(
        points=pd.DataFrame(columns),
        fits=fits,
        best=min((fits[name] for name in allowed), key=lambda fit: fit.variance),
        draws=tuple(decays[place] for place in np.hstack(tried).argmin(axis=1)),
    )


def counted_worth(tables: list[ScoreTable], whole: ScoreTable, economics: Economics) -> Floats:
    """Long's (9) for each table, at the bad rate and the best cut-off of all of them together.

    A cut-off chosen on the first period would flatter that period, and so look like decay.
    """
    cutoff, returns = best_cutoff(whole, economics).index, []
    for table in tables:
        index = carried(whole, cutoff, table)
        returns.append(
            adjusted_return(
                economics.gain * table.goods[index:].sum(),
                economics.loss * table.bads[index:].sum(),
                applicants=(table.goods + table.bads).sum(),
                good_share=1 - table.bad_rate,
                first_good_share=1 - whole.bad_rate,
            )
        )
    return np.array(returns) - no_score_profit(whole, economics)
