import numpy as np
import pytest

from scoreworth import InputError
from scoreworth.core.panel import Panel
from scoreworth.examples.published import thomas_table_12_1
from scoreworth.rivals.trivariate import Screening
from scoreworth.rivals.two_cutoffs import policy_loss_rates

MODEL = Screening(first=0.6, second=0.4, between=0.1, bad_rate=0.2)
# Computed independently of this project.
EXACT = {
    0.1: [0.0112, 0.0485, 0.0061, 0.0035],
    0.3: [0.0349, 0.0820, 0.0270, 0.0184],
    0.5: [0.0642, 0.1100, 0.0571, 0.0437],
    0.7: [0.1020, 0.1387, 0.0979, 0.0831],
    0.9: [0.1558, 0.1733, 0.1551, 0.1466],
}


def simulated(model, loans):
    a, b, c = model.first, model.second, model.between
    draws = np.random.default_rng(0).multivariate_normal(
        np.zeros(3), [[1, a, b], [a, 1, c], [b, c, 1]], loans
    )
    return Panel.deal(draws.T[1:], draws[:, 0] < np.quantile(draws[:, 0], model.bad_rate))


def test_the_weights_and_residual_variance():
    assert (*MODEL.weights, MODEL.residual_variance) == pytest.approx(
        (0.565657, 0.343434, 0.523232), abs=1e-6
    )


@pytest.mark.parametrize("rate", EXACT)
def test_the_exact_bad_rates(rate):
    assert MODEL.bad_rates(rate) == pytest.approx(EXACT[rate], abs=6e-5)


def test_all_of_table_12_1():
    printed = thomas_table_12_1()
    misses = np.abs(printed.to_numpy() - [MODEL.bad_rates(rate) for rate in printed.index])
    assert (misses.max(axis=0) < [0.001, 0.001, 0.0022, 0.001]).all()


@pytest.mark.parametrize(
    "model", [MODEL, Screening(first=0.3, second=0.7, between=0.8, bad_rate=0.1)]
)
def test_the_policies_on_simulated_loans_match_the_model(model):
    rates = np.array([0.3, 0.5, 0.9])
    found = policy_loss_rates(simulated(model, 80_000), rates)
    assert found == pytest.approx(np.array([model.bad_rates(rate) for rate in rates]), abs=0.003)


def test_one_score_given_twice_makes_four_equal_policies():
    panel = Panel.deal([[1, 2, 3] * 2] * 2, [0, 0, 0, 1, 1, 1], count=[60, 300, 500, 60, 60, 20])
    rates = np.array([0.4, 0.7, 1])
    found = policy_loss_rates(panel, rates)
    assert found == pytest.approx(found[:, :1].repeat(4, axis=1)) and found[2, 0] == pytest.approx(
        0.14
    )


def test_impossible_inputs_are_refused():
    with pytest.raises(InputError, match="correlations"):
        Screening(first=0.9, second=0.9, between=0, bad_rate=0.2)
    with pytest.raises(InputError, match="bad_rate"):
        Screening(first=0.6, second=0.4, between=0, bad_rate=20)
    with pytest.raises(InputError, match="approval_rate"):
        MODEL.bad_rates(0)
