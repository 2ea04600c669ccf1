"""Cut-offs that may be published: by hand, and in all that the chapters on cut-offs record."""

import loan_books
import numpy as np
import pytest

from scoreworth import Economics, ScoreTable, profit_curve
from scoreworth.core.binormal import Binormal
from scoreworth.cutoffs.grid import Grid, best_among
from scoreworth_pages import frontier, misclassification, relative_roe

TERMS = Economics(gain=0.08, loss=0.64)
# The cut-offs have 0, 3, 42, 45, 97 and 148 loans below them, and the third is the best.
CURVE = profit_curve(ScoreTable.from_counts(range(5), [1, 30, 3, 50, 50], [2, 9, 0, 2, 1]), TERMS)


def test_a_cutoff_within_a_few_loans_of_another_moves_onto_it():
    grid = Grid(CURVE, 10)
    assert [grid.nearest(index) for index in range(6)] == [0, 0, 2, 2, 4, 5]
    assert [grid.nearest_score(cutoff) for cutoff in (0.5, 1.5, 3, None)] == [0, 1.5, 2, None]
    assert [Grid(CURVE, 3).nearest(index) for index in range(6)] == list(range(6))


def test_a_given_cutoff_stays_exact():
    assert Grid(CURVE, 10, exact=[3]).nearest(3) == 3


def test_a_moved_cutoff_still_meets_its_limit():
    allowed = np.arange(6) >= 3
    assert best_among(CURVE, allowed) == 3
    assert best_among(CURVE, allowed, Grid(CURVE, 10)) == Grid(CURVE, 10).nearest(3, allowed) == 4


def test_on_many_loans_a_cutoff_moves_only_a_few_and_none_ends_up_too_close():
    rng = np.random.default_rng(0)
    table = ScoreTable.from_arrays(*Binormal(separation=1.5, odds=10).sample(20_000, rng))
    grid, wanted = Grid(profit_curve(table, TERMS), 10), rng.integers(0, 20_000, 100).tolist()
    moved = np.abs(np.subtract([grid.nearest(index) for index in wanted], wanted))
    assert 0 < moved.max() < 10 and (moved == 0).mean() > 0.7
    assert np.diff(grid.points).min() >= 10


def cutoffs(results):
    """Every cut-off on the leading score."""
    items = results.items() if isinstance(results, dict) else enumerate(results)
    for key, value in items:
        if isinstance(value, dict | list) and key != "scores":
            yield from cutoffs(value)
        elif str(key).endswith("cutoff") and value is not None:
            yield value


@pytest.mark.parametrize("chapter", [frontier, relative_roe, misclassification])
def test_no_two_recorded_cutoffs_enclose_a_few_loans(chapter):
    loans = loan_books.book(size=120, seed=2)
    loans["score"] += np.random.default_rng(0).random(120).round(3)
    settings = {"score": "score", "outcome": "bad", "bad": 1}
    settings |= loan_books.COLUMNS | loan_books.ECONOMICS

    def closest(smallest):
        page = chapter.open(loans, **settings, smallest_group=smallest)
        page.record_results()
        results = page._record["results"]
        below = {int((loans.score < cutoff).sum()) for cutoff in cutoffs(results)}
        return np.diff(sorted({0, 120, *below})).min()

    assert closest(15) >= 15 > closest(1)
