"""Names that only the released chapters survival, profit-scoring and securitisation use."""

import altair as alt
import numpy as np
import pandas as pd

from scoreworth._released import was
from scoreworth.core.arrays import Flags
from scoreworth.core.table import Ints, ScoreTable
from scoreworth.display import theme
from scoreworth.display.parts import APPROVAL, ZERO, Axis, Line, Live, Mark, Region, Rule, Slider
from scoreworth.display.plot import plot
from scoreworth.ledger.model import Ledger
from scoreworth.pools import losses
from scoreworth.portfolio.model import Portfolio
from scoreworth.survival import histories
from scoreworth.value.bridge import bridge
from scoreworth.wording import number, percent
from scoreworth_pages.profit_scoring.charts import waterfall


@was("portfolio.histories")
def score_bands(
    portfolio: Portfolio, rows: Flags, bands: int, count: object = None
) -> tuple[Ints, list[str]]:
    """Small bands are always joined, by the portfolio's own `count`."""
    return histories.score_bands(portfolio, rows, bands)


class _Unspoken(int):
    """A policy that tests false, so that the copy says nothing of the loans that it turns away."""

    def __bool__(self) -> bool:
        return False


@was("report.bridge", "bridge")
def _bridge(portfolio: Portfolio, ledger: Ledger) -> pd.DataFrame:
    """The profit of a few loans is not published, and the copy cannot word one that is missing."""
    steps = bridge(portfolio, ledger)
    if steps["turned_away"].isna().all():
        steps["policy"] = pd.Series(map(_Unspoken, steps["policy"]), dtype=object)
    return steps


@was("methods.pools")
def pools_by_odds(bands: ScoreTable, **terms: float) -> pd.DataFrame:
    return losses.pools_by_odds(bands, losses.Pool.of(bands, **terms), bands.goods + bands.bads)


@was("charts.profit_scoring")
def npv_parts(means: pd.Series) -> alt.LayerChart:
    income = {"Interest": means["interest"], "Cross-selling": means["cross_sell"]}
    outgo = -means[["funding", "credit_loss", "servicing", "acquisition"]]
    names = outgo.index.str.replace("_", " ").str.capitalize()
    return waterfall(income | dict(zip(names, outgo, strict=True)), total="Net present value")


@was("charts.profit_scoring")
def losses_ahead(forecast: pd.DataFrame) -> alt.LayerChart:
    """The expected credit loss in each coming month, from `default_forecast`."""
    month, loss = forecast["month"].to_numpy(), forecast["loss"].to_numpy()
    half = month[np.searchsorted(np.cumsum(loss), loss.sum() / 2)]
    return plot(
        ZERO,
        Region("First year", 0, min(12, month[-1])),
        Line("Expected loss", month, loss, theme.BAD),
        x=Axis("Months from now"),
        y=Axis("Credit loss in the month (money)", ",.3~s"),
        title=f"Half of the losses to come are expected by month {half}",
        alt_text=f"Expected credit loss by month. It is {number(loss[0], ',.0f')} in the first "
        f"month and adds up to {number(loss.sum(), ',.0f')}.",
    )


@was("charts.profit_scoring")
def returns(curve: pd.DataFrame, policies: pd.DataFrame, hurdle: float) -> alt.LayerChart:
    """Marginal and aggregate RAROC as more loans are accepted, from `raroc_curve`."""
    rows = np.searchsorted(curve["approval_rate"], np.linspace(0.005, 0.995, 199))
    shown, own = curve.iloc[np.unique(rows)], policies.loc["marginal", "approval_rate"]
    volume = np.append(0, shown["approval_rate"])
    marginal, aggregate = (np.append(shown[n].iloc[0], shown[n]) for n in ("marginal", "aggregate"))
    return plot(
        ZERO,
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


@was("charts.survival")
def refinancing(constant: float, start: float, slope: float) -> alt.LayerChart:
    """A hazard ratio that is constant, and one that changes with age and follows the sliders."""
    title = "With an interaction, a characteristic can matter early and not late"
    months, ratio = {"month": np.arange(37)}, "exp(start + slope * datum.month)"
    return plot(
        Rule("Other loans", y=1),
        Rule("No interaction", y=float(np.exp(constant)), colour=theme.AMBER),
        Live("line", months, "datum.month", ratio, text="'Interaction'", text_row=5),
        x=Axis("Months on book", "d", domain=(0, 36)),
        y=Axis("Hazard ratio of refinancing", ".1f", domain=(0.3, 2.1)),
        sliders=[
            Slider("start", "Weight at the start", start, -0.2, 0.5, 0.01),
            Slider("slope", "Change each month", slope, -0.02, 0.005, 0.001),
        ],
        title=title,
        alt_text=f"The hazard ratio of refinancing loans by month on book. {title}.",
    )
