import pandas as pd
import pytest

from scoreworth import load_portfolio
from scoreworth.pools.terms import missing_for_life, pool_life, pool_terms

LOANS = pd.DataFrame(
    {
        "points": [1, 2, 3, 4],
        "y": [1, 0, 0, 0],
        "months": [2, 1, 2, 2],
        "term": [2, 2, 2, None],
        "rate": "0%",
        "event": ["default", "early", "matured", "matured"],
        "size": [100, 100, 200, 50],
    }
)
LIFE = {"months": "months", "term": "term", "contract_rate": "rate"}
LIFE |= {"event": "event", "prepaid": "early"}


def loaded(frame=LOANS, **settings):
    settings = {"smallest_group": 1} | settings
    return load_portfolio(frame, score="points", higher_is="safer", outcome="y", bad=1, **settings)


def test_what_is_not_given_is_marked_as_assumed():
    assert pool_terms(loaded()).assumed == {"lgd": 0.6, "default_correlation": 0.15}
    given = pool_terms(loaded(lgd=0.3, default_correlation=0))
    assert (given.lgd, given.correlation, given.assumed) == (0.3, 0, {})


@pytest.mark.parametrize(("loss", "lgd"), [(0.7, 0.7), ("120%", 1)])
def test_the_loss_on_a_bad_stands_in_for_the_lgd(loss, lgd):
    assert pool_terms(loaded(gain=0.1, loss=loss)).assumed["lgd"] == lgd


def test_missing_settings_are_named():
    portfolio = loaded(term="term")
    assert (missing_for_life(portfolio), pool_life(portfolio)) == (["months", "contract_rate"], "")


@pytest.mark.parametrize("setting", [{"amount": "size"}, {"weight": "size"}])
def test_amounts_and_weights_reach_the_pool_and_gaps_are_counted(setting):
    life = pool_life(loaded(lgd=0.5, **LIFE | setting))
    assert (life.loans, life.runoff.credit_loss) == (3, pytest.approx(25 / 400))
    assert any("Left out 1 loan with no 'term'" in note for note in life.notes)


@pytest.mark.parametrize(
    ("own", "setting"),
    [("90%", "loan_lgd"), (["90%", None, None, None], "loan_lgd"), ([55, 100, 200, 50], "repaid")],
)
def test_the_lgd_comes_from_the_loans_where_they_show_it(own, setting):
    life = pool_life(loaded(LOANS.assign(own=own), amount="size", **LIFE | {setting: "own"}))
    assert life.runoff.credit_loss == pytest.approx(45 / 400)


def test_the_mean_lgd_stands_in_for_a_loan_that_has_none():
    life = pool_life(loaded(LOANS.assign(own=[None, 0.2, 0.6, None]), **LIFE, loan_lgd="own"))
    assert life.runoff.credit_loss == pytest.approx(0.4 * 0.5 / 3)


def test_terms_that_cannot_be_used_are_explained():
    assert "in days" in pool_life(loaded(LOANS.assign(term=700), **LIFE))
    assert "lacks 'term'" in pool_life(loaded(LOANS.assign(term=0), **LIFE))
