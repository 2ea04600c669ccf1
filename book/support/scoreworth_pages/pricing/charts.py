"""Prices against the score, and profit against the price."""

from dataclasses import replace

import altair as alt
import numpy as np
import pandas as pd
from scipy.special import expit, logit

from scoreworth.core.table import Floats, ScoreTable, thinned
from scoreworth.display import theme
from scoreworth.display.parts import ZERO, Axis, Band, Dots, Line, Live, Mark, Part, Rule, Slider
from scoreworth.display.plot import plot
from scoreworth.pricing.best_rates import Market
from scoreworth.pricing.break_even import gain_from_roc
from scoreworth.pricing.study import FEWEST_STAY, worthwhile_rates
from scoreworth.wording import percent

BREAK_EVEN, CARD = theme.BAD, theme.PURPLE
RATE = Axis("Loan rate", ".0%")
# `Market.profit` and the test of `worthwhile_rates`, as Vega expressions in `_columns`.
_ODDS = "exp(datum.risk + selection * (datum.rate - datum.lent))"
_TAKEN = "1 / (1 + (1 / datum.taken - 1) * exp(sensitivity * (datum.rate - datum.offered)))"
_PROFIT = f"(datum.rate - datum.funding - datum.loss * {_ODDS}) / (1 + {_ODDS}) * {_TAKEN}"
_PAYS = f"{_PROFIT} > 1e-6 && {_TAKEN} >= {FEWEST_STAY} * datum.taken"


def curve_and_floor(table: ScoreTable, *, loss: float, floor: float, index: int) -> alt.LayerChart:
    """Break-even revenue at each score, against the one revenue at which a policy breaks even."""
    drawn = thinned(table, [index])
    place = (drawn.approval_rates[1:] + drawn.approval_rates[:-1]) / 2
    needed, volume = gain_from_roc(drawn, loss), table.approval_rates[index]
    crossing = float(np.interp(floor, needed[::-1], place[::-1]))
    return plot(
        Rule("Cut-off", x=volume),
        Line("Revenue floor", [0, volume], [floor, floor], theme.CURRENT, dashed=True),
        Line("Break-even at each score", place, needed, BREAK_EVEN),
        Mark("", crossing, floor),
        x=Axis("Applicants, from safest to riskiest", ".0%", domain=(0, 1)),
        y=Axis("Revenue from a good (% of the loan)", ".1%", domain=(0, 8 * floor)),
        title=f"At the floor, the safest {percent(crossing)} of applicants pay for the next "
        f"{percent(volume - crossing)}",
        alt_text="Break-even revenue rises ever faster from the safest applicant to the riskiest, "
        f"and passes the revenue floor of {percent(floor, 2)} well before the cut-off.",
    )


def moving_hills(market: Market, names: list[str]) -> alt.LayerChart:
    """Profit against the rate for the safest three bands, with sliders for the response."""
    parts = list[Part]([ZERO])
    colours = theme.BAD, theme.SCORE, theme.GOOD
    # At lower rates a riskier band loses so much that the hills would look flat beside it.
    lowest = 0.14, 0.06, 0.04
    for band, name, colour, start in zip((-3, -2, -1), names, colours, lowest, strict=True):
        rates = np.linspace(start, 0.4, 73)
        data = {key: values[band] for key, values in _columns(market).items()}
        line = Live("line", data | {"rate": rates}, "datum.rate", _PROFIT, colour)
        peak = replace(
            line,
            kind="point",
            data=data | {"name": name},
            # A peak beyond the axis is marked at its end, and labelled with its own rate.
            x="min(datum.rate, 0.4)",
            prepare=_trials(0.04, 1.0005, 0.001),
            text=f"datum.name + ': ' + ({_PAYS} ? format(datum.rate, '.1%') : 'decline')",
            text_side="below" if band == -3 else "above",
        )
        parts += [line, peak]
    return plot(
        *parts,
        x=replace(RATE, domain=(0.04, 0.4)),
        y=Axis("Profit per offer (% of the loan)", ".0%", domain=(-0.05, 0.06)),
        sliders=[
            Slider("sensitivity", "Price sensitivity, α", market.sensitivity, 12, 40, 1),
            Slider("selection", "Adverse selection, β", market.selection, 0, 8, 0.5),
        ],
        title="Profit rises with the rate, and then falls as borrowers walk away",
        alt_text="Profit per offer against the loan rate for three grades, each with its peak "
        "marked. Sliders set price sensitivity and adverse selection.",
    )


def rate_ceiling(
    rates: Floats, interval: Floats, *, loan_rate: Floats | float, cap: float | None
) -> float:
    """Where `break_even_rates` stops, so that a few huge rates do not flatten all the others."""
    charged = float(np.max(loan_rate))
    top = max(min(interval[1].max(), 1.3 * rates.max(), 3 * charged), rates.min(), charged)
    return 1.1 * float(max(top, min(cap or 0, 2 * top)))


def break_even_rates(
    scores: Floats,
    rates: Floats,
    interval: Floats,
    *,
    axis: Axis,
    loan_rate: Floats | float,
    cap: float | None,
    title: str,
) -> alt.LayerChart:
    """Each band's break-even rate with its interval, against today's rates and any cap."""
    top = rate_ceiling(rates, interval, loan_rate=loan_rate, cap=cap)
    beyond = f", rising to {percent(rates.max())}" if rates.max() > top else ""
    return plot(
        Band("", scores, interval[0], interval[1], BREAK_EVEN),
        Line("Today's rate", scores, np.broadcast_to(loan_rate, len(scores)), theme.CURRENT),
        *([] if cap is None or cap > top else [Rule(f"Cap, {percent(cap, 1)}", y=cap)]),
        Line(f"Break-even rate{beyond}", scores, rates, BREAK_EVEN),
        Dots("", scores, rates, BREAK_EVEN),
        x=axis,
        y=replace(RATE, domain=(min(0, rates.min()), top)),
        title=title,
        alt_text=f"The break-even rate against the score, from {percent(rates[0], 1)} in the "
        f"riskiest band to {percent(rates[-1], 1)} in the safest, with its 95% interval.",
    )


