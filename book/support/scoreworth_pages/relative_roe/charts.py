"""Return against perfect information, as the terms, the cut-off and the population change."""

import itertools
import math
from collections.abc import Mapping

import altair as alt
import numpy as np

from scoreworth.core.cutoff import Policy, best_cutoff
from scoreworth.core.discrimination import hull
from scoreworth.core.economics import Economics
from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs.expected_profit import maximum_profit
from scoreworth.cutoffs.grid import Grid
from scoreworth.cutoffs.holistic import profit_scan, without_score
from scoreworth.cutoffs.relative_roe import by_population_odds
from scoreworth.display import theme
from scoreworth.display.parts import Axis, Dots, Line, Mark, Part, Region, Rule, score_axis
from scoreworth.display.plot import plot
from scoreworth.wording import basis_points, number, shortened

RELATIVE = "Relative ROE (share of the peak)"


def scans(tables: Mapping[str, ScoreTable], *marks: Mark | Rule, title: str) -> alt.LayerChart:
    """Relative ROE against the optimal cut-off, for scores on one population and for no score."""
    first = next(iter(tables.values()))
    centre = math.log(first.odds)
    marked = np.concatenate([[centre], *(np.ravel(np.asarray(m.x, float)) for m in marks)])
    low, high = min(centre - 3, marked.min() - 0.5), max(centre + 3, marked.max() + 0.5)
    cutoffs = np.union1d(np.linspace(low, high, 61), marked)
    curves = [
        Line(shortened(name), cutoffs, profit_scan(table, np.exp(cutoffs)), colour)
        for (name, table), colour in zip(tables.items(), itertools.cycle(theme.SCORES))
    ]
    blind = profit_scan(without_score(first), np.exp(cutoffs))
    return plot(
        Line("Perfect information", [low, high], [1, 1], theme.PERFECT),
        Line("No score", cutoffs, blind, theme.NO_SCORE, dashed=True),
        *curves,
        *marks,
        x=Axis("Log of the break-even odds, ln(loss / gain)", "~f"),
        y=Axis(RELATIVE, ".0%", domain=(0, 1.1)),
        title=title,
        alt_text="Relative ROE falls as the break-even odds rise. With no score it reaches zero "
        f"at {number(centre)}, the log of the population odds.",
    )


def every_cutoff(
    grid: Grid, score: str, *, close: tuple[int, int], current: Policy | None
) -> alt.LayerChart:
    """Relative ROE at each cut-off. The policies from ``close[0]`` to ``close[1]`` are shaded."""
    curve, drawn = grid.curve, grid.points[:-1]
    table, best = curve.table, curve.policy(curve.best())
    first, last = (min(index, len(table) - 1) for index in close)
    named = [(best, "Best", theme.BEST)] + ([(current, "Today", theme.CURRENT)] if current else [])
    scores, relative = table.scores[drawn], curve.profits[drawn] / curve.perfect_profit
    # Along the axis, the rule's label would pass for that of the shading or of a cut-off.
    zero = Rule("Lend to no one" if relative.min() < 0 else "", y=0)
    parts: list[Part] = [zero, Line("", scores, relative)]
    if first < last:
        parts.insert(0, Region("", table.scores[first], table.scores[last]))
    if len(drawn) <= 40:
        parts.append(Dots("", scores, relative))
    parts += [
        Mark(label, table.scores[chosen.index], chosen.relative_roe, colour)
        for chosen, label, colour in named
        if chosen.cutoff is not None
    ]
    if best.index == len(table):
        title = "Every cut-off loses money on these terms"
    elif best.index == 0:
        title = "No cut-off earns more than accepting everyone"
    else:
        title = "A loose cut-off books too many bads, and a strict one refuses too many goods"
    return plot(
        *parts,
        x=score_axis(table, f"Cut-off on {shortened(score)}"),
        y=Axis(RELATIVE, ".0%"),
        title=title,
        alt_text=f"Relative ROE at every cut-off on the score. {title}.",
    )


def changing_population(table: ScoreTable, economics: Economics) -> alt.LayerChart:
    """ROE against the population odds, with the cut-off reset, left alone or not used."""
    best = best_cutoff(table, economics)
    odds = table.odds * np.geomspace(1 / 3, 3, 41)
    # The hull keeps every policy that could be best, and spares a pass over every score.
    found = by_population_odds(hull(table), economics, odds.tolist())
    cost = number(100 * (found["roe"] - found["unmoved_roe"]).iloc[0], ",.1f")
    return plot(
        Line("No score", odds, found["no_score_roe"], theme.NO_SCORE, dashed=True),
        Line("Cut-off left alone", odds, found["unmoved_roe"], theme.CURRENT),
        Line("Cut-off reset", odds, found["roe"]),
        Mark("Before the change", table.odds, best.roe),
        x=Axis("Population odds (goods for each bad)", ",.3~r", log=True),
        y=Axis("Return on equity, a year", ".0%"),
        title=f"If the odds fell to a third, resetting the cut-off would add {cost} points of ROE",
        alt_text="Return on equity against the population odds, for the best cut-off at each odds, "
        "for the cut-off that is best now and for no score.",
    )


def profit_by_lgd(table: ScoreTable, gain: float) -> alt.LayerChart:
    """What the best policy adds to accepting everyone at each LGD, with and without the score."""
    lgd = np.linspace(0, 1, 51)
    scored, blind = (maximum_profit(t, gain=gain, loss=lgd) for t in (table, without_score(table)))
    return plot(
        Line("Perfect information", [0, 1], [0, 1e4 * table.bad_rate], theme.PERFECT),
        Line("No score", lgd, 1e4 * blind, theme.NO_SCORE, dashed=True),
        Line("This score", lgd, 1e4 * scored),
        x=Axis("Loss given default", ".0%", domain=(0, 1)),
        y=Axis("Profit above accepting everyone (bp)", ",.0f"),
        title="EMP is a weighted average of the height of the score's curve",
        alt_text="What the best cut-off adds to accepting everyone, against LGD. It runs from "
        f"zero to {basis_points(scored[-1], 1)} when a default loses everything.",
    )
