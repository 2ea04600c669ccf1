"""What loans earn over their lives: its parts, its timing and whom it pays to accept."""

from collections.abc import Iterable, Mapping

import altair as alt
import numpy as np
import pandas as pd

from scoreworth.core.table import Floats
from scoreworth.display import theme
from scoreworth.display.bars import bars
from scoreworth.display.parts import ZERO, Axis, Dots, Line, Part, Region
from scoreworth.display.plot import plot
from scoreworth.value.varying_payoffs import accepted_ranges
from scoreworth.wording import number, percent


def timing(defaults: Floats, prepays: Floats) -> alt.LayerChart:
    """One loan's NPV if it defaults, or is prepaid, in each month of its term."""
    months = np.arange(1, len(defaults) + 1)
    first = int(months[defaults < 0].max(initial=0)) + 1
    return plot(
        ZERO,
        Line("Prepaid in this month", months, prepays, theme.PURPLE),
        Line("Defaults in this month", months, defaults, theme.BAD),
        x=Axis("Month in which the loan ends"),
        y=Axis("NPV (% of the loan)", ".0%"),
        title=f"A default in month {first} or later still leaves a profit",
        alt_text=f"NPV by the month in which a loan ends. After a default it rises from "
        f"{percent(defaults[0])} to {percent(defaults[-1])}, and after a prepayment from "
        f"{percent(prepays[0])} to {percent(prepays[-1])}.",
    )


def waterfall(steps: Mapping[str, float], *, total: str) -> alt.LayerChart:
    """From the first step to their `total`, one at a time. Steps of zero are left out."""
    steps = {label: size for label, size in steps.items() if size}
    ends = np.cumsum([0, *steps.values()])
    labels, sizes = [*steps, total], [*steps.values(), ends[-1]]
    notes = [number(size, "+.2%") for size in sizes]
    return bars(
        labels,
        [*ends[1:], ends[-1]],
        starts=[*ends[:-1], 0],
        notes=notes,
        colours=[theme.GOOD if size > 0 else theme.BAD for size in sizes[:-1]] + [theme.SCORE],
        axis=Axis("Share of all the money", ".0%"),
        title=f"From {labels[0].lower()} of {percent(sizes[0], 2)} to {total.lower()} of "
        f"{percent(ends[-1], 2)}",
        alt_text="Bars that add up to the last. "
        + ", ".join(f"{label} {note}" for label, note in zip(labels, notes, strict=True)),
    )


def band_profits(bands: pd.DataFrame, score: str, *, title: str) -> alt.LayerChart:
    """What a unit lent earns in each band, with its interval."""
    place, profit = np.arange(len(bands)), bands["profit"].to_numpy()
    return plot(
        ZERO,
        Dots("", place, profit, low=bands["low"], high=bands["high"]),
        x=_band_axis(bands["band"], score),
        y=Axis("Profit (% of the money lent in the band)", ".0%"),
        title=title,
        alt_text=f"Profit by band of the score: {percent(profit[0], 1)} in the riskiest and "
        f"{percent(profit[-1], 1)} in the safest. {title}.",
    )


def break_even(bands: pd.DataFrame, names: Iterable[str], score: str) -> alt.LayerChart:
    """Each band's default rate against the rate at which it breaks even."""
    place, refused = np.arange(len(bands)), int((~bands["accept"]).sum())
    shaded = [Region("Loses", a - 0.5, b + 0.5) for a, b in accepted_ranges(~bands["accept"])]
    return plot(
        *shaded,
        ZERO,
        Line("Break-even", place, bands["break_even"], theme.GOOD, dashed=True),
        Line("", place, bands["bad_rate"], theme.BAD, thin=True),
        Dots("Default rate", place, bands["bad_rate"], theme.BAD),
        x=_band_axis(names, score),
        y=Axis("Share of the money lent to loans that default", ".0%"),
        title=f"Defaults pass the break-even rate in {refused} of the {len(bands)} bands"
        if refused
        else "Every band pays for its defaults",
        alt_text="The default rate and the break-even rate in each band of the score. "
        f"There is a loss in {refused} of {len(bands)} bands.",
    )


def rankings(shares: Floats, curves: Mapping[str, Floats], *, title: str) -> alt.LayerChart:
    """Profit against the share of the money lent, for each named order of acceptance."""
    lines: list[Part] = [
        Line(name, shares, curve, colour)
        for (name, curve), colour in zip(curves.items(), theme.SCORES, strict=False)
    ]
    return plot(
        ZERO,
        *lines,
        x=Axis("Share of the money lent, best loans first", ".0%", domain=(0, 1)),
        y=Axis("Profit (% of all the money)", ".1%"),
        title=title,
        alt_text=f"Profit against the share of the money lent, under two rankings. {title}.",
    )


def predicted_and_realised(bands: pd.DataFrame, names: Iterable[str], score: str) -> alt.LayerChart:
    """The table of `profit_by_band`."""
    place = np.arange(len(bands))
    inside = int(bands["predicted"].between(bands["low"], bands["high"]).sum())
    found = f"The prediction is inside the 95% interval in {inside} of {len(bands)} bands"
    return plot(
        ZERO,
        Line("Predicted", place, bands["predicted"]),
        Dots("Realised", place, bands["realised"], theme.INK, low=bands["low"], high=bands["high"]),
        x=_band_axis(names, score),
        y=Axis("Profit net of funding (% of the loan)", ".0%"),
        title=found,
        alt_text=f"Predicted and realised profit in each band of the score. {found}.",
    )


def _band_axis(names: Iterable[str], score: str) -> Axis:
    title, labels = f"Band of {score} (safer to the right)", tuple(names)
    return Axis(title, domain=(-0.5, len(labels) - 0.5), labels=labels)
