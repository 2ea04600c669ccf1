"""Prices against the score, and profit against the price."""

from dataclasses import replace

import altair as alt
import numpy as np
import pandas as pd
from scipy.special import expit, logit

from scoreworth.core.table import Floats, ScoreTable, thinned
from scoreworth.display import theme
from scoreworth.display.parts import Axis, Band, Dots, Line, Live, Mark, Part, Rule, Slider
from scoreworth.display.plot import plot
from scoreworth.pricing.best_rates import Market, best_rates
from scoreworth.pricing.break_even import gain_from_roc
from scoreworth.wording import percent

BREAK_EVEN, CARD = theme.BAD, theme.PURPLE
RATE = Axis("Loan rate", ".0%")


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
    """Profit against the rate for three bands, riskiest first, with sliders for the response."""
    rates, parts = np.linspace(0.04, 0.4, 73), list[Part]([Rule("", y=0)])
    for band, (name, colour) in enumerate(
        zip(names, (theme.BAD, theme.SCORE, theme.GOOD), strict=True)
    ):
        data = {key: values[band] for key, values in _columns(market).items()}
        line = Live("line", data | {"rate": rates}, "datum.rate", _profit(market), colour)
        verdict = "datum.y > 1e-6 ? format(datum.rate, '.1%') : 'decline'"
        peak = replace(
            line,
            kind="point",
            data=data | {"name": name},
            # A peak beyond the axis is marked at its end, and labelled with its own rate.
            x="min(datum.rate, 0.4)",
            prepare=_trials(0.04, 1.0005, 0.001),
            text=f"datum.name + ': ' + ({verdict})",
            text_side="above" if band else "below",
        )
        parts += [line, peak]
    return plot(
        *parts,
        x=replace(RATE, domain=(0.04, 0.4)),
        y=Axis("Profit per offer (% of the loan)", ".0%", domain=(-0.04, 0.08)),
        sliders=_sliders(market),
        title="Profit rises with the rate, and then falls as borrowers walk away",
        alt_text="Profit per offer against the loan rate for three grades, each with its peak "
        "marked. Sliders set take-up, price sensitivity and adverse selection.",
    )


def rate_ceiling(rates: Floats, interval: Floats, *, loan_rate: float, cap: float | None) -> float:
    """Where `break_even_rates` stops, so that a few huge rates do not flatten all the others."""
    top = max(min(interval[1].max(), 1.3 * rates.max(), 4 * loan_rate), rates.min(), loan_rate)
    return 1.1 * float(max(top, min(cap or 0, 2 * top)))


def break_even_rates(
    scores: Floats,
    rates: Floats,
    interval: Floats,
    *,
    axis: Axis,
    loan_rate: float,
    cap: float | None,
    title: str,
) -> alt.LayerChart:
    """Each band's break-even rate with its interval, against the one rate and any cap."""
    top = rate_ceiling(rates, interval, loan_rate=loan_rate, cap=cap)
    return plot(
        Band("", scores, interval[0], interval[1], BREAK_EVEN),
        Rule(f"One rate, {percent(loan_rate, 1)}", y=loan_rate, colour=theme.CURRENT),
        *([] if cap is None else [Rule(f"Cap, {percent(cap, 1)}", y=cap)]),
        Line("Break-even rate", scores, rates, BREAK_EVEN),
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
    floor = "Break-even" + f", rising to {percent(break_even[0])}" * bool(break_even[0] > top)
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
    usual = np.nanmax(np.append(best_rates(market), market.lent_at))
    top = max(min(market.highest, 2 * usual), market.lowest + 1e-6)
    step = (top - market.lowest) / 300
    search: tuple[dict[str, object], ...] = (
        *_trials(top, market.lowest, -step),
        {"calculate": _profit(market), "as": "profit"},
        {"joinaggregate": [{"op": "max", "field": "profit", "as": "most"}], "groupby": ["i"]},
    )
    curve = Live(
        "line",
        _columns(market) | {"score": scores},
        "datum.score",
        "datum.rate",
        prepare=search,
        where="datum.profit == datum.most && datum.profit > 1e-6",
    )
    return plot(
        Line("At the start", scores, best_rates(market), theme.GREY, thin=True, dashed=True),
        curve,
        x=replace(axis, domain=(scores.min(), scores.max() + (np.ptp(scores) == 0))),
        y=replace(RATE, title="Best rate", domain=(0, 1.05 * max(top, usual))),
        sliders=_sliders(market),
        title="The best rates depend on how borrowers respond",
        alt_text="The best rate against the score, with sliders for take-up, price sensitivity "
        "and adverse selection. The curve stops where no rate pays.",
    )


def _trials(start: float, stop: float, step: float) -> tuple[dict[str, object], ...]:
    """Transforms that repeat each row for a run of rates, so that the page need not store them."""
    run = f"sequence({start:.6g}, {stop:.6g}, {step:.6g})"
    return {"calculate": run, "as": "rate"}, {"flatten": ["rate"]}


def _columns(market: Market) -> dict[str, Floats]:
    """Take-up is kept relative to its mean, which a slider sets."""
    taken = logit(market.take_up) - logit(_mean_take_up(market))
    values = taken, market.offered_at, logit(market.bad_rate), market.lent_at
    return dict(
        zip(("taken", "offered", "risk", "lent"), np.broadcast_arrays(*values), strict=True)
    )


def _mean_take_up(market: Market) -> float:
    return float(np.clip(np.sum(market.offers * market.take_up), 0.01, 0.99).round(2))


def _profit(market: Market) -> str:
    """`Market.profit` as a Vega expression."""
    odds = "exp(datum.risk + selection * (datum.rate - datum.lent))"
    fall = "exp(sensitivity * (datum.rate - datum.offered) - datum.taken)"
    margin = f"datum.rate - {market.funding_rate:.6g} - {market.loss:.6g} * {odds}"
    return f"({margin}) / (1 + {odds}) / (1 + (100 / takeUp - 1) * {fall})"


def _sliders(market: Market) -> list[Slider]:
    sensitivity, selection = round(market.sensitivity, 1), round(market.selection, 1)
    return [
        Slider("takeUp", "Take-up today (%)", round(100 * _mean_take_up(market)), 1, 99, 1),
        Slider("sensitivity", "Price sensitivity, α", sensitivity, 0, max(60, sensitivity), 0.1),
        Slider("selection", "Adverse selection, β", selection, 0, max(15, selection), 0.1),
    ]
