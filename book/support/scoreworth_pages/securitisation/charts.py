"""A pool's losses, its tranches as the correlation moves, and its value as borrowers prepay."""

from collections.abc import Mapping
from dataclasses import replace

import altair as alt
import numpy as np
from scipy.special import ndtr, ndtri

from scoreworth.core.table import Floats
from scoreworth.display import theme
from scoreworth.display.parts import Axis, Line, Live, Mark, Part, Region, Rule, Slider
from scoreworth.display.plot import plot
from scoreworth.pools.losses import Pool
from scoreworth.pools.runoff import Runoff
from scoreworth.pools.tranches import Deal, tranche_risk
from scoreworth.wording import percent

TRANCHES = ("Junior", "Mezzanine", "Senior")
_CHANCE = Axis("Chance of a larger loss", ".2~%", domain=(0.001, 1), log=True)
_STATES = ndtri(np.geomspace(0.001, 1, 121).clip(max=0.999))


def loss_tail(pool: Pool, simulated: Mapping[int, Floats]) -> alt.LayerChart:
    """The closed form's tail beside those of simulated pools, keyed by their number of loans."""
    chances, worst = ndtr(_STATES), float(pool.quantile(0.99))
    drawn = {loans: np.quantile(losses, 1 - chances) for loans, losses in simulated.items()}
    top = max(float(pool.loss(_STATES[0])), *(losses[0] for losses in drawn.values()), 0.01)
    lines = [
        Line(f"{loans:,} loans", losses, chances, colour, dashed=True, thin=True)
        for (loans, losses), colour in zip(drawn.items(), theme.SCORES[1:], strict=False)
    ]
    title = (
        f"The pool loses {percent(pool.expected_loss, 1)} on average, and "
        f"{percent(worst, 1)} or more one time in a hundred"
    )
    return plot(
        Rule("Expected loss", x=pool.expected_loss),
        Line("Closed form", pool.loss(_STATES), chances),
        *lines,
        Mark("", worst, 0.01),
        x=_loss_axis(1.05 * top),
        y=_CHANCE,
        title=title,
        alt_text=f"The chance of exceeding each loss, in closed form and simulated. {title}.",
    )


def moving_tail(pool: Pool, deal: Deal) -> alt.LayerChart:
    """The tail against the senior tranche's starting point, with a slider for the correlation."""
    start = min(round(100 * pool.correlation, 6), 99)
    high, point = min(max(50, start + 10), 99), deal.points[-1]
    loss = " + ".join(
        f"{pool.lgd * share:.6g} * cumulativeNormal(({ndtri(rate):.6g} - sqrt(rho / 100) * datum.z)"
        " / sqrt(1 - rho / 100))"
        for rate, share in zip(pool.rates, pool.shares, strict=True)
    )
    top = max(float(replace(pool, correlation=high / 100).quantile(0.999)), 1.2 * point)
    data = {"z": _STATES, "chance": ndtr(_STATES)}
    return plot(
        Region("Senior loses", point, top, theme.BAD),
        Rule("", x=pool.expected_loss),
        Live("line", data, loss, "datum.chance"),
        Live("point", {"z": [ndtri(0.01)]}, loss, "0.01", theme.BEST),
        x=_loss_axis(top),
        y=_CHANCE,
        sliders=[Slider("rho", "Correlation (%)", start, start % 1, high, 1)],
        title="Correlation moves the tail, but not the scores or the expected loss",
        alt_text="The chance of exceeding each loss, with a slider for the correlation. The senior "
        f"tranche starts to lose at {percent(point, 1)}.",
    )


def tranches_by_correlation(pool: Pool, deal: Deal) -> alt.LayerChart:
    """Each of three tranches' expected loss, for the same loans at every correlation."""
    grid = np.union1d(np.linspace(0, 1, 26), pool.correlation)
    lost = np.array([tranche_risk(replace(pool, correlation=c), deal).expected_loss for c in grid])
    colours = (theme.VERMILION, theme.PURPLE, theme.BLUE)
    lines = [Line(name, grid, lost[:, i], colours[i]) for i, name in enumerate(TRANCHES)]
    moves = lost[-1, -1] > lost[0, -1] + 1e-9
    return plot(
        Rule("Used here", x=pool.correlation),
        *lines,
        x=Axis("Correlation between borrowers", ".0%", domain=(0, 1)),
        y=Axis("Expected loss (% of the tranche)", ".0%", domain=(0, max(1.1 * lost.max(), 0.05))),
        title="Correlation passes losses from the junior tranche up to the senior"
        if moves
        else "At no correlation does the senior tranche lose more",
        alt_text="Expected loss of three tranches against correlation. From none to full "
        f"correlation, the junior's goes from {percent(lost[0, 0])} to {percent(lost[-1, 0])}, "
        f"and the senior's from {percent(lost[0, -1])} to {percent(lost[-1, -1], 1)}.",
    )


def value_by_rate(runoff: Runoff, discount_rate: float) -> alt.LayerChart:
    """The pool's value against the buyer's discount rate, at three speeds of prepayment."""
    top = max(1.5 * float(runoff.share @ runoff.rate), 1.5 * discount_rate, 0.05)
    rates = np.linspace(min(discount_rate, 0), top, 13)
    speeds = [("As observed", 1, theme.SCORE)]
    if runoff.prepay.any():
        speeds += [("No prepayment", 0, theme.GREY), ("Twice as fast", 2, theme.PURPLE)]
    parts: list[Part] = [Rule("", y=1)]
    for name, factor, colour in speeds:
        values = [runoff.with_speed(factor).value(rate) for rate in rates]
        parts.append(Line(name, rates, values, colour, dashed=factor != 1))
    value = runoff.value(discount_rate)
    return plot(
        *parts,
        Mark("", discount_rate, value),
        x=Axis("The buyer's yearly discount rate", ".0%"),
        y=Axis("Value (% of principal)", ".0%"),
        title=f"Discounted at {percent(discount_rate, 1)} a year, the pool is worth "
        f"{percent(value, 1)} of its principal",
        alt_text="The pool's value against the discount rate, for each speed of prepayment. The "
        "value falls as the rate rises.",
    )


def _loss_axis(top: float) -> Axis:
    return Axis("Loss (% of the pool)", ".1~%", domain=(0, top))
