import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import expit
from sklearn.isotonic import IsotonicRegression

import scoreworth as sw
from scoreworth.core.binormal import Binormal

SCORE, BAD = Binormal(separation=1, odds=4).sample(2000, np.random.default_rng(0))


def test_the_gains_table_names_its_bands_and_gives_the_weight_of_evidence():
    table = sw.ScoreTable.from_counts([0, 1, 2], [360, 450, 90], [10, 50, 40], labels=list("ABC"))
    gains = sw.gains_table(table)
    assert gains.band.tolist() == ["C", "B", "A"] and gains.loans.tolist() == [130, 500, 370]
    np.testing.assert_allclose(np.exp(gains.woe), [1 / 4, 1, 4])
    assert sw.gains_table(table, bands=2).band.tolist() == ["C to B", "A"]


def test_the_gains_table_takes_loans_with_their_weights():
    gains = sw.gains_table([1, 1, 2, 2], [0, 1, 0, 1], weight=[9, 1, 6, 4], higher_is="riskier")
    assert gains.band.tolist() == ["2", "1"] and gains.bad_rate.tolist() == [0.4, 0.1]


def test_both_calibrations_agree_with_other_libraries():
    found = sw.calibrate(SCORE, BAD)
    logistic = sm.Logit(BAD, sm.add_constant(SCORE)).fit(disp=0).predict()
    isotonic = IsotonicRegression(increasing=False).fit_transform(SCORE, BAD)
    fitted = pd.DataFrame({"logistic": logistic, "isotonic": isotonic})
    expected = fitted.groupby(pd.qcut(SCORE, 10, labels=False)).mean()
    np.testing.assert_allclose(found.bands[["logistic", "isotonic"]], expected, atol=1e-6)
    assert found.forecasts is None and found.straightness.degrees == 8


def test_a_portfolios_probability_is_tested_unless_it_is_said_to_be_none():
    book = sw.load_portfolio(
        pd.DataFrame({"p": expit(-SCORE), "bad": BAD}), score="p", outcome="bad"
    )
    assert sw.calibrate(book).forecasts.forecast == pytest.approx(expit(-SCORE).mean())
    assert "Hosmer–Lemeshow" in repr(sw.calibrate(book))
    assert sw.calibrate(book, is_probability=False).forecasts is None


def test_no_line_fits_goods_and_bads_that_do_not_overlap():
    found = sw.calibrate(sw.ScoreTable.from_counts([1, 2], [0, 50], [50, 0]))
    assert repr(found) == "<Calibration: no line fits>"
    assert found.bands.isotonic.tolist() == [1, 0] and found.bands.logistic.isna().all()


def test_bad_input_is_named():
    with pytest.raises(sw.InputError, match="score with is_bad"):
        sw.gains_table(SCORE)
    with pytest.raises(sw.InputError, match="its own is_bad"):
        sw.calibrate(sw.ScoreTable.from_arrays(SCORE, BAD), weight=np.ones(2000))
    with pytest.raises(sw.InputError, match="from 0 to 1"):
        sw.calibrate(sw.ScoreTable.from_arrays(SCORE, BAD), is_probability=True)
