"""The grid, the unscored, the swap set and the stresses, against sums over the loans."""

from itertools import product

import numpy as np
import pytest
from policy_books import GAIN, LGD, LOSS, book, earned, loaded, within

from scoreworth import advise, best_strategy, decide, load_portfolio, loan_values
from scoreworth.cutoffs.decision import make_decision
from scoreworth.cutoffs.limits import Limits
from scoreworth.cutoffs.rules import grid, stress
from scoreworth.cutoffs.rules.advised import advised_rule
from scoreworth.cutoffs.rules.by_group import whole_sample
from scoreworth.display.terminal import decision_text
from scoreworth.paper.words import Words
from scoreworth.strategies import study


@pytest.mark.parametrize("limits", [{}, {"max_bad_rate": 0.08}])
def test_the_grid_equals_brute_force(limits):
    frame = book(gap=1.2, grades=4)
    frame["second"] = frame["group"].map("abc".index)
    portfolio = loaded(frame, score=["score", "second"], **limits)
    stairs = [s for s in product(range(4), repeat=4) if list(s) == sorted(s, reverse=True)]
    policies = [frame["second"].to_numpy() >= np.array(s)[frame["score"]] for s in stairs]
    most = max(earned(frame, one) for one in policies if within(frame, one, **limits))
    found = grid.best_grid(whole_sample(portfolio), Limits(**limits))
    assert earned(frame, found.rule.accepts(loan_values(portfolio))) == pytest.approx(most)


def test_a_few_lucky_loans_do_not_open_a_corner_of_the_grid():
    frame = book(size=6000).assign(second=lambda f: f["score"] + f.index % 3)
    frame.loc[frame.index[frame["score"] == 0][:3], ["second", "bad", "amount"]] = 9, 0, 800
    for smallest, opened in ((1, True), (10, False)):
        portfolio = loaded(frame, score=["score", "second"], smallest_group=smallest)
        corners = grid.best_grid(whole_sample(portfolio), Limits()).rule.grid
        assert (corners[0][0] == 0) == opened


@pytest.mark.parametrize(
    ("bads", "cap", "decision"),
    [(10, None, "accept"), (38, None, "refer"), (90, None, "decline"), (10, 0.02, "decline")],
)
def test_applicants_with_no_score_are_judged_on_their_own_outcomes(bads, cap, decision):
    frame = book().astype({"score": float}).assign(amount=100.0)
    frame.loc[:299, "score"], frame.loc[:299, "bad"] = np.nan, (np.arange(300) < bads) * 1
    assert advised_rule(loaded(frame, max_bad_rate=cap)).no_score == decision


def test_the_swap_set_segments_and_overrides_add_up():
    frame = book(gap=1.0)
    frame["yes"] = ((frame["score"] >= 4) ^ (np.arange(len(frame)) % 5 == 0)) * 1
    given = {"policy_by": "group", "segment": "group", "accepted": "yes", "current_cutoff": 4}
    portfolio = loaded(frame.assign(bad=frame["bad"].where(frame["yes"] == 1)), **given)
    cuts = best_strategy(portfolio).cutoffs.set_index("group")["cutoff"].fillna(99)
    passes = frame["score"] >= frame["group"].map(cuts)
    booked, today = frame["yes"] == 1, frame["score"] >= 4
    sets = [booked & passes & ~today, booked & today & ~passes]
    swapped = study.swap_set(portfolio)
    assert swapped["loans"].tolist() == [one.sum() for one in sets]
    assert swapped["profit"][1] == pytest.approx(earned(frame, sets[1]))
    rates = passes.groupby(frame["group"]).mean()
    ratios = study.by_segment(portfolio).set_index("segment")["adverse_impact_ratio"]
    assert ratios.to_dict() == pytest.approx((rates / rates.max()).to_dict())
    found = study.overrides(portfolio)
    assert (found.low_side, found.high_side) == ((booked & ~today).sum(), (today & ~booked).sum())
    assert found.bad_rate == pytest.approx(frame["bad"][booked & ~today].mean())


def test_each_stress_equals_the_advice_on_those_terms():
    frame = book()
    portfolio = loaded(frame)
    cases = stress.stress_cases(portfolio)
    for case in cases[cases["input"] != "default_multiple"].itertuples():
        anew = advise(loaded(frame, **{case.input: case.value}))
        assert case.best_cutoff == anew.policy.cutoff
        assert case.best_profit == pytest.approx(anew.profit.value)
    accepted = frame[frame["score"] >= advise(portfolio).policy.cutoff]
    goods, bads = accepted.groupby("bad")["amount"].sum()
    assert stress.break_even_lgd(portfolio) == pytest.approx(GAIN * goods / bads - 0.04)
    assert stress.break_even_lgd(portfolio) > LGD


