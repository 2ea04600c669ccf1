import numpy as np
import pytest
from lender import clean, load

from scoreworth import Economics, InputError, ScoreTable, group_outcomes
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


def test_each_groups_outcomes_match_a_count_of_its_loans():
    loans, terms = clean(600), {"gain": 0.1, "loss": 0.6}
    loans["bad"] = loans.status == "Charged Off"
    portfolio = load(loans, segment="branch", amount="amount", **terms)
    tables = {
        name: ScoreTable.from_counts(rows.score, 1 - rows.bad, 1 * rows.bad)
        for name, rows in loans.groupby("branch")
    }
    priced = group_outcomes(portfolio, cutoff=620).set_index("segment")
    counted = group_outcomes(tables, Economics(**terms), cutoff=620).set_index("segment")
    for name, rows in loans.groupby("branch"):
        taken = rows.score >= 620
        payoff = np.where(rows.bad, -0.6, 0.1) * taken
        rates = [taken.mean(), rows.bad[taken].mean(), 1 - taken[~rows.bad].mean()]
        for found in (priced, counted):
            shown = found.loc[name, ["approval_rate", "bad_rate", "goods_rejected"]]
            assert shown.tolist() == pytest.approx(rates)
        assert priced.profit[name] == pytest.approx(payoff @ rows.amount)
        assert counted.profit_per_applicant[name] == pytest.approx(payoff.mean())


def test_a_few_accepted_loans_give_no_figure():
    loans = clean(600)
    found = group_outcomes(load(loans, segment="branch"), cutoff=loans.score.nlargest(9).min())
    assert (
        found[["bad_rate", "goods_rejected", "profit_per_applicant"]][found.approval_rate > 0]
        .isna()
        .all(axis=None)
    )
    assert (found.approval_rate > 0).any()


def test_group_outcomes_say_what_they_lack():
    assert group_outcomes(load(clean())).missing == ("segment",)
    with pytest.raises(InputError, match="Economics and a cutoff"):
        group_outcomes({"A": ScoreTable.from_counts([1, 2], [5, 90], [50, 1])}, cutoff=2)
    with pytest.raises(InputError, match="'A' must be a ScoreTable"):
        group_outcomes({"A": [5, 90]}, Economics(gain=0.1, loss=0.6), cutoff=2)
