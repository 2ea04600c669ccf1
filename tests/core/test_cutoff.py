from fractions import Fraction
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scoreworth import Economics, InputError, ScoreTable, auc, best_cutoff, ks, policy_at
from scoreworth.core.cutoff import no_score_profit, perfect_profit_at

LOANS = st.lists(
    st.tuples(st.integers(-6, 6), st.booleans(), st.integers(1, 4)), min_size=2, max_size=40
).filter(lambda loans: len({bad for _, bad, _ in loans}) == 2)
CENTS = st.integers(1, 12)


def tabulate(loans, higher_is="safer"):
    score, bad, weight = zip(*loans, strict=True)
    return ScoreTable.from_arrays(score, bad, weight, higher_is)


@given(LOANS, CENTS, CENTS, st.sampled_from(["safer", "riskier"]))
def test_the_best_cutoff_equals_brute_force_in_exact_arithmetic(loans, gain, loss, higher_is):
    sign, total = (1 if higher_is == "safer" else -1), sum(w for *_, w in loans)
    options = [(Fraction(0), 0, None)]
    for cutoff in {score for score, *_ in loans}:
        taken = [(bad, w) for score, bad, w in loans if sign * score >= sign * cutoff]
        profit = Fraction(sum(w * (-loss if bad else gain) for bad, w in taken), 100 * total)
        options.append((profit, sum(w for _, w in taken), cutoff))
    profit, volume, cutoff = max(options, key=lambda option: option[:2])

    best = best_cutoff(tabulate(loans, higher_is), Economics(gain=gain / 100, loss=loss / 100))
    assert best.cutoff == cutoff
    assert best.profit_per_applicant == pytest.approx(float(profit))
    assert best.approval_rate == pytest.approx(volume / total)


@given(LOANS, st.randoms(), st.lists(st.floats(1e-9, 1e3), min_size=13, max_size=13))
def test_row_order_and_increasing_transforms_change_nothing(loans, random, steps):
    transform = dict(zip(range(-6, 7), np.cumsum(steps).tolist(), strict=True))
    changed = [(transform[score], bad, w) for score, bad, w in random.sample(loans, len(loans))]
    economics, tables = Economics(gain=0.1, loss=0.2), (tabulate(loans), tabulate(changed))
    one, other = (best_cutoff(table, economics) for table in tables)
    assert other.cutoff == transform.get(one.cutoff)
    assert (one.profit_per_applicant, one.bad_rate) == (other.profit_per_applicant, other.bad_rate)
    assert (auc(tables[0]), ks(tables[0])) == (auc(tables[1]), ks(tables[1]))


def test_a_policy_worked_by_hand():
    table = ScoreTable.from_counts([1, 2, 3], [10, 30, 50], [6, 3, 1])
    economics = Economics(gain=0.08, loss=0.64, equity=0.1, risk_free_rate=0.02)
    found = policy_at(table, economics, 1.5)
    assert (found.cutoff, found.approval_rate) == (2, 0.84)
    assert found.bad_rate == pytest.approx(4 / 84)
    assert found.profit_per_applicant == pytest.approx((6.4 - 2.56) / 100)
    assert found.relative_roe == pytest.approx(3.84 / 7.2)
    assert found.roe == pytest.approx(0.404)
    assert no_score_profit(table, economics) == pytest.approx(0.008)
    corners = perfect_profit_at(np.array([0.5, 0.9, 1]), 0.1, economics)
    assert corners == pytest.approx([0.04, 0.072, 0.008])


@given(LOANS)
def test_loans_and_their_counts_make_the_same_table(loans):
    score, bad = (np.array([loan[i] for loan in loans]) for i in (0, 1))
    one = ScoreTable.from_arrays(score, bad, higher_is="riskier")
    other = ScoreTable.from_counts(score, ~bad, bad, higher_is="riskier")
    for name in ("scores", "goods", "bads", "good_counts", "bad_squares"):
        assert getattr(one, name).tolist() == getattr(other, name).tolist()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, np.nan], [0, 1]), "missing or infinite"),
        (([1, 2], [1, 2]), "is_bad must be 1"),
        (([1, 2], [0, 1, 1]), "3 values but score has 2"),
        (([1, 2], [0, 0]), "no bad loans"),
        (([1, 2], [0, 1], [1, -1]), "cannot be negative"),
        (([1, 2], [0, 1]), "cannot settle"),
        (([1, 2], [0, 1], None, "better"), "'safer' or 'riskier'"),
        ((["A", "B"], [0, 1]), "must hold numbers"),
    ],
)
def test_unusable_arrays(arguments, cause):
    with pytest.raises(InputError, match=cause):
        ScoreTable.from_arrays(*arguments)


@pytest.mark.parametrize("terms", [{"gain": 0}, {"loss": -1}, {"equity": 8}, {"gain": np.nan}])
def test_impossible_economics(terms):
    with pytest.raises(InputError, match=next(iter(terms))):
        Economics(**({"gain": 0.1, "loss": 0.5} | terms))


@given(LOANS, CENTS, CENTS, st.sampled_from(["safer", "riskier"]), st.integers(1, 5))
def test_searching_by_blocks_finds_the_same_cutoff(loans, gain, loss, higher_is, block):
    economics = Economics(gain=gain / 100, loss=loss / 100)
    usual = best_cutoff(tabulate(loans, higher_is), economics)
    with patch.multiple("scoreworth.core.cutoff", LONG=0, _BLOCK=block):
        assert best_cutoff(tabulate(loans, higher_is), economics) == usual
