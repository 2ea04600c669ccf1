import numpy as np
import pandas as pd
import pytest
from scipy import stats

from scoreworth.errors import InputError
from scoreworth.survival.hazards import CENSORED, DEFAULT, Durations
from scoreworth.survival.weibull import fit_weibull


def drawn(size, speed=0.0, seed=0):
    """Lives of shape 1.5 and scale 30, which run exp(speed x) times as fast."""
    rng = np.random.default_rng(seed)
    x = rng.standard_normal(size)
    life, seen = np.ceil(30 * rng.weibull(1.5, size) / np.exp(speed * x)), rng.integers(1, 40, size)
    return pd.DataFrame({"x": x}), np.minimum(life, seen), np.where(life <= seen, DEFAULT, CENSORED)


def test_the_fit_matches_scipy_on_interval_censored_lives():
    _, months, exit = drawn(300)
    fell = months[exit == DEFAULT]
    data = stats.CensoredData(right=months[exit != DEFAULT], interval=np.c_[fell - 1, fell])
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    fit, curve = fit_weibull(Durations.of(months, exit)), stats.weibull_min(shape, scale=scale)
    assert (fit.shape, fit.scale) == pytest.approx((shape, scale), rel=1e-4)
    assert fit.hazard(12) == pytest.approx(1 - curve.sf(12) / curve.sf(11), rel=1e-4)


def test_a_sample_with_too_many_defaults_recovers_the_speed_of_ageing():
    x, months, exit = drawn(40_000, speed=0.4)
    weight = np.where(exit == DEFAULT, 1, 4 * (np.arange(len(x)) % 4 == 0))
    fit = fit_weibull(Durations.of(months, exit, weight=weight), x)
    assert fit.shape_interval[0] < 1.5 < fit.shape_interval[1]
    assert (fit.speeds["x"], fit.scale) == pytest.approx((np.exp(0.4), 30), rel=0.02)


def test_the_interval_is_as_wide_as_the_spread_between_samples():
    fits = [fit_weibull(Durations.of(*drawn(500, seed=seed)[1:])) for seed in range(150)]
    width = np.mean([np.diff(np.log(fit.shape_interval)) for fit in fits])
    assert width == pytest.approx(3.92 * np.std([np.log(fit.shape) for fit in fits]), rel=0.15)


def test_what_cannot_be_fitted_is_named():
    x, months, exit = drawn(200)
    with pytest.raises(InputError, match="three different months"):
        fit_weibull(Durations.of([1, 2, 9], [DEFAULT, DEFAULT, CENSORED]))
    with pytest.raises(InputError, match="'flat' is the same"):
        fit_weibull(Durations.of(months, exit), x.assign(flat=2))
    with pytest.raises(InputError, match="'twice'"):
        fit_weibull(Durations.of(months, exit), x.assign(twice=2 * x.x))
