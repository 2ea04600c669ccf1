"""Sentences on the fitted-odds line, and on a test of stated probabilities."""

import math

from scoreworth.core.calibration import FittedOdds
from scoreworth.core.table import ScoreTable
from scoreworth.display.output import escaped
from scoreworth.ranking.calibration_tests import FEW_EXPECTED, Backtest
from scoreworth.ranking.summaries import Calibration
from scoreworth.wording import counted, number, p_text, percent


def _with_interval(value: float, low: float, high: float) -> str:
    return f"{number(value)} (95% interval {number(low)} to {number(high)})"


def slope(line: FittedOdds, linear: ScoreTable, kind: str) -> str:
    if line.doubling is None:
        return "The line's slope cannot be told from zero."
    if kind in ("probability", "log odds"):
        return (
            f"The line has a slope of {_with_interval(line.slope, *line.slope_interval)} and "
            f"an intercept of {_with_interval(line.intercept, *line.intercept_interval)}. "
            f"True log odds would give {'1' if linear.higher_is == 'safer' else '−1'} and 0."
        )
    size, low, high = line.doubling
    spec = f",.{1 if size >= 2 else 2 - math.floor(math.log10(size))}f"
    unit = kind if kind in ("points", "bands") else "grades"
    ends = f"95% interval {number(low, spec)} to {number(high, spec)}"
    return f"On the line, the odds double every **{number(size, spec)} {unit}** ({ends})."


def bend(found: Calibration) -> str:
    test = found.straightness
    if test is None or test.p_value is None:
        return "There are too few bands to test whether the odds really follow a line."
    p_value = p_text(test.p_value) + _rough(test)
    if test.p_value >= 0.05:
        return f"The Hosmer–Lemeshow test finds no departure from the line ({p_value})."
    worst = found.bands.iloc[test.clearest_miss]
    return (
        f"By the Hosmer–Lemeshow test, the bands **stray from the line** ({p_value}). The "
        f"clearest miss is at {escaped(worst.band)}, where the line gives a bad rate of "
        f"{percent(worst.logistic, 1)} against {percent(worst.bad_rate, 1)} seen."
    )


def reading(name: str, table: ScoreTable) -> str:
    text = (
        f"We assume that {escaped(name)}, which lies between 0 and 1, is the probability of a "
        f"{'good' if table.higher_is == 'safer' else 'bad'} and was not fitted to these loans."
    )
    if {table.scores[0], table.scores[-1]} & {0, 1}:
        text += (
            " We take an exact 0 or 1 for rounding, and put it two doublings of the odds beyond "
            "the nearest other score. The tests rest on that guess."
        )
    return text


def verdict(test: Backtest, bad_rate: float) -> str:
    level = (
        f"It forecasts a bad rate of {percent(test.forecast, 2)}, against {percent(bad_rate, 2)}"
    )
    if test.jeffreys is None:
        level += ". That rate was set by `population_bad_rate`, and the tests rest on it."
    else:
        finds = "does not find" if 0.05 <= test.jeffreys <= 0.95 else "finds"
        side = "high" if test.forecast > bad_rate else "low"
        level += f" seen. The Jeffreys test {finds} that too {side} ({p_text(test.jeffreys)})."
    low, high = (test.bands["jeffreys"] < 0.05).sum(), (test.bands["jeffreys"] > 0.95).sum()
    assert test.p_value is not None, "Stated forecasts lose no degree of freedom."
    rejects = "rejects" if test.p_value < 0.05 else "does not reject"
    return (
        f"{level} The forecast is too low (p below 0.05) in {low or 'none'} of the "
        f"{counted(len(test.bands), 'band')}, and too high (p above 0.95) in {high or 'none'}. "
        "Luck alone would fail one band in twenty each way. The Hosmer–Lemeshow test "
        f"**{rejects} the forecasts** ({p_text(test.p_value)}{_rough(test)})."
    )


def _rough(test: Backtest) -> str:
    rough = f"; rough, since some bands expect under {FEW_EXPECTED} bads or goods"
    return rough if test.thin_bands else ""
