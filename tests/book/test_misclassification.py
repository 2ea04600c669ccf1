"""Each verdict of the chapter on misclassification costs and reject inference."""

import loan_books
import numpy as np
import pandas as pd
import pytest
from page_text import shown_by

import scoreworth as sw
from scoreworth_pages import misclassification

TERMS = {"score": "score", "outcome": "bad", "bad": 1, "gain": 0.08, "loss": 0.64}
TERMS |= {"higher_is": "safer"}
GRADES = {1: (160, 240), 2: (1200, 400), 3: (2720, 280), 4: (4920, 80)}


def loans(grades):
    rows = [(s, bad) for s, counts in grades.items() for bad in (0, 1) for _ in range(counts[bad])]
    return pd.DataFrame(rows, columns=["score", "bad"])


def read(section, frame, **settings):
    page = misclassification.open(frame, **TERMS | settings)
    inferred = [sw.infer_rejects(page.portfolio)] if section == "rejects" else []
    return shown_by(getattr(page, section), *inferred)


def test_the_rules_are_costed_as_by_hand():
    # Grade 2 loses 160 in 10,000, and grade 3 earns 38.4.
    text = read("answer", loans(GRADES), current_cutoff=4)
    assert "accepts **score of 3 and above**, and earns 3.81%" in text
    assert "most accurate one gives up 160 bp" in text
    assert "accepts score of 4 and above, gives up 38 bp" in text
    assert "chance" not in text
    text = read("rules", loans(GRADES))
    assert "here η is 1.12" in text and "cost 2.30%" in text and "have earned 1.09%" in text


def test_a_loss_is_called_chance_only_where_its_interval_holds_zero():
    text = read("answer", loans(GRADES | {3: (2680, 320)}), current_cutoff=4)
    assert "and above, gives up 10 bp (95% interval −" in text
    assert "bp), which could be chance." in text


def test_a_rule_that_beats_the_advice_is_said_to_break_the_floor():
    frame = loans(GRADES | {3: (2920, 80)})
    text = read("answer", frame, min_volume=0.9)
    assert "The best policy that meets the volume floor accepts **score of 2" in text
    assert "cut-off breaks the volume floor to earn an extra 160 bp" in text
    assert "beyond today's cut-off" in read("rejects", frame, current_cutoff=2)
    assert "today" not in read("rejects", frame, current_cutoff=1)


def test_a_rule_that_beats_the_advice_names_a_cap_or_else_hindsight():
    text = read("answer", loans(GRADES), max_bad_rate=0.02)
    assert "cut-off breaks the cap on the bad rate to earn an extra 38 bp" in text
    # Score 2 has 290 goods and 110 bads in all, and so loses 47.2 in 1,200.
    text = read("answer", loan_books.turning(), **loan_books.TURNING)
    assert "cut-off earns, with hindsight, an extra 393 bp" in text and "breaks" not in text


def test_on_a_live_book_the_rules_say_which_loans_and_bad_rates_they_use():
    frame = loan_books.book(oldest=40)
    live = loan_books.COLUMNS | {"outcome": "status", "bad": "Default", "good": "Repaid"}
    page = misclassification.open(frame, **TERMS | live, annual_funding_rate=0.04)
    judged = (frame.status != "Current").sum()
    assert f"choose on the {judged} loans that are good or bad" in shown_by(page.answer)
    assert "with whole-life bad rates" in shown_by(page.rules)
    assert "with bad rates over 12 months" in read("rules", loans(GRADES), outcome_months=12)


def test_where_the_score_sets_the_price_no_cut_off_adds_anything():
    frame = loans({1: (900, 100), 2: (950, 50), 3: (980, 20)})
    priced = frame.assign(rate=0.4 - 0.1 * frame.score)
    text = read("answer", priced, contract_rate="rate", annual_funding_rate=0.04)
    assert "**No cut-off on score adds anything**, since it already sets the price" in text
    assert "adds anything**: the best policy accepts everyone" in read("answer", frame, loss=0.3)
    assert "it turns away no goods" in read("rules", frame, loss=0.3)


def test_where_nothing_pays():
    frame = loans({1: (500, 500), 2: (700, 300)})
    text = read("answer", frame)
    assert (
        "**lend to no one**" in text and "means lending to no one, which gives up nothing" in text
    )
    assert "there is no **revenue floor**" in read("variations", frame)