def take_up(seen: pd.DataFrame, slope: float) -> alt.LayerChart:
    """Take-up as seen at each rate, and a curve of the fitted slope through the middle of it."""
    rates = np.linspace(seen["rate"].min(), seen["rate"].max(), 30)
    fitted = expit(logit(seen["take_up"].mean()) + slope * (rates - seen["rate"].mean()))
    return plot(
        Line("Like for like", rates, fitted),
        Dots("As seen", seen.rate, seen.take_up, theme.GREY, low=seen.low, high=seen.high),
        x=Axis("Yearly rate offered", ".1%"),
        y=Axis("Offers taken up", ".0%"),
        title=f"Among like applicants, take-up falls from {percent(fitted[0])} to "
        f"{percent(fitted[-1])} over these rates",
        alt_text="The share of offers taken up against the rate: as seen in the file, with 95% "
        "intervals, and as fitted with other things held fixed.",
    )


def curve_and_card(
    scores: Floats,
    best: Floats,
    card: Floats,
    break_even: Floats,
    *,
    tried: tuple[float, float] | None,
    axis: Axis,
    title: str,
) -> alt.LayerChart:
    """The best rate for each band, the best card of a few tiers, and the break-even rate.

    `tried` is the range of the rates on file, which is shaded.
    """
    edges = np.concatenate([scores[:1], (scores[1:] + scores[:-1]) / 2, scores[-1:]])
    top, shaded = 1.2 * np.nanmax(best), []
    if tried:
        low, high = ([end, end] for end in tried)
        shaded.append(Band("Rates on file", edges[[0, -1]], low, high, theme.GREY))
    floor = "Break-even" + (f", rising to {percent(break_even[0])}" if break_even[0] > top else "")
    return plot(
        *shaded,
        Line(floor, scores, break_even, BREAK_EVEN, thin=True),
        Line("Card", edges.repeat(2)[1:-1], card.repeat(2), CARD, dashed=True),
        Line("Best rate", scores, best),
        Dots("", scores, best),
        x=axis,
        y=replace(RATE, domain=(0, top)),
        title=title,
        alt_text="The best rate for each band of scores, the steps of the rate card, and the "
        "break-even rate below them. Declined bands have no rate.",
    )


def moving_curve(market: Market, scores: Floats, *, axis: Axis) -> alt.LayerChart:
    """The best rate for each band, searched for anew as the sliders move."""
    alpha, beta = market.sensitivity, market.selection
    most = max(2 * beta, min(alpha / 3, 10))
    others = (
        worthwhile_rates(replace(market, sensitivity=one, selection=other))
        for one in (alpha / 2, alpha, 2 * alpha)
        for other in np.linspace(0, most, 5)
    )
    usual = float(np.nanmax([*others, np.broadcast_to(market.lent_at, len(scores))]))
    top = max(min(market.highest, 1.2 * usual), market.lowest + 1e-6)
    ranked = [{"field": "profit", "order": "descending"}]
    search: tuple[dict[str, object], ...] = (
        *_trials(top, market.lowest, (market.lowest - top) / 400),
        {"calculate": _PROFIT, "as": "profit"},
        {"window": [{"op": "row_number", "as": "place"}], "sort": ranked, "groupby": ["i"]},
    )
    curve = Live(
        "line",
        _columns(market) | {"score": scores},
        "datum.score",
        f"{_PAYS} ? datum.rate : 0",
        prepare=search,
        where="datum.place == 1",
    )
    start = np.nan_to_num(worthwhile_rates(market))
    return plot(
        Line("At the start", scores, start, theme.GREY, thin=True, dashed=True),
        curve,
        x=replace(axis, domain=(scores.min(), scores.max() + (np.ptp(scores) == 0))),
        y=replace(RATE, title="Best rate", domain=(-0.03 * usual, 1.2 * usual)),
        sliders=[
            _slider("sensitivity", "Price sensitivity, α", alpha, alpha / 2, 2 * alpha),
            _slider("selection", "Adverse selection, β", beta, 0, most),
        ],
        title="The best rates depend on how borrowers respond (zero means decline)",
        alt_text="The best rate against the score, with sliders for price sensitivity and adverse "
        "selection. The curve drops to zero where no rate pays.",
    )


def _slider(name: str, label: str, value: float, low: float, high: float) -> Slider:
    """A slider of round steps, a hundred or more of them."""
    places = 2 - int(np.floor(np.log10(high)))
    value, low, high = (round(end, places) for end in (value, low, high))
    return Slider(name, label, value, low, high, 10.0**-places)


def _trials(start: float, stop: float, step: float) -> tuple[dict[str, object], ...]:
    """Transforms that repeat each row for a run of rates, so that the page need not store them."""
    run = f"sequence({start:.6g}, {stop:.6g}, {step:.6g})"
    return {"calculate": run, "as": "rate"}, {"flatten": ["rate"]}


def _columns(market: Market) -> dict[str, Floats]:
    names = "taken", "offered", "risk", "lent", "funding", "loss"
    values = market.take_up, market.offered_at, logit(market.bad_rate), market.lent_at
    arrays = np.broadcast_arrays(*values, market.funding_rate, market.loss)
    return dict(zip(names, arrays, strict=True))
