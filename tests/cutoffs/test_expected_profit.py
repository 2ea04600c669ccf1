import loan_books
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr

from scoreworth import InputError, ScoreTable, loan_values
from scoreworth.core.binormal import Binormal
from scoreworth.cutoffs.expected_profit import (
    PACKAGE_GAIN,
    PACKAGE_LGD,
    LgdDistribution,
    expected_maximum_profit,
    expected_profit_interval,
    maximum_profit,
)

EIGHT = ScoreTable.from_arrays(
    [0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 0.8, 0.9], [0, 1, 0, 1, 0, 1, 0, 1], higher_is="riskier"
)


def test_agrees_with_empulse():
    # As empulse 0.13.1 computes it, with its defaults.
    found = expected_maximum_profit(EIGHT, gain=PACKAGE_GAIN)
    assert found.profit == pytest.approx(0.0974701705, abs=5e-11)
    assert found.rejection_rate == pytest.approx(0.324345, abs=5e-7)


@pytest.mark.parametrize("funding", [0, 0.04, -0.01])
@pytest.mark.parametrize("seed", range(3))
def test_agrees_with_a_search_over_cutoffs_and_a_grid_of_lgds(seed, funding):
    rng = np.random.default_rng(seed)
    score, bad = Binormal(separation=1.2, odds=4).sample(120, rng)
    score, weight = score.round(1), rng.dirichlet(np.ones(120))
    rejected = score < np.append(np.unique(score), np.inf)[:, None]
    lgds = np.concatenate([[0, 1], (np.arange(20_000) + 0.5) / 20_000])
    chances = np.concatenate([[0.3, 0.2], np.full(20_000, 0.5 / 20_000)])
    saved = np.outer(lgds + funding, rejected @ (weight * bad)) - 0.11 * rejected @ (weight * ~bad)

    table = ScoreTable.from_arrays(score, bad, weight, "safer")
    lgd = LgdDistribution(no_loss=0.3, total_loss=0.2)
    found = expected_maximum_profit(table, gain=0.11, **vars(lgd), funding_rate=funding)
    assert found.profit == pytest.approx(chances @ saved.max(axis=1), abs=1e-9)
    rejections = (rejected @ weight)[saved.argmax(axis=1)]
    assert found.rejection_rate == pytest.approx(chances @ rejections, abs=2e-5)
    curve = maximum_profit(table, gain=0.11, loss=lgds + funding)
    np.testing.assert_allclose(curve, saved.max(axis=1), atol=1e-12)


def test_a_useless_score_still_gains_by_rejecting_everyone():
    # By hand: rejecting all pays above an LGD of 0.4, and saves 0.2 * (LGD - 0.4).
    useless = ScoreTable.from_counts([0, 1], [40, 40], [10, 10], higher_is="safer")
    found = expected_maximum_profit(useless, gain=0.1)
    assert found.profit == pytest.approx(0.2 * (0.35 * 0.6**2 / 2 + 0.1 * 0.6))
    assert found.rejection_rate == pytest.approx(0.35 * 0.6 + 0.1)


@pytest.mark.parametrize(
    ("mean", "ends"),
    [(0.275, (0.55, 0.1)), (0.6, (0.225, 0.425)), (0.1, (0.8, 0)), (0, (1, 0)), (1, (0, 1))],
)
def test_the_distribution_moves_to_a_given_mean(mean, ends):
    moved = PACKAGE_LGD.with_mean(mean)
    assert (moved.no_loss, moved.total_loss) == pytest.approx(ends)
    assert moved.mean == pytest.approx(mean)


def test_the_interval_covers_the_truth_and_is_not_much_too_wide():
    model = Binormal(separation=1.2, odds=6)

    def saved(lgd):
        z = np.log(lgd / 0.11 / 6) / 1.2
        return (lgd * ndtr(z + 0.6) - 0.11 * 6 * ndtr(z - 0.6)) / 7

    truth = 0.35 * quad(saved, 0, 1)[0] + 0.1 * saved(1)
    rng = np.random.default_rng(0)
    samples = (model.sample(2000, rng) for _ in range(200))
    tables = [ScoreTable.from_arrays(s.round(1), bad, higher_is="safer") for s, bad in samples]
    spread = np.std([expected_maximum_profit(table, gain=0.11).profit for table in tables])
    low, high = np.transpose([expected_profit_interval(t, gain=0.11, seed=0) for t in tables[:12]])
    assert np.count_nonzero((low < truth) & (truth < high)) >= 10
    # The allowance for hindsight widens it beyond the normal interval.
    assert 0.9 < np.mean(high - low) / (2 * 1.96 * spread) < 1.4


def test_impossible_arguments_are_refused():
    for ends in ((0.7, 0.4), (-0.1, 0.5), (np.nan, 0.1)):
        with pytest.raises(InputError, match="probabilities"):
            LgdDistribution(no_loss=ends[0], total_loss=ends[1])
    with pytest.raises(InputError, match="mean LGD is 45"):
        PACKAGE_LGD.with_mean(45)
    with pytest.raises(InputError, match="gain is 0"):
        expected_maximum_profit(EIGHT, gain=0)
    with pytest.raises(InputError, match="funding_rate is nan"):
        expected_maximum_profit(EIGHT, gain=0.1, funding_rate=np.nan)


def test_on_a_portfolio_it_agrees_with_revaluing_the_ledger_on_a_grid_of_lgds():
    portfolio = loan_books.load(loan_books.book(size=500))
    ledger, lgds = loan_values(portfolio), [0, 1, *(np.arange(100) + 0.5) / 100]
    curves = [ledger.profits(ledger.revalued(lgd=lgd).payoff) for lgd in lgds]
    chances = np.array([0.55, 0.1, *np.full(100, 0.0035)])
    added = chances @ [curve.max() - curve[0] for curve in curves]
    assert expected_maximum_profit(portfolio).profit == pytest.approx(added, rel=1e-3)
    with pytest.raises(InputError, match="has its own"):
        expected_maximum_profit(portfolio, gain=0.1)
    with pytest.raises(InputError, match="with its gain"):
        expected_maximum_profit(portfolio.table)
