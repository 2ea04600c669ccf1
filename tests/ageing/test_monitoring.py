"""Measuring a score by period, against known truth and other libraries."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.special import expit, ndtr
from scipy.stats import chi2_contingency, entropy
from sklearn.metrics import roc_auc_score

from scoreworth import Economics, InputError, ScoreTable
from scoreworth._released.ageing import by_period
from scoreworth.ageing.monitoring import aucs, diagnose, stability
from scoreworth.ageing.slopes import log_hazard, probit, rescaled_slopes
from scoreworth.ageing.trend import trend
from scoreworth.ageing.vintages import Vintages, pooled

TERMS = Economics(gain=0.1, loss=0.6)
SCORES = np.linspace(-4, 4, 41)


def year(rng=None, *, slope=1.0, level=2.5, mean=0.0, spread=1.0, loans=4000, kept=1.0):
    """Loans whose log odds are level + slope × score: expected counts, or drawn with `rng`."""
    shares = np.exp(-0.5 * ((SCORES - mean) / spread) ** 2)
    chance = expit(-level - slope * SCORES)
    cells = loans * shares / shares.sum() * np.array([kept * (1 - chance), chance])
    goods, bads = cells if rng is None else rng.poisson(cells)
    none = np.zeros_like(goods)
    weight = np.repeat([1 / kept, 1], len(SCORES))
    counts = np.append(goods, none), np.append(none, bads)
    return ScoreTable.from_counts(np.tile(SCORES, 2), *counts, weight=weight, higher_is="safer")


def test_the_trend_is_weighted_least_squares():
    ages, values = np.arange(6.0), np.array([0.75, 0.70, 0.74, 0.66, 0.71, 0.64])
    variances = np.array([1, 2, 1, 3, 1, 2]) * 1e-4
    fit = sm.WLS(values, sm.add_constant(ages), 1 / variances).fit()
    line = trend(ages, values, variances)
    assert (line.start, line.slope, line.error) == pytest.approx((*fit.params, fit.bse[1]))
    # Periods that happen to lie on a line are no surer than their own errors allow.
    calm = trend(np.arange(3.0), np.array([0.72, 0.71, 0.70]), np.full(3, 0.02**2))
    assert calm.error == pytest.approx(0.02 / np.sqrt(2)) and not calm.falls


def test_a_rise_is_not_decay():
    assert not diagnose(Vintages.yearly([year(slope=b) for b in (0.4, 0.8, 1.2)])).decays


def test_one_period_is_refused():
    with pytest.raises(InputError, match="two or more"):
        Vintages.yearly([year()])


@pytest.mark.parametrize("kept", [1, 0.05])
def test_the_variance_of_the_auc_is_that_of_repeated_samples(kept):
    rng = np.random.default_rng(0)
    areas, variances = aucs(Vintages.yearly([year(rng, kept=kept) for _ in range(800)]))
    assert np.sqrt(variances.mean()) == pytest.approx(areas.std(), rel=0.07)


@pytest.mark.parametrize(
    "change",
    [
        lambda n: {},
        lambda n: {"loans": 150},
        lambda n: {"kept": 0.1},
        lambda n: {"level": 2.5 - 0.2 * n},
        lambda n: {"spread": 1 - 0.1 * n, "mean": -0.1 * n},
    ],
    ids=["steady", "thin", "weighted", "worse economy", "narrower mix"],
)
def test_few_books_without_decay_claim_any(change):
    rng = np.random.default_rng(1)
    books = (Vintages.yearly([year(rng, **change(n)) for n in range(4)]) for _ in range(100))
    assert sum(diagnose(book).decays for book in books) <= 10


def shifted(link, level, slope):
    """A large year whose bad rate is `link` of a straight line."""
    loans, chance = 1e5 * np.exp(-(SCORES**2) / 2), link(level - slope * SCORES)
    return ScoreTable.from_counts(SCORES, loans * (1 - chance), loans * chance, higher_is="safer")


@pytest.mark.parametrize(
    ("link", "levels"),
    [(ndtr, (-1.9, -1.6, -1.3, -1)), (lambda x: -np.expm1(-np.exp(x)), (-1.5, -2, -2.5, -3))],
    ids=["one-factor recession", "falling hazard"],
)
def test_a_shift_on_another_scale_is_not_decay_and_does_not_hide_it(link, levels):
    found = diagnose(Vintages.yearly([shifted(link, level, 0.7) for level in levels]))
    assert found.auc.falls and found.slope.falls and not found.decays
    fading = [shifted(link, level, 0.7 - 0.05 * n) for n, level in enumerate(levels)]
    assert diagnose(Vintages.yearly(fading)).decays


def test_the_other_scales_give_the_slopes_of_their_own_regressions():
    book = Vintages.yearly([year(level=3), year(level=1.5, slope=0.6)])
    links = sm.families.links.Probit(), sm.families.links.CLogLog()
    for link, scale in zip(links, (probit, log_hazard), strict=True):
        family, design = sm.families.Binomial(link), sm.add_constant(-SCORES)
        fits = [sm.GLM(np.c_[one.bads, one.goods], design, family).fit() for one in book.tables]
        values, errors = rescaled_slopes(book, scale)
        assert values == pytest.approx([fit.params[1] for fit in fits], rel=1e-4)
        assert errors == pytest.approx([fit.bse[1] for fit in fits], rel=1e-3)


@pytest.mark.parametrize("scale", [probit, log_hazard])
def test_far_out_scores_do_not_throw_the_other_scales(scale):
    rng = np.random.default_rng(5)
    scores = rng.standard_t(2, (40, 2000))
    bad = rng.random(scores.shape) < expit(-1 - np.clip(scores, -3, 3))
    pairs = zip(scores, bad, strict=True)
    book = Vintages.yearly([ScoreTable.from_arrays(*pair, None, "safer") for pair in pairs])
    values = rescaled_slopes(book, scale)[0]
    assert ((values > 0) & (values < 1)).all()


def test_a_falling_slope_is_found_and_measured():
    rng = np.random.default_rng(2)
    found = [
        diagnose(Vintages.yearly([year(rng, slope=1 - 0.1 * n) for n in range(5)]))
        for _ in range(40)
    ]
    assert sum(one.decays for one in found) >= 37
    assert np.mean([one.slope.slope for one in found]) == pytest.approx(-0.1, abs=0.01)


def test_each_kind_of_change_shows_in_its_own_column():
    changes = [{}, {"slope": 0.5}, {"level": 2.1}, {"mean": -0.5}]
    frame = by_period(Vintages.yearly([year(loans=1e6, **one) for one in changes]), TERMS)
    assert frame.slope.tolist() == pytest.approx([1, 0.5, 1, 1])
    assert frame.level[[0, 2, 3]].tolist() == pytest.approx([0, -0.4, 0], abs=1e-6)
    assert frame.psi[:3].tolist() == pytest.approx([0, 0, 0], abs=1e-9)
    # Between normal curves the index is the squared shift; ten bands lose a little of it.
    assert 0.23 < frame.psi[3] < 0.25
    # The break-even log odds are ln 6, so the cut-off is the first score above (ln 6 − a) / b.
    assert frame.cutoff.tolist() == pytest.approx([-0.6, -1.4, -0.2, -0.6])
    assert frame.predicted_profit[3] == pytest.approx(frame.realised_profit[3])
    assert frame.predicted_profit[2] == pytest.approx(frame.realised_profit[0])


def test_the_bad_rates_are_compared_as_in_a_contingency_table():
    rng = np.random.default_rng(3)
    tables = [year(rng, level=level) for level in (2.5, 2.4, 2.6)]
    counts = [[table.goods.sum(), table.bads.sum()] for table in tables]
    found = diagnose(Vintages.yearly(tables)).bad_rate_p_value
    assert found == pytest.approx(chi2_contingency(counts).pvalue)


def test_stability_is_the_two_way_divergence_and_survives_an_empty_band():
    old, new = np.array([3e6, 5e6, 2e6]), np.array([1e6, 4e6, 5e6])
    assert stability(old, new) == pytest.approx(entropy(old, new) + entropy(new, old), rel=1e-5)
    assert 1 < stability(np.array([50, 50, 0]), np.array([0, 50, 50])) < 10


def test_a_probability_is_measured_on_its_log_odds():
    tables = [
        ScoreTable.from_counts(expit(-one.scores), one.goods, one.bads, higher_is="riskier")
        for one in (year(), year(slope=0.6))
    ]
    book = Vintages(**vars(Vintages.yearly(tables)) | {"is_probability": True})
    assert [line.slope for line in book.lines] == pytest.approx([1, 0.6])


def test_pooling_periods_is_tabulating_their_loans_together():
    rng = np.random.default_rng(4)
    score, bad = rng.integers(0, 90, 300), rng.random(300) < 0.3
    halves = [ScoreTable.from_arrays(score[i::2], bad[i::2], None, "riskier") for i in (0, 1)]
    whole = ScoreTable.from_arrays(score, bad, None, "riskier")
    assert np.array_equal(pooled(halves).scores, whole.scores)
    assert np.array_equal(pooled(halves).bads, whole.bads)
    assert aucs(Vintages.yearly(halves))[0][0] == pytest.approx(roc_auc_score(bad[::2], score[::2]))


def test_periods_with_no_line_are_judged_on_the_auc_alone():
    perfect = ScoreTable.from_counts([1, 2], [0, 50], [9, 0], higher_is="safer")
    flat = ScoreTable.from_counts([1], [50], [9], higher_is="safer")
    book = Vintages.yearly([perfect, flat])
    assert diagnose(book).slope is None and diagnose(book).decays
    assert by_period(book, TERMS).drop(columns=["slope", "cutoff"]).notna().all(axis=None)