def passing(frame, cutoff, groups, grid):
    """The loans that a rule in the JSON accepts."""
    if grid:
        pairs = [(frame["score"] >= a) & (frame["second"] >= b) for a, b in grid if a is not None]
        return np.any([np.zeros(len(frame), bool), *pairs], axis=0)
    own = {one["group"][0]: one["cutoff"] for one in groups}
    cuts = np.array([own.get(group, cutoff) for group in frame["group"]], float)
    return (frame["score"] >= cuts).to_numpy()


@pytest.mark.parametrize("cap", [None, 0.1])
@pytest.mark.parametrize("rule", [{"policy_by": "group"}, {"policy_grid": True}])
def test_the_stresses_of_the_rule_to_run_are_sums_over_its_loans(rule, cap):
    frame = book(size=9000, gap=1.2)
    frame["second"], frame["issued"] = frame["group"].map("abc".index), "2018-03-01"
    frame.loc[::3, "issued"] = "2021-03-01"
    given = rule | {"score": ["score", "second"], "issued": "issued", "max_bad_rate": cap}
    found = decide(loaded(frame, **given))["recommended"]["strategy"]
    accepted = passing(frame, found["cutoff"], found["groups"], found["grid"])
    share, bad = frame["amount"] / frame["amount"].sum(), frame["bad"]
    goods, bads = share[accepted].groupby(bad).sum()
    profit = GAIN * goods - LOSS * bads
    for case in found["stress"]:
        terms = {"default_multiple": 1, "lgd": LGD, "funding_rate": 0.04}
        multiple, lgd, funding = (terms | {case["input"]: case["value"]}).values()
        each = share * (0.14 - funding - multiple * bad * (0.14 + lgd))
        best = passing(frame, case["best_cutoff"], case["best_groups"], case["best_grid"])
        assert case["profit_per_applicant"] == pytest.approx(each[accepted].sum())
        assert case["best_profit"] == pytest.approx(each[best].sum())
        assert multiple * bad[best].sum() <= (cap or 1) * best.sum()
        if multiple == 1:
            anew = best_strategy(loaded(frame, **given, lgd=lgd, funding_rate=funding))
            assert case["best_profit"] >= anew.profit - 1e-12
        elif multiple == 2:
            assert best.sum() < accepted.sum()
    assert found["break_even"]["default_multiple"] == pytest.approx(1 + profit / (0.7 * bads))
    assert found["break_even"]["lgd"] == pytest.approx(LGD + profit / bads)
    each = (share * np.where(bad, -LOSS, GAIN))[accepted]
    error = 1.96 * np.sqrt(each @ each)
    ends = found["intervals"]["profit_per_applicant"]
    assert ends == pytest.approx([profit - error, profit + error], rel=1e-3)
    returns = each.groupby(frame["issued"]).sum() / share[accepted].groupby(frame["issued"]).sum()
    assert found["worst_vintage"]["profit_per_unit_lent"] == pytest.approx(returns.min())


def test_a_rule_of_one_cut_off_is_stressed_as_that_cut_off_is():
    found = decide(load_portfolio("instalments", refer_share=0.05))["recommended"]
    rule = found["strategy"]
    assert {n: rule["break_even"][n] for n in found["break_even"]} == pytest.approx(
        found["break_even"]
    )
    for one, other in zip(found["stress"], rule["stress"][1:4], strict=True):
        assert one["profit_per_applicant"] == pytest.approx(other["profit_per_applicant"])
    assert rule["worst_vintage"] == found["worst_vintage"]


def test_the_terminal_and_the_paper_stress_the_rule_to_run():
    frame = book(size=9000, gap=1.2)
    portfolio = loaded(frame, policy_by="group", max_bad_rate=0.5)
    cuts = best_strategy(portfolio).cutoffs.set_index("group")["cutoff"].fillna(99)
    goods, bads = frame[frame["score"] >= frame["group"].map(cuts)].groupby("bad")["amount"].sum()
    times = f"{GAIN * (goods + bads) / ((GAIN + LOSS) * bads):.2f} times"
    text, words = " ".join(decision_text(portfolio).split()), Words(make_decision(portfolio))
    assert text.count("would earn nothing") == 1 and f"would earn nothing with {times}" in text
    assert "The cap on the bad rate of 50% does not bind one cut-off." in text
    assert "the rule to run" in words.risk_title and times in words.risks[0]
