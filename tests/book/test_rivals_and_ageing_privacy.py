"""No figure on the ageing or the rivalry of scores rests on a few loans of a book of 120."""

from itertools import combinations

import loan_books
import numpy as np
import pandas as pd
import pytest

import scoreworth as sw
from scoreworth_pages import deterioration

SMALLEST = 10


@pytest.fixture(scope="module")
def loans():
    rng, book = np.random.default_rng(0), loan_books.book(seed=2, term=12)
    frame = pd.concat([book[book.bad == 0][:80], book[book.bad == 1][:40]], ignore_index=True)
    return frame.assign(
        score=frame.score + rng.random(120).round(3),
        bureau=frame.score / 30 + rng.normal(size=120) - frame.bad,
        issued=[f"{2019 + n % 3}-06-01" for n in range(120)],
    )


def described(loans, folder, **settings):
    loans.to_csv(folder / "loans.csv", index=False)
    named = {"score": ["score", "bureau"], "outcome": "bad", "bad": 1, "higher_is": "safer"}
    named |= {"issued": "issued", "period": "year", "current_cutoff": 640, "gain": 0.3, "loss": 0.6}
    return folder / "loans.csv", named | {"amount": "amount", "repaid": "repaid"} | settings


def closest(*shares, loans):
    """The fewest loans between two different cut-offs, counting everyone and no one."""
    counts = {round(share * loans) for share in (0, 1, *shares)}
    return min(abs(one - other) for one, other in combinations(counts, 2))


@pytest.mark.parametrize("smallest", [SMALLEST, 1])
def test_the_cutoffs_of_a_period_are_apart(loans, tmp_path, smallest):
    path, settings = described(loans, tmp_path, smallest_group=smallest)
    page = deterioration.open(str(path), **settings)
    page.record_results()
    periods = page._record["results"]["periods"]
    gaps = [
        closest(one["approval_rate"], *one["approval_rate_interval"], loans=one["loans"])
        for one in periods
    ]
    assert len(periods) == 3 and (min(gaps) >= SMALLEST) == (smallest == SMALLEST)


@pytest.mark.parametrize("smallest", [SMALLEST, 1])
def test_the_fees_drawn_and_the_swaps_move_no_loans_or_enough(loans, tmp_path, smallest):
    path, settings = described(loans, tmp_path, smallest_group=smallest, basis="uniform_terms")
    portfolio = sw.load_portfolio(path, **settings)
    study = sw.combine_scores(portfolio)._valued
    purchases = study.purchases(0.001)
    policies = [study.offer._decisions(one.fee)[1] for one in purchases]
    moved = {int((one != other).sum()) for one, other in combinations(policies, 2)}
    bands = min(closest(one.accepted, 1 - one.declined, loans=120) for one in purchases)
    rates = sw.compare_scores(portfolio)._switch.swaps(smallest)[0]
    ranks = loans[["score", "bureau"]].rank(ascending=False).to_numpy()
    swapped = {int(np.not_equal(*(ranks <= round(120 * rate)).T).sum()) for rate in rates}
    fewest = [min(moved - {0}, default=120), bands, min(swapped - {0})]
    assert [one >= SMALLEST for one in fewest] == [smallest == SMALLEST] * 3


def test_the_cash_of_the_few_loans_that_the_advice_accepts_is_not_given_by_period(loans, tmp_path):
    path, settings = described(loans, tmp_path)
    page = deterioration.open(str(path), **settings)
    assert 0 < (loans.score >= page.advice.policy.cutoff).sum() < SMALLEST
    assert page.study.periods.profit_per_applicant.isna().all()
    trial = page.study.walking_forward
    tested = (loans.issued.str[:4] >= trial.begins).sum()
    for one in trial.responses.values():
        assert one.profit == 0 or round(one.approval_rate * tested) >= SMALLEST
