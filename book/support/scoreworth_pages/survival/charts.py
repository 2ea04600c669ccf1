"""Charts of when loans leave the book, and how."""

from collections.abc import Mapping

import altair as alt
import numpy as np
import pandas as pd

from scoreworth.core.table import SMALLEST_GROUP, Floats
from scoreworth.display import theme
from scoreworth.display.parts import ZERO, Axis, Band, Dots, Line, Part, Rule
from scoreworth.display.plot import plot
from scoreworth.survival.hazards import DEFAULT, PREPAID, LifeTable
from scoreworth.survival.life_tables import drawable_months, pooled_hazard, reliable_months
from scoreworth.survival.weibull import Weibull

MONTHS = Axis("Months on book", "d")
_EXITS = ((PREPAID, "Prepaid", theme.PURPLE), (DEFAULT, "Defaulted", theme.BAD))
# From the riskiest band to the safest.
_BANDS = (theme.BAD, theme.AMBER, theme.SCORE, theme.GOOD)


def exits(table: LifeTable, title: str, smallest: int = SMALLEST_GROUP) -> alt.LayerChart:
    """The incidence of default and of prepayment, and one minus Kaplan–Meier for default."""
    parts: list[Part] = []
    for cause, label, colour in _EXITS:
        if table.exits[cause].any():
            curve, limits = table.incidence(cause), table.incidence_interval(cause)
            parts += _shaded(label, _drawn(table, smallest, curve, *limits), colour)
    months, naive = _drawn(table, smallest, 1 - table.survival(DEFAULT))
    return _chart(
        *parts,
        Line("1 − Kaplan–Meier", months, naive, theme.GREY, dashed=True),
        y=Axis("Share of the loans made", ".3~%"),
        title=title,
        shows="Cumulative incidence by month on book, with 95% intervals",
    )


def hazard(
    table: LifeTable,
    constant: float,
    fit: Weibull | None,
    title: str,
    smallest: int = SMALLEST_GROUP,
) -> alt.LayerChart:
    """The default hazard seen in each quarter of life, with the two fitted curves."""
    last = reliable_months(table, smallest)
    seen, months = pooled_hazard(table, DEFAULT, last), table.months[:last]
    curves = [Line("Weibull", months, fit.hazard(months))] if fit else []
    return _chart(
        ZERO,
        Rule("Exponential", y=constant),
        *curves,
        Dots("", seen["month"], seen["hazard"], theme.BAD, low=seen["low"], high=seen["high"]),
        x=Axis(MONTHS.title, "d", domain=(0, last + 1)),
        y=Axis("Monthly default hazard", ".3~%"),
        title=title,
        shows="The monthly default hazard by age, with 95% intervals",
    )


def by_band(
    tables: Mapping[str, LifeTable], title: str, smallest: int = SMALLEST_GROUP
) -> alt.LayerChart:
    """Kaplan–Meier curves for up to four score bands, riskiest first."""
    shades = np.linspace(0, len(_BANDS) - 1, len(tables)).round().astype(int)
    parts: list[Part] = []
    for (label, table), shade in zip(tables.items(), shades, strict=True):
        curve, limits = table.survival(DEFAULT), table.survival_interval(DEFAULT)
        parts += _shaded(label, _drawn(table, smallest, curve, *limits, start=1), _BANDS[shade])
    return _chart(
        *parts,
        y=Axis("Survival (Kaplan–Meier)", ".3~%"),
        title=title,
        shows="Survival curves for bands of the score, with 95% intervals",
    )


def vintages(
    tables: Mapping[str, LifeTable], title: str, smallest: int = SMALLEST_GROUP
) -> alt.LayerChart:
    """The incidence of default for up to six vintages, each as far as it has been followed."""
    lines = []
    for (label, table), colour in zip(tables.items(), theme.SCORES, strict=False):
        months, curve = _drawn(table, smallest, table.incidence(DEFAULT))
        lines.append(Line(label, months, curve, colour))
    return _chart(
        *lines,
        y=Axis("Share that has defaulted", ".3~%"),
        title=title,
        shows="Cumulative default by month on book for each vintage",
    )


def prepayment(
    tables: Mapping[int, LifeTable], title: str, smallest: int = SMALLEST_GROUP, *, time_left: bool
) -> alt.LayerChart:
    """The prepayment hazard for each term, against months on book or months left."""
    parts: list[Part] = []
    top = 0.001
    for (term, table), colour in zip(tables.items(), theme.SCORES, strict=False):
        seen = pooled_hazard(table, PREPAID, min(reliable_months(table, smallest), term - 2))
        top = max(top, 1.3 * seen["hazard"].max())
        months = term - seen["month"] if time_left else seen["month"]
        parts.append(Band("", months, seen["low"], seen["high"], colour))
        parts.append(Line(f"Term {term}", months, seen["hazard"], colour))
    axis = Axis("Months left to the end of the term", "d", reverse=True) if time_left else MONTHS
    return _chart(
        *parts,
        x=axis,
        y=Axis("Monthly prepayment hazard", ".3~%", domain=(0, top)),
        title=title,
        shows=f"The prepayment hazard of each term, by {axis.title.lower()}",
    )


def ratio_by_age(seen: pd.DataFrame, start: float, slope: float, title: str) -> alt.LayerChart:
    """A score's hazard ratio in each run of months, and its fitted trend exp(start + slope t)."""
    months = np.linspace(1, seen["month"].max() + 2, 20)
    ratio, low, high = (np.exp(seen[name]) for name in ("weight", "low", "high"))
    return _chart(
        Rule("No effect", y=1),
        Line("Trend", months, np.exp(start + slope * months)),
        Dots("", seen["month"], ratio, theme.INK, low=low, high=high),
        y=Axis("Hazard ratio of a safer borrower", ".2~f"),
        title=title,
        shows="The score's hazard ratio by age of loan, with 95% intervals",
    )


def calendar(seen: pd.DataFrame, title: str) -> alt.LayerChart:
    """Defaults over those expected from age and characteristics, by calendar time."""
    years = seen["month"] / 12
    return _chart(
        Rule("As expected", y=1),
        Dots("", years, seen["ratio"], theme.BAD, low=seen["low"], high=seen["high"]),
        x=Axis("Calendar year", ".2~f"),
        y=Axis("Defaults seen over expected", ".2~f"),
        title=title,
        shows="Defaults against those expected, by date, with 95% intervals",
    )


def _chart(*parts: Part, x: Axis = MONTHS, y: Axis, title: str, shows: str) -> alt.LayerChart:
    return plot(*parts, x=x, y=y, title=title, alt_text=f"{shows}. {title}.", height=250)


def _drawn(table: LifeTable, smallest: int, *curves: Floats, start: float = 0) -> list[Floats]:
    """The months that may be drawn, from month 0, and each curve's values in them."""
    months = drawable_months(table, smallest)
    return [np.append(0.0, months), *(np.append(start, curve[months - 1]) for curve in curves)]


def _shaded(label: str, drawn: list[Floats], colour: str) -> list[Part]:
    months, middle, low, high = drawn
    return [Band("", months, low, high, colour), Line(label, months, middle, colour)]
