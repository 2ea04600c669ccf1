import numpy as np
import pytest
from lender import clean, load

from scoreworth import ScoreTable
from scoreworth.fairness.segments import dividing_policy, group_tables


def test_small_unnamed_and_spotless_groups_are_left_out():
    loans = clean(1200).assign(w=np.resize([1, 2, 4], 1200))
    loans.loc[:149, "branch"] = None
    loans.loc[150:199, "branch"] = "Small"
    loans.loc[200:349, ["branch", "status"]] = "Spotless", "Fully Paid"
    tables = group_tables(load(loans, segment="branch", weight="w"))
    assert list(tables) == loans.branch[350:].value_counts().index.tolist()
    for name, table in tables.items():
        rows = loans[loans.branch == name]
        assert table.loans == len(rows)
        assert table.bad_rate == pytest.approx(
            np.average(rows.status == "Charged Off", weights=rows.w)
        )


def test_no_segment_gives_no_groups():
    assert group_tables(load(clean())) == {}


def test_a_policy_that_treats_all_alike_gives_way_to_one_that_does_not():
    table = ScoreTable.from_counts([1, 2, 3, 4], [2, 12, 25, 45], [3, 5, 5, 3], higher_is="safer")
    assert [dividing_policy(table, index) for index in range(5)] == [2, 1, 2, 3, 2]
