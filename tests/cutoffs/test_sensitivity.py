import numpy as np
import pytest
from sklearn.metrics import roc_curve

from scoreworth import Economics, ScoreTable
from scoreworth.cutoffs.sensitivity import swings


def test_swings_on_a_long_table_are_those_of_a_scan_of_every_cutoff():
    rng = np.random.default_rng(0)
    bad = rng.random(80_000) < 0.2
    score = rng.standard_normal(80_000) - 1.2 * bad
    bads, goods, cutoffs = roc_curve(~bad, score, drop_intermediate=False)
    table = ScoreTable.from_arrays(score, bad)
    for swing in swings(table, Economics(gain=0.0831, loss=0.6)):
        for factor, found in ((0.75, swing.lower), (1.25, swing.higher)):
            terms = {"gain": 0.0831, "loss": 0.6, "bad_rate": bad.mean()}
            terms[swing.name] *= factor
            gain, loss, rate = terms.values()
            profit = gain * (1 - rate) * goods - loss * rate * bads
            assert found.cutoff == cutoffs[profit.argmax()] == table.cutoff(found.index)
            assert found.profit_per_applicant == pytest.approx(profit.max())
