"""Charts of when loans leave the book, and how."""

from collections.abc import Mapping

import altair as alt
import numpy as np
import pandas as pd

from scoreworth.core.table import SMALLEST_GROUP, Floats
from scoreworth.display import theme
from scoreworth.display.parts import Axis, Band, Dots, Line, Live, Part, Rule, Slider
from scoreworth.display.plot import plot
from scoreworth.survival.hazards import DEFAULT, PREPAID, LifeTable
from scoreworth.survival.life_tables import drawable_months, pooled_hazard, reliable_months
from scoreworth.survival.weibull import Weibull

MONTHS = Axis("Months on book", "d")
PREPAYMENT = theme.PURPLE
_HEIGHT = 250
# From the riskiest band to the safest.
_BANDS = (theme.BAD, theme.AMBER, theme.SCORE, theme.GOOD)


def exits(table: LifeTable, title: str, smallest: int = SMALLEST_GROUP) -> alt.LayerChart:
    """The incidence of default and of prepayment, and one minus Kaplan–Meier for default."""
    parts: list[Part] = []
    for cause, label, colour in (
        (PREPAID, "Prepaid", PREPAYMENT),
        (DEFAULT, "Defaulted", theme.BAD),
    ):
        if table.exits[cause].any():
            curve, limits = table.incidence(cause), table.incidence_interval(cause)
            parts += _curve(label, table, curve, limits, colour, smallest)
    months, naive = _from_zero(table, 1 - table.survival(DEFAULT), smallest)
    return plot(
        *parts,
        Line("1 − Kaplan–Meier", months, naive, theme.GREY, dashed=True),
        x=MONTHS,
        y=Axis("Share of the loans made", ".3~%"),
        title=title,
        alt_text=f"Cumulative incidence by month on book, with 95% intervals. {title}.",
        height=_HEIGHT,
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
    return plot(
        Rule("", y=0),
        Rule("Exponential", y=constant),
        *curves,
        Dots("", seen["month"], seen["hazard"], theme.BAD, low=seen["low"], high=seen["high"]),
        x=Axis(MONTHS.title, "d", domain=(0, last + 1)),
        y=Axis("Monthly default hazard", ".3~%"),
        title=title,
        alt_text=f"The monthly default hazard by age, with 95% intervals. {title}.",
        height=_HEIGHT,
    )


def by_band(
    tables: Mapping[str, LifeTable], title: str, smallest: int = SMALLEST_GROUP
) -> alt.LayerChart:
    """Kaplan–Meier curves for up to four score bands, riskiest first."""
    shades = np.linspace(0, len(_BANDS) - 1, len(tables)).round().astype(int)
    parts: list[Part] = []
    for (label, table), shade in zip(tables.items(), shades, strict=True):
        curve, limits = table.survival(DEFAULT), table.survival_interval(DEFAULT)
        parts += _curve(label, table, curve, limits, _BANDS[shade], smallest, start=1)
    return plot(
        *parts,
        x=MONTHS,
        y=Axis("Survival (Kaplan–Meier)", ".3~%"),
        title=title,
        alt_text=f"Survival curves for bands of the score, with 95% intervals. {title}.",
        height=_HEIGHT,
    )


def vintages(
    tables: Mapping[str, LifeTable], title: str, smallest: int = SMALLEST_GROUP
) -> alt.LayerChart:
    """The incidence of default for up to six vintages, each as far as it has been followed."""
    return plot(
        *(
            Line(label, *_from_zero(table, table.incidence(DEFAULT), smallest), colour)
            for (label, table), colour in zip(tables.items(), theme.SCORES, strict=False)
        ),
        x=MONTHS,
        y=Axis("Share that has defaulted", ".3~%"),
        title=title,
        alt_text=f"Cumulative default by month on book for each vintage. {title}.",
        height=_HEIGHT,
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
    return plot(
        *parts,
        x=axis,
        y=Axis("Monthly prepayment hazard", ".3~%", domain=(0, top)),
        title=title,
        alt_text=f"The prepayment hazard of each term, by {axis.title.lower()}. {title}.",
        height=_HEIGHT,
    )


def ratio_by_age(seen: pd.DataFrame, start: float, slope: float, title: str) -> alt.LayerChart:
    """A score's hazard ratio in each run of months, and its fitted trend exp(start + slope t)."""
    months = np.linspace(1, seen["month"].max() + 2, 20)
    ratio, low, high = (np.exp(seen[name]) for name in ("weight", "low", "high"))
    return plot(
        Rule("No effect", y=1),
        Line("Trend", months, np.exp(start + slope * months)),
        Dots("", seen["month"], ratio, theme.INK, low=low, high=high),
        x=MONTHS,
        y=Axis("Hazard ratio of a safer borrower", ".2~f"),
        title=title,
        alt_text=f"The score's hazard ratio by age of loan, with 95% intervals. {title}.",
        height=_HEIGHT,
    )


def calendar(seen: pd.DataFrame, title: str) -> alt.LayerChart:
    """Defaults over those expected from age and characteristics, by calendar time."""
    years = seen["month"] / 12
    return plot(
        Rule("As expected", y=1),
        Dots("", years, seen["ratio"], theme.BAD, low=seen["low"], high=seen["high"]),
        x=Axis("Calendar year", ".2~f"),
        y=Axis("Defaults seen over expected", ".2~f"),
        title=title,
        alt_text=f"Defaults against those expected, by date, with 95% intervals. {title}.",
        height=_HEIGHT,
    )


def refinancing(constant: float, start: float, slope: float) -> alt.LayerChart:
    """A hazard ratio that is constant, and one that changes with age and follows the sliders."""
    title = "With an interaction, a characteristic can matter early and not late"
    return plot(
        Rule("Other loans", y=1),
        Rule("No interaction", y=float(np.exp(constant)), colour=theme.AMBER),
        Live(
            "line",
            {"month": np.arange(37)},
            "datum.month",
            "exp(start + slope * datum.month)",
            text="'Interaction'",
            text_row=5,
        ),
        x=Axis(MONTHS.title, "d", domain=(0, 36)),
        y=Axis("Hazard ratio of refinancing", ".1f", domain=(0.3, 2.1)),
        sliders=[
            Slider("start", "Weight at the start", start, -0.2, 0.5, 0.01),
            Slider("slope", "Change each month", slope, -0.02, 0.005, 0.001),
        ],
        title=title,
        alt_text=f"The hazard ratio of refinancing loans by month on book. {title}.",
        height=_HEIGHT,
    )


def _from_zero(
    table: LifeTable, curve: Floats, smallest: int, start: float = 0
) -> tuple[Floats, Floats]:
    months = drawable_months(table, smallest)
    return np.append(0.0, months), np.append(start, curve[months - 1])


def _curve(
    label: str,
    table: LifeTable,
    curve: Floats,
    limits: Floats,
    colour: str,
    smallest: int,
    start: float = 0,
) -> list[Part]:
    (months, middle), (_, low), (_, high) = (
        _from_zero(table, v, smallest, start) for v in (curve, *limits)
    )
    return [Band("", months, low, high, colour), Line(label, months, middle, colour)]
