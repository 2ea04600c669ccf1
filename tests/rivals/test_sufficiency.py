import numpy as np
import pytest
from scipy.integrate import quad

from scoreworth import Economics
from scoreworth.core.held_out import alone, held_out
from scoreworth.core.panel import Panel
from scoreworth.rivals.sufficiency import good_rate_grid, integral_gaps, simultaneous, verdict
from scoreworth.rivals.swap_sets import bads_avoided

TERMS = Economics(gain=0.08, loss=0.64)
FLAGS, OUTCOMES = [[1, 1, 0, 0] * 2, [1, 0, 1, 0] * 2], [0] * 4 + [1] * 4


def verdicts(panel):
    forecasts = [held_out(panel, alone(column), TERMS).forecast for column in (0, 1)]
    gaps = integral_gaps(panel, *forecasts, good_rate_grid(forecasts))
    rocs = bads_avoided(panel, np.arange(1, 20) / 20)
    return verdict(simultaneous(gaps)), verdict(simultaneous(rocs))


def test_the_gap_is_the_integral_of_the_distributions_and_a_difference_in_profit():
    panel = Panel.deal(FLAGS, OUTCOMES, count=[648, 162, 72, 18, 16, 24, 24, 36])
    first = np.where(panel.scores[:, 0], 40 / 850, 60 / 150)
    second = np.where(panel.scores[:, 1], 40 / 760, 60 / 240)

    def difference(q):
        return panel.mass @ (1 - first <= q) - panel.mass @ (1 - second <= q)

    grid = np.array([0.5, 0.7, 8 / 9, 0.95, 1])
    found = [gap.value for gap in integral_gaps(panel, first, second, grid)]
    steps = 1 - np.unique([first, second])
    assert found == pytest.approx([quad(difference, 0, t, points=steps)[0] for t in grid], abs=1e-9)
    assert found[2] * 0.72 == pytest.approx(0.0392 - 0.0320)


def test_a_garbled_score_is_dominated_and_crossing_ones_are_not():
    garbled = Panel.deal(FLAGS, OUTCOMES, count=20 * np.array([648, 162, 72, 18, 16, 24, 24, 36]))
    assert verdicts(garbled) == ("first", "first")
    assert verdicts(garbled.columns([1, 0])) == ("second", "second")
    crossing = Panel.deal(FLAGS, OUTCOMES, count=20 * np.array([540, 270, 0, 90, 10, 30, 0, 60]))
    assert verdicts(crossing) == ("neither", "neither")


def test_equally_good_scores_are_seldom_told_apart():
    alarms = []
    for seed in range(100):
        rng = np.random.default_rng(seed)
        bad = rng.random(1500) < 0.15
        found = verdicts(Panel.deal(rng.normal(size=(2, 1500)) - bad, bad))
        alarms.append([one != "unclear" for one in found])
    assert (np.mean(alarms, axis=0) <= 0.08).all()
