import numpy as np
import pytest

import scoreworth as sw
from scoreworth.core.paired import simulated_gains
from scoreworth.rivals.competition import by_cutoff


@pytest.fixture(scope="module")
def priced():
    """Loans whose margin is independent of their risk, with each one's true expected payoff."""
    rng = np.random.default_rng(1)
    risk, margin = rng.uniform(0.02, 0.14, 40_000), rng.uniform(0, 0.12, 40_000)
    bad, amount = rng.random(40_000) < risk, rng.integers(1, 4, 40_000)
    loans = {"bad": bad, "payoff": np.where(bad, -0.64, margin), "amount": amount}
    return {"safety": -risk, "margin": margin}, loans, (1 - risk) * margin - 0.64 * risk


def test_a_score_of_profit_wins_with_an_auc_of_a_half(priced):
    found = sw.compare_scores(priced[0], **priced[1])
    # Each score's expected payoff is uniform on (low, high), so it earns high² / 2(high − low).
    by_margin, by_safety = (0.059**2 / 2 / 0.1104, 0.046**2 / 2 / 0.084)
    assert found.stronger == "margin" and found.auc["margin"] == pytest.approx(0.5, abs=0.015)
    assert found.auc_difference.sign < 0 < found.gain.sign
    assert found.gain.low < by_margin - by_safety < found.gain.high


def test_the_combination_earns_what_the_true_expected_payoff_would(priced):
    scores, loans, truth = priced
    found = sw.combine_scores(scores, **loans)
    most = truth.clip(0).mean() - truth[scores["margin"] > 0.0512 / 0.92].sum() / len(truth)
    assert 0 < found.gain.low < most < found.gain.high
    assert found.methods.loc["logistic", "gain"] < 0


def test_the_swap_set_is_that_of_a_count_by_hand(priced):
    scores, loans, _ = priced
    new, old = (scores[name] > np.median(scores[name]) for name in ("margin", "safety"))
    swapped_in, money = new & ~old, loans["amount"] / loans["amount"].sum()
    expected = (
        swapped_in.mean(),
        loans["bad"][swapped_in].mean(),
        money * loans["payoff"] @ swapped_in,
    )
    found = sw.compare_scores(scores, **loans).swap_set(0.5)
    assert tuple(found.loc["swapped_in"]) == pytest.approx(expected)


def test_simulated_intakes_and_contests_agree_with_the_gain_in_money(priced):
    switch = sw.compare_scores(priced[0], **priced[1])._switch
    panel, terms, gain = switch.panel, switch.economics, switch.gain
    assert by_cutoff(panel, switch.new, switch.old, terms).lead.interval == pytest.approx(
        gain.interval
    )
    sets = simulated_gains(
        panel, switch.new.accepted, switch.old.accepted, terms, applicants=40_000
    )
    assert np.quantile(sets, [0.025, 0.975]) == pytest.approx(gain.interval, abs=2e-4)


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"payoff": None}, "with bad and payoff"),
        ({"scores": {"one": range(20)}}, "two or more"),
        ({"scores": {"one": range(20), "two": range(19)}}, "each of the 20"),
        ({"amount": [0] + [1] * 19}, "An amount is 0"),
        ({"bad": [1] + [0] * 19}, "at least 5"),
    ],
)
def test_bad_input_is_refused(changed, words):
    given = {"scores": {"one": range(20), "two": range(20)}, "bad": [0, 1] * 10, "payoff": [1] * 20}
    with pytest.raises(sw.InputError, match=words):
        sw.compare_scores(**given | changed)


def test_a_portfolio_takes_no_other_payoffs():
    with pytest.raises(sw.InputError, match="Leave them out"):
        sw.combine_scores(sw.load_portfolio("cards"), payoff=[1.0])
