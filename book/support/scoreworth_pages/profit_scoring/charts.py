"""What loans earn over their lives: its parts, its timing and whom it pays to accept."""

from collections.abc import Mapping, Sequence

import altair as alt
import numpy as np
import pandas as pd

from scoreworth.core.table import Floats
from scoreworth.display import theme
from scoreworth.display.bars import bars
from scoreworth.display.parts import APPROVAL, Axis, Dots, Line, Mark, Part, Region, Rule
from scoreworth.display.plot import plot
from scoreworth.value.varying_payoffs import accepted_ranges
from scoreworth.wording import number, percent
from scoreworth_pages.survival.charts import PREPAYMENT

_PARTS = {
    "interest": ("Interest", 1),
    "cross_sell": ("Cross-selling", 1),
    "funding": ("Funding", -1),
    "credit_loss": ("Credit losses", -1),
    "servicing": ("Servicing", -1),
    "acquisition": ("Acquisition", -1),
}


def timing(defaults: Floats, prepays: Floats) -> alt.LayerChart:
    """One loan's NPV if it defaults, or is prepaid, in each month of its term."""
    months = np.arange(1, len(defaults) + 1)
    first = int(months[defaults < 0].max(initial=0)) + 1
    return plot(
        Rule("", y=0),
        Line("Prepaid in this month", months, prepays, PREPAYMENT),
        Line("Defaults in this month", months, defaults, theme.BAD),
        x=Axis("Month in which the loan ends"),
        y=Axis("NPV (% of the loan)", ".0%"),
        title=f"A default in month {first} or later still leaves a profit",
        alt_text=f"NPV by the month in which a loan ends. After a default it rises from "
        f"{percent(defaults[0])} to {percent(defaults[-1])}, and after a prepayment from "
        f"{percent(prepays[0])} to {percent(prepays[-1])}.",
    )


def npv_parts(means: pd.Series) -> alt.LayerChart:
    """From interest down to NPV, one item at a time. Items of zero are left out."""
    steps = {label: sign * means[name] for name, (label, sign) in _PARTS.items() if means[name]}
    sizes, ends = [*steps.values(), means["npv"]], np.cumsum([0, *steps.values()])
    notes = [number(size, "+.2%") for size in sizes]
    return bars(
        [*steps, "NPV"],
        [*ends[1:], means["npv"]],
        starts=[*ends[:-1], 0],
        notes=notes,
        colours=[theme.GOOD if size > 0 else theme.BAD for size in sizes[:-1]] + [theme.SCORE],
        axis=Axis("Present value (% of the money lent)", ".0%"),
        title=f"Interest of {percent(means['interest'], 2)} leaves an NPV of "
        f"{percent(means['npv'], 2)}",
        alt_text="Bars from interest to NPV. "
        + ", ".join(f"{label} {note}" for label, note in zip([*steps, "NPV"], notes, strict=True)),
    )


def losses_ahead(forecast: pd.DataFrame) -> alt.LayerChart:
    """The expected credit loss in each coming month, from `default_forecast`."""
    month, loss = forecast["month"].to_numpy(), forecast["loss"].to_numpy()
    half = month[np.searchsorted(np.cumsum(loss), loss.sum() / 2)]
    return plot(
        Rule("", y=0),
        Region("First year", 0, min(12, month[-1])),
        Line("Expected loss", month, loss, theme.BAD),
        x=Axis("Months from now"),
        y=Axis("Credit loss in the month (money)", ",.3~s"),
        title=f"Half of the losses to come are expected by month {half}",
        alt_text=f"Expected credit loss by month. It is {number(loss[0], ',.0f')} in the first "
        f"month and adds up to {number(loss.sum(), ',.0f')}.",
    )


