import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import expit

from scoreworth.errors import InputError
from scoreworth.examples.simulation import TAKE_UP_EFFECTS, simulate
from scoreworth.pricing.take_up import fit_response


@pytest.fixture(scope="module")
def offers():
    """Riskier applicants are charged more, and are keener to borrow."""
    rng = np.random.default_rng(0)
    risk, wave = rng.standard_normal(6000), rng.choice(list("abc"), 6000)
    rate = 0.14 + 0.02 * risk + rng.uniform(-0.02, 0.02, 6000)
    yes = rng.random(6000) < expit(-20 * (rate - 0.14) + 0.8 * risk + (wave == "b"))
    return rate, yes, pd.DataFrame({"risk": risk, "wave": wave})


def test_slope_and_error_match_statsmodels(offers):
    rate, yes, controls = offers
    design = sm.add_constant(pd.get_dummies(controls, drop_first=True, dtype=float))
    theirs = sm.Logit(yes, design.assign(rate=rate)).fit(disp=0, cov_type="HC0")
    ours = fit_response(rate, yes, controls)
    assert (ours.slope, ours.error) == pytest.approx(
        (theirs.params["rate"], theirs.bse["rate"]), rel=1e-5
    )


def test_controls_undo_confounding(offers):
    fit = fit_response(*offers)
    assert fit.interval[0] < -20 < fit.interval[1] < 0 < fit_response(*offers[:2]).interval[0]
    assert fit.free_spread == pytest.approx(0.04 / 12**0.5, rel=0.02)


def test_counts_are_offers_and_weights_are_not():
    rate, yes, cells = [0.1, 0.1, 0.2, 0.2], [1, 0, 1, 0], np.array([80, 20, 50, 50])
    # Woolf's standard error of a log odds ratio.
    expected = (-10 * np.log(4), 10 * np.sqrt((1 / cells).sum()))
    for weight in (1, 500, [1, 5, 1, 5]):
        fit = fit_response(rate, yes, count=cells, weight=weight)
        assert (fit.slope, fit.error) == pytest.approx(expected, rel=1e-4)
    assert fit_response(rate, yes, count=cells, weight=[1, 4, 1, 1]).slope == pytest.approx(
        0, abs=1e-4
    )


def test_awkward_controls_change_little(offers):
    rate, yes, controls = offers
    more = controls.assign(
        copy=controls["risk"],
        constant=1.0,
        empty=np.nan,
        gaps=np.where(np.arange(6000) % 7, np.arange(6000), np.nan),
        rare=np.where(np.arange(6000) == 5, "one", None),
    )
    assert fit_response(rate, yes, more).slope == pytest.approx(
        fit_response(*offers).slope, rel=0.01
    )


def test_what_cannot_be_fitted_is_refused(offers):
    rate, yes, controls = offers
    for arguments, message in (
        ((0.1 + 0.02 * controls["risk"], yes, controls), "hardly varies"),
        ((np.full(6000, 0.1), yes), "hardly varies"),
        ((rate, rate < 0.14), "exactly"),
        ((rate, yes, controls.assign(leak=yes)), "exactly"),
        ((rate, np.ones(6000)), "fewer than 10"),
        (([], []), "fewer than 10"),
    ):
        with pytest.raises(InputError, match=message):
            fit_response(*arguments)


def test_over_many_simulated_books_the_slope_is_unbiased_and_its_interval_covers():
    truth, fits = TAKE_UP_EFFECTS["offered_rate"], []
    every = simulate(120_000, seed=0).loans.dropna(subset="took_up")
    for _, made in every.groupby(every.index % 100):
        fits.append(fit_response(made["offered_rate"], made["took_up"], made[["bureau_score"]]))
    # The mean of a hundred fits has a tenth of the standard error of one.
    assert np.mean([fit.slope for fit in fits]) == pytest.approx(truth, abs=0.25 * fits[0].error)
    assert 90 <= sum(fit.interval[0] < truth < fit.interval[1] for fit in fits) <= 99