def test_a_limit_on_staff_costs_the_grade_that_it_shuts_out():
    text = read("variations", loans(GRADES))
    assert "of booked loans would cost 38 bp" in text and "same cut-off as everyone else" in text
    # The accepted grades hold 7,640 goods and 360 bads.
    assert "is 3.02% of what an accepted good borrows, and it earns 8.00%" in text


def test_the_rules_chart_says_whether_the_rules_differ():
    assert "moves the profit from 2.21% to 3.81%" in read("rules", loans(GRADES))
    alike = loans({1: (100, 900), 2: (990, 10)})
    assert "Every rule chooses the advised cut-off" in read("rules", alike)


def test_relationship_clients_can_tip_a_grade():
    text = read("variations", loans(GRADES | {3: (2660, 340)}))
    assert "a policy of their own: accept score of 3 and above" in text
    assert "would cost nothing" in text


@pytest.mark.parametrize(
    ("booked", "verdict"),
    [
        ({3: (970, 30), 4: (980, 20)}, "**a case for a trial**"),
        ({3: (900, 100), 4: (980, 20)}, "**no cut-off gains**"),
        ({3: (900, 100), 4: (980, 0)}, "only the bounds are left"),
    ],
)
def test_what_the_rejects_may_be_worth(booked, verdict):
    refused = pd.DataFrame({"score": [2] * 500, "bad": np.nan, "booked": 0})
    text = read("rejects", pd.concat([loans(booked).assign(booked=1), refused]), accepted="booked")
    assert verdict in text and "if all are good. If all are bad, it adds nothing" in text


def test_rejects_that_are_unscored_or_overlap_are_owned_up_to():
    refused = pd.DataFrame({"score": [2] * 300 + [3] * 100 + [np.nan] * 100, "booked": 0})
    booked = loans({3: (900, 100), 4: (980, 20)}).assign(booked=1)
    text = read("rejects", pd.concat([booked, refused]), accepted="booked")
    assert "20% have no score" in text and "overlap on the score" in text
    # The 100 rejects in grade 3 would cost 64 in 2,000 if bad, so that grade's 8 is given up.
    assert "If all are bad, it loses 40 bp" in text


def test_accepted_applicants_with_no_outcome_are_owned_up_to():
    unjudged = pd.DataFrame({"score": [2] * 300 + [3] * 100, "booked": [0] * 300 + [1] * 100})
    frame = pd.concat([loans({3: (900, 100), 4: (980, 20)}).assign(booked=1), unjudged])
    assert "would become loans as often" in read("rejects", frame, accepted="booked")


@pytest.mark.parametrize(
    ("unscored", "reason"), [(0, "marks no applicant as rejected"), (50, "No reject has a score")]
)
def test_rejects_that_cannot_be_placed_leave_only_a_reason(unscored, reason):
    refused = pd.DataFrame({"score": np.full(unscored, np.nan), "booked": 0})
    frame = pd.concat([loans(GRADES).assign(booked=1), refused])
    assert reason in read("rejects", frame, accepted="booked")


def test_an_assumed_population_is_called_an_assumption():
    assert "we assume that these are booked loans" in read("rejects", loans(GRADES))
    assert "cannot justify" not in read("rejects", loans(GRADES), population="applicants")


def test_the_trial_finds_what_the_visible_loans_miss():
    frame = loans(GRADES | {5: (990, 10)})
    text = read("hidden_outcomes", frame, current_cutoff=4)
    assert "keeping to the visible loans gives up 35 bp" in text
    assert "The extrapolation's choice gives up" in text and "With those outcomes hidden" in text
    assert "only the bounds are left" in read("hidden_outcomes", loans(GRADES))
    assert "No cut-off hides enough" in read("hidden_outcomes", frame, smallest_group=6000)


def test_there_is_no_trial_where_only_the_riskiest_grade_has_bads():
    page = misclassification.open(loans({1: (50, 20), 2: (50, 0)}), **TERMS)
    assert "No cut-off hides enough" in shown_by(page.hidden_outcomes)
    page.record_results()
    results = page._record["results"]
    assert results["hidden_outcomes"] is results["advised"]["hidden_outcomes"] is None
