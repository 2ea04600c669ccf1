import numpy as np
import pandas as pd
import pytest
from lender import IS_BAD, LOANS, assert_clean, counts, load, read_counts, refused


def labelled(bad, good, name="status"):
    return LOANS[["score"]].assign(**{name: np.where(IS_BAD, bad, good)})


@pytest.mark.parametrize(
    ("bad", "good"),
    [
        *[(1, 0), (1.0, 0.0), (True, False), ("YES", "no"), ("y", "N"), ("TRUE", "false")],
        *[("Bad", "GOOD"), ("CHARGED OFF", "fully paid"), ("Default", "Paid"), ("CHGOFF", "PIF")],
        ("Does not meet the credit policy. Status:Charged Off", "Fully Paid"),
    ],
)
def test_usual_labels_need_no_naming(bad, good, saved):
    assert "bad" in assert_clean(saved(labelled(bad, good))).assumed
    assert_clean(labelled(bad, good))


def test_a_status_that_is_neither_good_nor_bad_is_named():
    frame = labelled("Default", "Paid")
    frame.loc[frame.index[~IS_BAD][:2], "status"] = "Piad"
    readings = load(frame, bad="Default", good="Paid").readings
    assert any(line.endswith("These are neither: 'Piad'.") for line in readings)


def test_one_label_in_several_spellings(saved):
    status = [s.upper() if i % 2 else f" {s} " for i, s in enumerate(LOANS.status)]
    assert_clean(saved(LOANS.assign(status=status)), bad="charged off")


def test_one_and_two_must_be_named():
    refused(labelled(2, 1), "Say which is bad")
    assert_clean(labelled(2, 1), bad=2)
    assert_clean(labelled(2, 1), good="1")


@pytest.mark.parametrize("name", ["is_good", "Repaid", "paidInFull", "no_default", "performing"])
def test_a_name_that_says_one_is_good(name):
    refused(labelled(1, 0, name), "may mean good", outcome=name)


def test_one_as_the_majority():
    refused(labelled(0, 1), "not the rarer value")
    assert_clean(labelled(0, 1), bad=0)


def test_one_class_only():
    refused(LOANS[~IS_BAD], "only 'Fully Paid'")
    refused(LOANS.assign(score=LOANS.score.mask(IS_BAD)), "no loan that has a score .* is bad")


def test_very_few_bads():
    few = pd.concat([LOANS[~IS_BAD], LOANS[IS_BAD][:6]])
    assert any("very few bads: 6" in line for line in load(few, higher_is="safer").warnings)


def test_misnamed_labels():
    refused(LOANS, "Did you mean 'Charged Off'", bad="Charge Of")
    refused(LOANS, "both bad and good", bad="Fully Paid", good="fully paid")


def test_open_loans_are_counted_and_kept_once_bad_and_good_are_named():
    frame = pd.concat([LOANS, LOANS[:12].assign(status="Current"), LOANS[:3].assign(status="Late")])
    refused(frame, r"4 values.*'Current' \(12\).*--bad and --good")
    refused(frame, "--bad and --good", bad="Charged Off")
    portfolio = assert_clean(frame, bad="Charged Off", good="Fully Paid")
    assert portfolio.excluded == {"open loan": 15}
    assert any("overstate the bad rate" in line for line in portfolio.warnings)
    assert portfolio._rows.loans["open"].sum() == 15


def test_a_window_leaves_loans_out_by_age_and_never_by_status():
    months = np.arange(len(LOANS)) % 20
    status = LOANS.status.mask(~IS_BAD & (LOANS.id % 2 == 0), "Current")
    portfolio = load(
        LOANS.assign(status=status, months=months),
        bad="Charged Off",
        good="Fully Paid",
        issued="issued",
        months="months",
        outcome_months=12,
        default_lag=3,
        as_of="2012-06-30",
    )
    # Fifteen months before June 2012 is March 2011.
    old = (LOANS.issued < "2011-04-01").to_numpy()
    assert portfolio.excluded == {"too young for the outcome window": (~old).sum()}
    assert read_counts(portfolio) == counts(LOANS.score[old], (IS_BAD & (months <= 12))[old])


def test_rejected_applicants_have_no_outcome():
    rejects = LOANS[:40].assign(booked="declined", status=None)
    portfolio = assert_clean(
        pd.concat([LOANS.assign(booked="approved"), rejects]), accepted="booked"
    )
    assert portfolio.excluded == {"rejected applicant": 40}