def returns(curve: pd.DataFrame, policies: pd.DataFrame, hurdle: float) -> alt.LayerChart:
    """Marginal and aggregate RAROC as more loans are accepted, from `raroc_curve`."""
    rows = np.searchsorted(curve["approval_rate"], np.linspace(0.005, 0.995, 199))
    shown, own = curve.iloc[np.unique(rows)], policies.loc["marginal", "approval_rate"]
    volume = np.append(0, shown["approval_rate"])
    marginal, aggregate = (np.append(shown[n].iloc[0], shown[n]) for n in ("marginal", "aggregate"))
    return plot(
        Rule("", y=0),
        Rule("Hurdle", y=hurdle),
        Line("All loans so far", volume, aggregate, theme.PURPLE),
        Line("The last loan", volume, marginal),
        *([Mark("", own, hurdle)] if 0 < own < 1 else []),
        x=APPROVAL,
        y=Axis("RAROC (% a year)", ".0%"),
        title=f"{percent(own)} of loans clear a hurdle of {percent(hurdle)} in their own right",
        alt_text="Return on capital against the share of loans accepted, best first. The return "
        f"of the last loan falls to {percent(marginal[-1])}, and that of all loans together to "
        f"{percent(aggregate[-1])}.",
    )


def break_even(bands: pd.DataFrame, names: Sequence[str], score: str) -> alt.LayerChart:
    """Each band's chance of default against the chance at which it breaks even."""
    place, refused = np.arange(len(bands)), int((~bands["accept"]).sum())
    shaded = [Region("Loses", a - 0.5, b + 0.5) for a, b in accepted_ranges(~bands["accept"])]
    return plot(
        *shaded,
        Rule("", y=0),
        Line("Break-even", place, bands["break_even"], theme.GOOD, dashed=True),
        Line("", place, bands["bad_rate"], theme.BAD, thin=True),
        Dots("Expected", place, bands["bad_rate"], theme.BAD),
        x=_band_axis(names, score),
        y=Axis("Chance of default over the loan's life", ".0%"),
        title=f"A loss is expected in {refused} of the {len(bands)} bands"
        if refused
        else "Every band is expected to pay for its defaults",
        alt_text="The expected and the break-even chance of default in each band of the score. "
        f"A loss is expected in {refused} of {len(bands)} bands.",
    )


def rankings(shares: Floats, curves: Mapping[str, Floats], *, title: str) -> alt.LayerChart:
    """Profit against the share of the money lent, for each named order of acceptance."""
    lines: list[Part] = [
        Line(name, shares, curve, colour)
        for (name, curve), colour in zip(curves.items(), theme.SCORES, strict=False)
    ]
    peaks = ", ".join(f"{name}: {percent(curve.max(), 2)}" for name, curve in curves.items())
    return plot(
        Rule("", y=0),
        *lines,
        x=Axis("Share of the money lent, best loans first", ".0%", domain=(0, 1)),
        y=Axis("Profit (% of all the money)", ".1%"),
        title=title,
        alt_text=f"Profit against the share of the money lent. The peaks are {peaks}.",
    )


def predicted_and_realised(bands: pd.DataFrame, names: Sequence[str], score: str) -> alt.LayerChart:
    """The table of `profit_by_band`."""
    place = np.arange(len(bands))
    inside = int(bands["predicted"].between(bands["low"], bands["high"]).sum())
    found = f"The prediction is inside the 95% interval in {inside} of {len(bands)} bands"
    return plot(
        Rule("", y=0),
        Line("Predicted", place, bands["predicted"]),
        Dots("Realised", place, bands["realised"], theme.INK, low=bands["low"], high=bands["high"]),
        x=_band_axis(names, score),
        y=Axis("Profit net of funding (% of the loan)", ".0%"),
        title=found,
        alt_text=f"Predicted and realised profit in each band of the score. {found}.",
    )


def _band_axis(names: Sequence[str], score: str) -> Axis:
    title = f"Band of {score} (safer to the right)"
    return Axis(title, domain=(-0.5, len(names) - 0.5), labels=tuple(names))
