"""Charts of a score that loses power."""

import altair as alt
import numpy as np
import pandas as pd

from scoreworth.ageing.monitoring import Diagnosis
from scoreworth.ageing.paradox import best_approval
from scoreworth.core.economics import Economics
from scoreworth.display import theme
from scoreworth.display.parts import ZERO, Axis, Dots, Line, Live, Mark, Part, Slider
from scoreworth.display.plot import plot
from scoreworth.wording import number, percent
from scoreworth_pages.shared.periods import AGE


def rotation() -> alt.LayerChart:
    """True against stated bad rates turning about 50%, with sliders for power and break-even."""
    stated = {"pd": np.linspace(0, 1, 11)}
    gap = "(even / 100 - 0.5)"
    cutoff = f"(power > 0 ? clamp(0.5 + {gap} / power, 0, 1) : {gap} >= 0 ? 1 : 0)"
    words = f"{cutoff} == 1 ? 'Accept all' : {cutoff} == 0 ? 'Reject all' : "
    return plot(
        Line("", [0, 0.75], [0, 0.75], theme.GREY, thin=True),
        Line("New score", [0.75, 1], [0.75, 1], theme.GREY, thin=True),
        Live("line", stated, "datum.pd", "even / 100", theme.BAD, dashed=True, text="'Break-even'"),
        Live(
            "line",
            stated,
            "datum.pd",
            "0.5 + power * (datum.pd - 0.5)",
            text="'Aged score'",
            text_row=2,
        ),
        Live("point", {"one": [1]}, cutoff, f"0.5 + power * ({cutoff} - 0.5)", theme.BEST),
        Live(
            "line",
            {"up": [0.08, 1]},
            cutoff,
            "datum.up",
            theme.BEST,
            dashed=True,
            guide=True,
            text=f"{words} 'Cut-off ' + format({cutoff}, '.0%')",
            text_side="below",
        ),
        x=Axis("Probability of default that the score states", ".0%", domain=(0, 1)),
        y=Axis("True bad rate", ".0%", domain=(0, 1)),
        sliders=[
            Slider("power", "Power ", 0.5, 0, 1, 0.05),
            Slider("even", "Break-even bad rate (%) ", 60, 5, 95, 5),
        ],
        title="As the line flattens, the best cut-off moves away from the average applicant",
        alt_text="A line of true against stated bad rates that turns about 50%. The best cut-off "
        "is where it crosses the level line of the break-even bad rate.",
    )


def approval_against_gini(economics: Economics, bad_rates: tuple[float, ...]) -> alt.LayerChart:
    """The best approval rate of a binormal score, for each of up to three populations."""
    ginis = np.linspace(0, 1, 101)
    lines = [
        Line(f"{percent(rate)} bad", ginis, [best_approval(g, rate, economics) for g in ginis], hue)
        for rate, hue in zip(bad_rates, (theme.GOOD, theme.SCORE, theme.BAD), strict=False)
    ]
    return plot(
        *lines,
        x=Axis(
            "Gini coefficient (the score ages to the right)", ".0%", domain=(0, 1), reverse=True
        ),
        y=Axis("Best approval rate", ".0%", domain=(0, 1.05)),
        title="A failing score ends by accepting everyone or no one, on either side of a "
        f"break-even of {percent(economics.break_even_bad_rate, 1)}",
        alt_text="The best approval rate as the Gini falls to zero. It dips and then rises to 100% "
        "for populations safer than the break-even, and falls to zero for a riskier one.",
    )


def case_study(cash: pd.DataFrame) -> alt.LayerChart:
    """Cash flow against the cut-off, with a column of `cash` for each period."""
    parts: list[Part] = []
    for period, colour in zip(cash, theme.SCORES, strict=False):
        parts.append(Line(f"Period {period}", cash.index / 100, cash[period], colour))
        parts.append(Mark("", cash[period].idxmax() / 100, cash[period].max(), colour))
    return plot(
        *parts,
        x=Axis("Cut-off on the stated probability of default", ".0%", domain=(0, 1)),
        y=Axis("Cash flow", ",.0f"),
        title="As the score ages, the peak moves right and accepting everyone costs less",
        alt_text="Cash flow against the cut-off in Voloshyn's three periods, each peak marked. The "
        "curve of the last period is nearly flat beyond its peak.",
    )


def auc_by_period(periods: pd.DataFrame, found: Diagnosis) -> alt.LayerChart:
    """The AUCs of each period with their intervals and trend."""
    ends = periods["age"].to_numpy()[[0, -1]]
    if found.auc.falls:
        title = f"The AUC falls by about {number(-found.auc.slope, '.3f')} a year"
    else:
        title = "The AUC shows no fall that chance could not explain"
    return plot(
        Line("", ends, found.auc.start + found.auc.slope * ends, theme.GREY, dashed=True),
        Dots("", periods["age"], periods["auc"], low=periods["auc_low"], high=periods["auc_high"]),
        x=Axis(AGE, ".2~f", domain=(-0.03 * ends[1], 1.05 * ends[1])),
        y=Axis("AUC, its 95% interval and its trend", ".3f"),
        title=title,
        alt_text=f"The AUC in each of {len(periods)} periods, with intervals and a straight trend.",
    )


def cash_against_bad_rate(bands: pd.DataFrame, break_even: float | None) -> alt.LayerChart:
    """The cash of each band of the score, and the bad rate at which their cash crosses zero."""
    parts: list[Part] = [
        ZERO,
        Dots("", bands["bad_rate"], bands["cash"], low=bands["low"], high=bands["high"]),
    ]
    title = f"Net cash is positive in {(bands['cash'] > 0).sum()} of {len(bands)} score bands"
    if break_even is not None:
        parts.append(Mark("Break-even", break_even, 0))
        title = f"Net cash runs out at a bad rate of about {percent(break_even)}"
    return plot(
        *parts,
        x=Axis("Bad rate of the band", ".1~%", domain=(0, 1.08 * bands["bad_rate"].max() or 1)),
        y=Axis("Net cash (% of the money lent)", ".1~%"),
        title=title,
        alt_text="Each score band's net cash, with its 95% interval, against its bad rate.",
    )
