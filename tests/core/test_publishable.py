"""Published cut-offs against a count of the loans between every two."""

import numpy as np
import pytest

from scoreworth.core.publishable import publishable, publishable_starts
from scoreworth.core.table import ScoreTable, drawable


def table_of(loans):
    return ScoreTable.from_arrays(np.arange(loans), np.arange(loans) % 2, higher_is="safer")


@pytest.mark.parametrize("loans", [35, 120, 3000])
def test_no_two_cut_offs_or_drawn_points_enclose_few_loans(loans):
    table, rng = table_of(loans), np.random.default_rng(loans)
    asked = np.clip(rng.integers(0, loans, 8).repeat(3) + rng.integers(0, 9, 24), 0, loans)
    found = publishable(table, asked, 10, keep=[17])
    # With one loan at each score, a score is also the count of the loans below it.
    published = np.union1d(found, [*drawable(table, [17]).scores, loans])
    assert np.diff(published).min() >= 10 and np.abs(found - asked).max() < 10


def test_cut_offs_with_room_stay_exact_and_no_band_is_left_empty():
    assert publishable(table_of(12_000), [50, 1234], 10).tolist() == [50, 1234]
    assert publishable_starts(table_of(100), np.array([0, 9, 11, 98]), 10).tolist() == [0, 10]
