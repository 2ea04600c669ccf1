import numpy as np
import pytest
from lender import IS_BAD, LOANS, cycled, load

from scoreworth import decide


@pytest.mark.parametrize("sign", [1, -1])
def test_each_group_agrees_with_pandas(sign):
    loans = LOANS.assign(score=sign * LOANS.score, w=cycled([1, 2, 4]), bad=IS_BAD)
    loans.loc[:19, "branch"] = None
    loans["booked"] = np.arange(len(loans)) % 7 > 0
    found = decide(load(loans, segment="branch", weight="w", accepted="booked"))
    loans["passes"] = sign * loans.score >= sign * found["recommended"]["cutoff"]
    assert {group["segment"] for group in found["groups"]} == {None, *LOANS.branch}
    for group in found["groups"]:
        every = loans[loans.branch.fillna("") == (group["segment"] or "")]
        booked = every[every.booked]
        assert group["loans"] == len(booked)
        for key, rows, column in (
            ("approval_rate_of_all", every, every.passes),
            ("approval_rate", booked, booked.passes),
            ("overall_bad_rate", booked, booked.bad),
            ("bad_rate", booked[booked.passes], booked.bad),
            ("goods_rejected", booked[~booked.bad], ~booked.passes),
        ):
            assert group[key] == pytest.approx(np.average(column[rows.index], weights=rows.w))


def test_no_one_accepted_has_no_bad_rate():
    loans = LOANS.assign(score=np.where(IS_BAD, cycled([1, 1, 1, 2]), cycled([1, 2, 2])))
    groups = decide(load(loans, segment="branch", gain="0.1%", loss="99%"))["groups"]
    assert [(group["approval_rate"], group["bad_rate"]) for group in groups] == [(0, None)] * 3
