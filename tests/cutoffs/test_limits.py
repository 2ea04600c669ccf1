"""Limits, cut-offs by group and the refer band, against brute force on the loans themselves."""

from itertools import product

import numpy as np
import pytest
from policy_books import GAIN, LOSS, book, earned, loaded, within

from scoreworth import advise, decide
from scoreworth.cutoffs.decision import make_decision
from scoreworth.cutoffs.limits import Limits
from scoreworth.cutoffs.rules import by_group, referral
from scoreworth.display import verdict

LIMITS = [
    {},
    {"max_bad_rate": 0.085},
    {"max_loss_rate": 0.05},
    {"min_volume": 0.8},
    {"min_volume": 0.45, "max_bad_rate": 0.12, "max_loss_rate": 0.068},
]


def words(portfolio):
    decision = make_decision(portfolio)
    said = [verdict.headline(decision), *verdict.reasons(decision), *decision.cautions]
    return " ".join([*said, verdict.beyond_one_cutoff(decision)])


@pytest.mark.parametrize("limits", LIMITS)
@pytest.mark.parametrize("seed", [0, 1])
def test_the_optimisers_equal_brute_force(seed, limits):
    frame = book(seed, gap=0.5, grades=6)
    portfolio, total = loaded(frame, policy_by="group", **limits), frame["amount"].sum()
    score, group = frame["score"].to_numpy(), frame["group"].map("abc".index).to_numpy()
    policies = {cuts: score >= np.array(cuts)[group] for cuts in product(range(7), repeat=3)}
    profits = {c: earned(frame, p) for c, p in policies.items() if within(frame, p, **limits)}
    single = max(profit for cuts, profit in profits.items() if len(set(cuts)) == 1)
    assert advise(portfolio).profit.value * total == pytest.approx(single)
    sample = by_group.whole_sample(portfolio)
    found = by_group.group_cutoffs(sample, ["by:group"], Limits(**limits), shrink=False)
    assert found.totals.profit * total == pytest.approx(max(profits.values()))
    accepted = found.accepts(sample.ledger, ["by:group"])
    assert earned(frame, accepted) == pytest.approx(max(profits.values()))


def test_only_the_tighter_cap_binds_and_its_price_is_what_lifting_it_adds():
    frame = book()
    both = loaded(frame, max_bad_rate=0.06, max_loss_rate=0.2)
    lifted = advise(loaded(frame, max_loss_rate=0.2)).profit.value - advise(both).profit.value
    assert advise(both).prices == {"max_bad_rate": pytest.approx(lifted)} and lifted > 0
    assert advise(both).without == "without the cap on the bad rate"
    assert not advise(both).floor_binds
    assert "The cap on the bad rate of 6% decides this" in words(both)


def test_the_best_cutoff_under_stress_keeps_the_cap():
    frame = book()
    for case in decide(loaded(frame, max_bad_rate=0.09))["recommended"]["stress"]:
        accepted = frame["score"] >= (case["best_cutoff"] or 99)
        assert case["default_multiple"] * frame["bad"][accepted].sum() <= 0.09 * accepted.sum()


def test_limits_that_conflict_keep_the_cap_and_say_so():
    frame = book()
    portfolio = loaded(frame, max_bad_rate=0.11, min_volume=0.95, policy_by="group")
    loosest = min(c for c in range(8) if within(frame, frame["score"] >= c, max_bad_rate=0.11))
    found = decide(portfolio)["recommended"]
    assert (found["cutoff"], found["limits_met"]) == (loosest, False)
    assert words(portfolio).startswith("The limits cannot all be met")
    rates = by_group.advised_groups(portfolio).cutoffs.totals.rates()
    assert rates["max_bad_rate"] <= 0.11 and rates["min_volume"] >= found["approval_rate"]


def test_a_cap_that_no_one_meets_is_not_blamed_on_the_margin():
    assert "No cut-off that meets the cap on the bad rate pays" in words(
        loaded(book(), max_bad_rate=0.001)
    )


def test_a_real_difference_is_found_and_noise_is_not():
    real = loaded(book(size=9000, gap=1.5), policy_by="group")
    assert by_group.advised_groups(real).held_out.gain.sign == 1 and "noise" not in words(real)
    noise = [
        loaded(book(seed, groups="abcdefgh"), policy_by="group", max_bad_rate=cap)
        for seed in range(3)
        for cap in (None, 0.08)
    ]
    assert all(by_group.advised_groups(one).held_out.gain.sign < 1 for one in noise)
    assert "only noise" in words(noise[0])


def test_a_thin_group_keeps_the_common_cutoff():
    frame = book()
    frame.loc[:19, ["group", "bad"]] = "rare", 1
    portfolio = loaded(frame, policy_by="group")
    found = by_group.advised_groups(portfolio).cutoffs
    assert ("rare",) not in found.own and found.common == advise(portfolio).policy.cutoff


@pytest.mark.parametrize(
    ("name", "warned"), [("applicantAge", True), ("SEX", True), ("mortgage", False)]
)
def test_a_protected_characteristic_is_warned_of(name, warned):
    portfolio = loaded(book().rename(columns={"group": name}), policy_by=name)
    assert ("protected characteristic" in words(portfolio)) == warned


def test_the_refer_band_is_the_best_that_fits():
    frame = book(grades=40)
    portfolio = loaded(frame, refer_share=0.15)
    cutoff, score = advise(portfolio).policy.cutoff, frame["score"]
    wrong = np.where(score >= cutoff, LOSS * frame["bad"], GAIN * (1 - frame["bad"]))
    bands = {
        (low, high): (frame["amount"] * wrong)[score.between(low, high)].sum()
        for low in range(cutoff + 1)
        for high in range(cutoff - 1, 40)
        if score.between(low, high).mean() <= 0.15
    }
    found = referral.advised_referral(portfolio)
    assert found.bands == {None: max(bands, key=bands.get)}
    in_sample = referral.SKILL * max(bands.values()) / frame["amount"].sum()
    assert 0.6 * in_sample < found.gain.value < 1.1 * in_sample
    assert "small enough to refer" in words(loaded(book(), refer_share=0.01))
