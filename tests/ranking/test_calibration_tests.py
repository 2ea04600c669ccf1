import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import expit
from scipy.stats import chisquare

from scoreworth.core.binormal import Binormal
from scoreworth.core.calibration import fit_odds
from scoreworth.core.table import ScoreTable
from scoreworth.errors import InputError
from scoreworth.ranking.calibration_tests import backtest

pytestmark = pytest.mark.filterwarnings("error")
GOODS, BADS = np.array([90, 450, 360]), np.array([40, 50, 10])
GRADES = ScoreTable.from_counts([0, 1, 2], GOODS, BADS)
PROMISED = np.array([0.30, 0.08, 0.03])
STATED = np.log((1 - PROMISED) / PROMISED)


def share_below(forecast, bads, goods):
    """The binomial likelihood times Jeffreys' prior, integrated numerically."""

    def density(p):
        seen = bads / (bads + goods)
        return (p / seen) ** (bads - 0.5) * ((1 - p) / (1 - seen)) ** (goods - 0.5)

    below = quad(density, 0, forecast)[0]
    return below / (below + quad(density, forecast, 0.9)[0])


def test_jeffreys_p_values_agree_with_numerical_integration():
    result = backtest(GRADES, STATED)
    expected = list(map(share_below, PROMISED, BADS, GOODS))
    np.testing.assert_allclose(result.bands.jeffreys, expected, rtol=1e-6)
    assert result.forecast == pytest.approx((39 + 40 + 11.1) / 1000)
    assert result.jeffreys == pytest.approx(share_below(0.0901, 100, 900))


def test_hosmer_lemeshow_is_pearsons_test_on_goods_and_bads():
    loans = GOODS + BADS
    # Six cells, less one degree of freedom for each band's total.
    cells = [*BADS, *GOODS], [*(loans * PROMISED), *(loans * (1 - PROMISED))]
    result, expected = backtest(GRADES, STATED), chisquare(*cells, ddof=2)
    assert (result.statistic, result.p_value) == pytest.approx(tuple(expected))
    assert (result.degrees, result.thin_bands) == (3, 0)


def test_equal_weights_add_no_evidence():
    heavy = ScoreTable.from_counts([0, 1, 2], GOODS, BADS, weight=[1000] * 3)
    result, expected = backtest(heavy, STATED), backtest(GRADES, STATED)
    assert (result.p_value, result.jeffreys) == pytest.approx((expected.p_value, expected.jeffreys))


@pytest.mark.parametrize(("kept", "fitted"), [(1, 0), (1, 2), (0.2, 0)])
def test_true_forecasts_give_the_statistic_its_degrees_of_freedom(kept, fitted):
    """The mean of a chi-squared variable is its degrees of freedom: 10, or 8 after a fit."""
    rng, results = np.random.default_rng(0), []
    scores = np.linspace(0, 3.5, 10)
    for _ in range(400):
        bads = rng.binomial(2000, expit(-scores))
        goods = rng.binomial(2000 - bads, kept)
        table = ScoreTable.from_counts(
            np.tile(scores, 2),
            np.append(goods, 0 * goods),
            np.append(0 * bads, bads),
            weight=np.repeat([1 / kept, 1], 10),
        )
        stated = fit_odds(table).log_odds(scores) if fitted else scores
        results.append(backtest(table, stated, fitted=fitted))
    assert {result.degrees for result in results} == {10 - fitted}
    assert np.mean([result.statistic for result in results]) == pytest.approx(10 - fitted, abs=0.6)
    assert 0.02 < np.mean([result.p_value < 0.05 for result in results]) < 0.08
    assert 0.03 < np.mean([result.bands.jeffreys < 0.05 for result in results]) < 0.07


def test_jeffreys_objects_only_to_hope_and_hosmer_lemeshow_to_gloom_too():
    sample = Binormal(separation=1.5, odds=10).sample(20_000, np.random.default_rng(0))
    table = ScoreTable.from_arrays(*sample)
    hopeful, gloomy = (backtest(table, table.scores + shift) for shift in (0.3, -0.3))
    assert hopeful.jeffreys < 0.001 < 0.999 < gloomy.jeffreys
    assert max(hopeful.p_value, gloomy.p_value) < 0.001


def test_a_given_bad_rate_is_not_tested():
    assert backtest(GRADES.with_bad_rate(0.05), STATED).jeffreys is None


def test_pure_bands_and_forecasts_of_near_certainty_give_finite_results():
    table = ScoreTable.from_counts([1, 2, 3], [0, 50, 80], [20, 50, 0])
    right, wrong = backtest(table, [-800, 0, 800]), backtest(table, [800, 0, -800])
    assert (right.statistic, right.p_value, right.thin_bands) == (0, 1, 2)
    assert np.isfinite(wrong.statistic)
    assert wrong.p_value == 0


def test_a_line_through_two_bands_cannot_be_tested():
    table = ScoreTable.from_counts([1, 2], [70, 90], [30, 10])
    assert backtest(table, fit_odds(table).log_odds(table.scores), fitted=2).p_value is None


@pytest.mark.parametrize("stated", [[1, 2], [1, 2, np.inf], 1.0])
def test_every_score_needs_a_finite_forecast(stated):
    with pytest.raises(InputError, match="each of 3 scores"):
        backtest(GRADES, stated)
