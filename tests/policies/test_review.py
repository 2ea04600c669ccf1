"""The review, on simulated books whose truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from live_books import FIRST, SETTINGS, Case, as_seen, earnings, lives
from planted_shifts import blurred, reviews
from policy_books import book, loaded
from scipy.special import expit

import scoreworth as sw
from scoreworth.cutoffs.rules.rule import Cut, Rule, Scale
from scoreworth.policies.review import _compared
from scoreworth.policies.saving import as_yaml, saved_policy
from scoreworth.policies.shifts import Defaults, stability_test

CASE = Case(months=12, growth=0, terms=(12,), rate=0.45)
OLD = lives(CASE, 4000, seed=2)


def test_each_planted_shift_is_named_and_no_other():
    found = dict(reviews(0, earlier=8000, later=4000))
    assert {name: review.shifts for name, review in found.items()} == {
        **{"none": (), "price": ()},
        **{name: (name,) for name in ("mix", "risk", "ranking")},
    }
    assert [found[name].verdict for name in ("none", "mix", "ranking")] == [
        *("keep", "keep", "rebuild")
    ]
    for name in ("mix", "risk", "price"):
        moved = {k: found[name].profit[k] - found["none"].profit[k] for k in ("mix", "price")}
        moved["risk"] = found[name].profit["risk"] - found["none"].profit["risk"]
        assert moved[name] < -0.003 and (name == "mix" or min(moved, key=moved.get) == name)


def test_the_intervals_of_mix_and_price_match_their_spread_over_unchanged_books():
    def simple(seed):
        loans = book(seed, 1500)
        loans["rate"] = np.random.default_rng(seed).uniform(0.1, 0.3, len(loans))
        return loaded(loans, contract_rate="rate", rate_unit="fraction")

    rule = Rule(score=Scale("score", "safer", None), common=Cut(2))
    found = [
        _compared(simple(seed), saved_policy(simple(100 + seed), rule), None, [])._changes
        for seed in range(30)
    ]
    for name in ("mix", "risk", "price"):
        errors = [one[name].value / ((one[name].high - one[name].value) / 1.96) for one in found]
        assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(1, abs=0.3)


def test_unchanged_counts_seldom_raise_an_alarm_and_the_intervals_cover():
    rng, chances = np.random.default_rng(0), expit(np.linspace(-1.5, -4, 8))
    alarms = covered = 0
    for _ in range(400):
        old, new = (rng.multinomial(size, [1 / 8] * 8) for size in (3000, 2000))
        forecast = rng.binomial(old, chances) / old
        variance = new**2 * forecast * (1 - forecast) / old
        defaults = Defaults(new, rng.binomial(new, chances), new * forecast, variance, old)
        risk, ranking = defaults.risk(), defaults.ranking()
        alarms += risk.shifted or ranking.shifted or stability_test(old, new).shifted
        covered += np.array([one.multiple.low < 1 < one.multiple.high for one in (risk, ranking)])
    assert 0 < alarms <= 40 and (abs(covered / 400 - 0.95) < 0.035).all()


def reviewed(folder, new, *, edit=lambda policy: policy, saved_with=None, **settings):
    """A finished book, with a policy saved on its first year."""
    first = sw.load_portfolio(as_seen(CASE, OLD, later=40), **SETTINGS | (saved_with or {}))
    policy = edit(saved_policy(first))
    (folder / "policy.yml").write_text(as_yaml(policy))
    book = as_seen(CASE, pd.concat([OLD, new.assign(start=new.start + 12)]), later=40)
    settings |= {"policy": str(folder / "policy.yml")}
    return policy, sw.review_policy(sw.load_portfolio(book, **SETTINGS | settings))


def test_a_rise_in_risk_tightens_the_cut_off_and_the_figures_are_the_loans_own(tmp_path):
    new = lives(replace(CASE, risk=-0.3), 4000, seed=3)
    policy, review = reviewed(tmp_path, new)
    old, accepted = (one[one.score >= policy.rule.cutoff] for one in (OLD, new))
    assert (review.verdict, review._move.tighter, review.loans) == ("move", True, len(accepted))
    dropped = accepted[accepted.score < review._move.cutoff].profit.sum()
    assert review._move.gain.value == pytest.approx(-dropped / new.amount.sum(), abs=5e-4)
    profit = review.profit
    for name, loans in (("forecast", old), ("actual", accepted)):
        assert profit[name] == pytest.approx(loans.profit.sum() / loans.amount.sum(), abs=5e-4)
    assert profit["mix"] + profit["risk"] + profit["price"] == pytest.approx(profit["change"])
    assert review.approval_rate["actual"] == len(accepted) / len(new)
    assert review.months["actual"].iloc[-1] == pytest.approx(accepted.bad.mean())
    assert review.risk.value == pytest.approx(accepted.bad.mean() / old.bad.mean(), rel=0.05)


def test_a_broken_limit_moves_the_cut_off_though_that_costs_money(tmp_path):
    new = lives(replace(CASE, risk=-1.0), 4000, seed=3)
    move = reviewed(tmp_path, new, saved_with={"max_bad_rate": 0.12})[1]._move
    assert move.limits_missed == ("max_bad_rate",) and move.tighter and move.gain.value < 0


@pytest.mark.parametrize(("later", "verdict"), [(8, "keep"), (40, "rebuild")])
def test_a_score_that_only_sets_prices_is_rebuilt_once_the_whole_file_shows_decay(later, verdict):
    # Every score pays at these rates, and those of the last six months rank half as well.
    case = replace(CASE, months=36, terms=(24,), rate=0.9, risk=-2)
    loans = lives(case, 15_000, seed=4)
    loans = pd.concat([loans[loans.start < 30], blurred(loans[loans.start >= 30], 0)])
    book = sw.load_portfolio(
        as_seen(case, loans, later), **SETTINGS, test_from=str((FIRST + 30).astype("datetime64[D]"))
    )
    review = sw.review_policy(book)
    assert "ranking" in review.shifts and sw.rebuild_cycle(book).status == "no_worth"
    assert (review.verdict, sw.monitor(book).decays) == (verdict, verdict == "rebuild")


def test_an_edited_cut_off_is_no_shift_in_mix(tmp_path):
    def tightened(policy):
        return replace(policy, rule=replace(policy.rule, cutoff=610))

    review = reviewed(tmp_path, lives(CASE, 4000, seed=3), edit=tightened)[1]
    assert review.shifts == () and "edited" in review.notes[0]
    assert (review.verdict, review._move.tighter) == ("move", False)


def test_after_an_edit_features_are_compared_like_for_like_and_other_loans_are_valued(tmp_path):
    def edited(cutoff):
        def edit(policy):
            return replace(policy, rule=replace(policy.rule, cutoff=cutoff))

        named = {"features": ["rate"]}
        return reviewed(tmp_path, new, edit=edit, saved_with=named, **named)[1]

    new = lives(CASE, 4000, seed=3)
    assert edited(610).stability["column"].tolist() == ["score"]
    loosened = edited(int(new.score.min()))
    others = new[new.score < loosened.bands["riskiest"][0]]
    assert loosened.stability["column"].tolist() == ["score", "rate"]
    share = others.profit.sum() / new.amount.sum()
    assert loosened._uncovered == (len(others), pytest.approx(share, abs=5e-4))


@pytest.mark.parametrize(("risk", "verdict"), [(-3.0, "keep"), (0.5, "move")])
def test_accepted_loans_with_no_score_are_judged_on_their_own_profit(risk, verdict, tmp_path):
    def accepting(policy):
        return replace(policy, rule=replace(policy.rule, no_score="accept"))

    unscored = lives(replace(CASE, risk=risk), 1000, seed=4).assign(score=np.nan)
    new = pd.concat([lives(CASE, 4000, seed=3), unscored])
    review = reviewed(tmp_path, new, edit=accepting)[1]
    assert (review.verdict, review._move, review._no_score.loans) == (verdict, None, 1000)
    share = unscored.profit.sum() / unscored.amount.sum()
    assert review._no_score.profit.value == pytest.approx(share, abs=1e-3)


def test_a_move_goes_further_than_the_whole_file_where_the_later_loans_demand_it(tmp_path):
    new = lives(replace(CASE, rate=0.15), 4000, seed=3)
    move = reviewed(tmp_path, new)[1]._move
    earned = earnings(new)
    assert not move.advised
    assert earned[earned.index >= move.cutoff].iloc[0] > earned.max() - 0.002


def test_with_no_durations_or_dates_outcomes_are_compared_whole(tmp_path):
    bare = dict.fromkeys(("amount", "term", "issued", "months", "repaid", "contract_rate"))
    bare |= {"rate_unit": None, "annual_funding_rate": None, "gain": 0.2, "loss": 0.5}
    review = reviewed(tmp_path, lives(replace(CASE, risk=-0.3), 4000, 3), saved_with=bare, **bare)[
        1
    ]
    assert "risk" in review.shifts and "assumed to be a later one" in review.notes[0]


def test_with_no_saved_policy_the_earlier_loans_choose_what_test_from_would():
    book = as_seen(CASE, pd.concat([OLD, OLD.assign(start=OLD.start + 12)]), later=40)
    review = sw.review_policy(sw.load_portfolio(book, **SETTINGS))
    advice = sw.advise(sw.load_portfolio(book, **SETTINGS, test_from=review.since))
    later = book[pd.to_datetime(book.issued) >= review.since]
    assert len(later) / len(book) == pytest.approx(1 / 3, abs=0.03)
    assert review.loans == (later.score >= advice.policy.cutoff).sum()


def test_too_few_later_loans_are_not_reviewed(tmp_path):
    assert "too few" in reviewed(tmp_path, lives(CASE, 20, seed=3))[1]


@pytest.mark.parametrize(("risk", "verdict"), [(CASE.risk, "keep"), (-1.0, "move")])
def test_limits_that_conflict_move_the_cut_off_only_to_keep_a_cap(risk, verdict, tmp_path):
    limits = {"max_bad_rate": 0.08, "min_volume": 0.95}
    review = reviewed(tmp_path, lives(replace(CASE, risk=risk), 4000, 3), saved_with=limits)[1]
    assert (review.limits_met, review.verdict) == (False, verdict)
