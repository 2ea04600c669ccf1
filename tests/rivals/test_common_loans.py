from dataclasses import replace

import awkward
import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from scoreworth import load_portfolio
from scoreworth.core.discrimination import auc
from scoreworth.core.held_out import alone, held_out
from scoreworth.ledger.bases import loan_values
from scoreworth.portfolio.tables import safety
from scoreworth.rivals.common_loans import common_loans, ledger_panel, uniform_loans
from scoreworth.rivals.switching import best_switch


def load(frame, **settings):
    return load_portfolio(frame, outcome="bad", bad=1, **settings)


def test_only_loans_with_every_score_are_compared():
    frame = awkward.loans(3000).assign(pd=lambda f: 1 / (1 + np.exp(f.log_odds)))
    frame["w"] = 1 + frame.index % 3
    frame.loc[1000:, "bureau"] = np.nan
    book = load(frame, score=["bureau", "pd"], weight="w")
    switch = best_switch(uniform_loans(book), by_auc=True)
    shared, panel = frame.dropna(), switch.panel
    assert switch.names == ["pd", "bureau"] and panel.loans == 1000
    assert [auc(table) for table in panel.tables] == pytest.approx(
        [roc_auc_score(shared.bad, s, sample_weight=shared.w) for s in (shared.pd, -shared.bureau)]
    )
    assert np.sort(panel.scores[:, 0]) == pytest.approx(np.sort(shared.log_odds))


def test_rejected_applicants_are_left_out(tmp_path):
    book = load_portfolio(awkward.write("rejects", tmp_path))
    assert uniform_loans(book).judged.loans == (awkward.loans(12_000).points >= 590).sum()
    assert common_loans(book).subset is None


def test_scores_that_share_no_loans_fall_back_on_a_degraded_copy():
    frame = awkward.loans(2000)
    frame.loc[:999, "points"] = frame.loc[1000:, "bureau"] = np.nan
    book = load(frame, score=["points", "bureau"])
    assert best_switch(uniform_loans(book)).names == ["points", "its degraded copy"]


def test_four_bads_are_too_few():
    frame = awkward.loans(200).assign(bad=np.arange(200) < 4).astype(float)
    assert uniform_loans(load(frame, score="points", higher_is="safer")) is None


@pytest.fixture(scope="module")
def live():
    portfolio = load_portfolio("instalments")
    ledger, lead = loan_values(portfolio), portfolio.scores[0]
    score = safety(lead, np.ones(len(lead.values), bool))
    return portfolio.economics, ledger, score[ledger.rows], ledger_panel(ledger, [score], seed=0)


def test_a_gain_and_its_interval_are_the_ledgers(live):
    economics, ledger, score, panel = live
    assert ledger.open.any()
    cutoff = np.median(score)
    found, expected = (
        panel.gain(panel.scores[:, 0] >= cutoff, 0.0, economics),
        ledger.gain(score >= cutoff),
    )
    assert found.value == pytest.approx(expected.value)
    # The panel allows for one more bad loan.
    assert 1 < (found.high - found.low) / (expected.high - expected.low) < 1.01


def test_the_loans_to_fit_on_keep_their_money_and_their_expected_defaults(live):
    economics, ledger, _, panel = live
    fitted, mass = panel.sample(), ledger.count * ledger.weight
    assert fitted.mass @ fitted.bad == pytest.approx(mass @ ledger.parts["default"] / mass.sum())
    assert fitted.money @ fitted.payoffs(economics) == pytest.approx(ledger.gain(1.0).value)


def test_each_fold_gets_the_cutoff_that_earns_the_others_most_money(live):
    economics, _, _, panel = live
    score, rest = panel.scores[:, 0], panel.fold != 0
    earned = panel.count * panel.weight * panel.own.amount * panel.own.payoff * rest
    best = max(np.unique(score[rest]), key=lambda cutoff: earned[score >= cutoff].sum())
    accepted = held_out(panel, alone(0), economics).accepted
    assert (accepted == (score >= best))[~rest].all()


def test_a_forecast_is_not_taken_for_an_observation(live):
    economics, ledger, _, panel = live
    observed = replace(panel.own, variance=0 * panel.own.variance, shifts=0 * panel.own.shifts)
    still_open = panel.own.variance > 0
    honest, naive = (
        p.gain(still_open, 0.0, economics) for p in (panel, replace(panel, own=observed))
    )
    assert honest.value == naive.value
    assert honest.high > naive.high
    assert honest.interval == pytest.approx(ledger.gain(ledger.open).interval, abs=1e-5)
