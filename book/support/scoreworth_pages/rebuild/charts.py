"""Charts of screening systems, decay and the rebuild cycle."""

from collections.abc import Mapping
from dataclasses import replace

import altair as alt
import numpy as np

from scoreworth.ageing.decay import SHAPES, Decay, Fit
from scoreworth.ageing.measured_decay import Measurement
from scoreworth.ageing.rebuild import Outlook, best_cycle, cycle_value
from scoreworth.ageing.systems import System, present_value
from scoreworth.core.table import Floats
from scoreworth.display import theme
from scoreworth.display.parts import ZERO, Axis, Dots, Line, Mark, Part
from scoreworth.display.plot import plot
from scoreworth.wording import basis_points
from scoreworth_pages.shared.periods import AGE

_COLOURS = dict(zip(SHAPES, theme.SCORES, strict=False))
_FIGURES = {
    "decay_rate": (
        Axis("Decay rate (log scale)", ".3~f", log=True),
        np.geomspace(0.002, 0.2, 30),
        "Faster decay shortens the cycle",
    ),
    "update_cost_ratio": (
        Axis("Cost of a rebuild over a new score's yearly worth", ".1f"),
        np.linspace(0.1, 1, 30) ** 2,
        "A dearer rebuild lengthens the cycle, but less than in proportion",
    ),
    "cost_of_capital": (
        Axis("Cost of capital", ".0%"),
        0.02 + np.geomspace(0.005, 0.18, 30),
        "The cost of capital matters little until it nears the growth rate",
    ),
    "growth_rate": (
        Axis("Growth in applications", ".0%"),
        np.linspace(0, 0.055, 30),
        "Growth shortens the cycle",
    ),
}


def systems_by_volume(systems: Mapping[str, System], outlook: Outlook) -> alt.LayerChart:
    """Each system's present value as a level sum for each applicant. The first is no screening."""
    volumes = np.geomspace(30, 300_000, 50)
    parts: list[Part] = []
    for (name, system), colour in zip(systems.items(), (theme.GREY, *theme.SCORES), strict=False):
        values = np.array([present_value(system, volume, outlook) for volume in volumes])
        parts.append(Line(name, volumes, values * outlook.discount / volumes, colour))
    top = 1.1 * max(system.worth - system.running_cost for system in systems.values())
    return plot(
        *parts,
        x=Axis("Applicants a year (log scale)", "~s", log=True),
        y=Axis("Value over no screening, for each applicant", ".0f", domain=(-top / 4, top)),
        title="The best way to screen depends on how many people apply",
        alt_text="The value of each screening system against yearly volume. Systems with a larger "
        "fixed cost start lower and end higher.",
    )


def cycle_curve(decays: tuple[Decay, ...], outlook: Outlook) -> alt.LayerChart:
    """Present value against the cycle, as a share of that of a score that never decays."""
    years = np.geomspace(0.5, 10, 80)
    parts: list[Part] = []
    for decay in decays:
        colour, best = _COLOURS[decay.shape], best_cycle(decay, outlook)
        shares = cycle_value(years, decay, outlook) * outlook.discount
        parts.append(Line(decay.shape.capitalize(), years, shares, colour))
        if best:
            peak = float(cycle_value(best, decay, outlook)) * outlook.discount
            parts.append(Mark(f"{best:.1f} years", best, peak, colour))
    return plot(
        *parts,
        x=Axis("Years between rebuilds", ".0f", domain=(0, 10)),
        y=Axis("Share of an ageless score's value", ".0%"),
        title="The peak is flat: being a year late costs little, and less than being a year early",
        alt_text="Present value against the years between rebuilds. It climbs steeply to a flat "
        "peak and then falls slowly.",
    )


def sensitivity(setting: str, decays: tuple[Decay, ...], outlook: Outlook) -> alt.LayerChart:
    """The best cycle as one setting moves: Long's Figures I to IV."""
    axis, values, title = _FIGURES[setting]
    parts: list[Part] = []
    for decay in decays:
        if setting == "decay_rate":
            cases, base = [(replace(decay, rate=v), outlook) for v in values], decay.rate
        else:
            cases = [(decay, replace(outlook, **{setting: v})) for v in values]
            base = getattr(outlook, setting)
        years = np.array([best_cycle(*case) for case in (*cases, (decay, outlook))], float)
        parts.append(Line(decay.shape.capitalize(), values, years[:-1], _COLOURS[decay.shape]))
        parts.append(Mark("", base, years[-1], _COLOURS[decay.shape]))
    return plot(
        ZERO,
        *parts,
        x=axis,
        y=Axis("Best cycle (years)", ".1f"),
        title=title,
        alt_text=f"The best years between rebuilds, for each shape of decay. {title}.",
        height=190,
    )


def published_decay(ages: Floats, kept: Floats, fits: Mapping[str, Fit]) -> alt.LayerChart:
    """Measured shares of a new score's worth, and a curve of each shape: Long's Figure V."""
    years = np.linspace(0, 2 * ages[-1], 40)
    return plot(
        *(Line(n.capitalize(), years, f.decay.left(years), _COLOURS[n]) for n, f in fits.items()),
        Dots("", ages, kept, theme.INK),
        x=Axis("Age of the score (years)", ".0f"),
        y=Axis("Share of its first worth", ".0%"),
        title="The three shapes nearly agree for three years, and then diverge",
        alt_text="A score's worth at six ages, with linear, quadratic and exponential fits.",
    )


def worth_by_age(measured: Measurement, *, decays: bool) -> alt.LayerChart:
    """The measured worth with its intervals and, only if the score `decays`, the fitted curve."""
    points, fit = measured.points, measured.best
    worth, low, high = (1e4 * points[name] for name in ("worth", "low", "high"))
    years = np.linspace(0, 1.05 * points["age"].max(), 40)
    curve = fit.start * fit.decay.left(years)
    parts: list[Part] = [ZERO, Dots("", points["age"], worth, low=low, high=high)]
    title = "The score's worth in each period, with no curve fitted"
    if decays:
        parts.insert(1, Line("", years, 1e4 * curve, theme.GREY, dashed=True))
        last = fit.start * float(fit.decay.left(points["age"].max()))
        title = (
            f"On the {fit.decay.shape} fit, worth has fallen from {basis_points(fit.start)} to "
            f"{basis_points(last)}"
        )
    return plot(
        *parts,
        x=Axis(AGE, ".2~f", domain=(-0.03 * years[-1], years[-1])),
        y=Axis("Worth over no screening (bp)", ",.3~r"),
        title=title,
        alt_text="What the score adds to profit per applicant in each period, with 95% intervals.",
    )
