import numpy as np
import pytest
from scipy.optimize import linprog

from scoreworth import InputError
from scoreworth.fairness.queues import queue


@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_value_for_effort_earns_what_a_linear_programme_does(share):
    rng = np.random.default_rng(0)
    cases, value, effort = rng.uniform(1, 50, (3, 12))
    limit = share * cases @ effort
    solved = linprog(-value, [effort], [limit], bounds=[(0, most) for most in cases])
    best = queue(cases, value=value, effort=effort, by=value / effort)
    assert best.earns(limit) == pytest.approx(-solved.fun)
    slope = (best.earns(limit + 1e-3) - best.earns(limit)) / 1e-3
    assert slope == pytest.approx(-solved.ineqlin.marginals[0])


def test_tied_kinds_are_worked_side_by_side():
    tied = queue([10, 30, 5], value=[4, -2, 1], effort=1, by=[7, 7, 3])
    assert [tied.earns(limit) for limit in (0, 20, 40, 99)] == [0, -10, -20, -15]


@pytest.mark.parametrize(
    ("change", "match"),
    [({"effort": 0}, "above 0"), ({"value": [1, np.nan]}, "a number"), ({"value": [1]}, "each")],
)
def test_bad_input_is_refused(change, match):
    with pytest.raises(InputError, match=match):
        queue([1, 1], **({"value": 1, "effort": 1, "by": [1, 2]} | change))


def test_a_negative_limit_is_refused():
    with pytest.raises(InputError, match="limit"):
        queue([1], value=1, effort=1, by=[1]).earns(-1)
