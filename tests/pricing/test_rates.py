"""The rate sheet and the break-even rate, against hand sums, closed forms and the simulator."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from scipy.special import expit
from scipy.stats import binomtest

import scoreworth as sw
from scoreworth.examples.simulation import AS_OF, simulate
from scoreworth.pricing.study import prices

TERMS = {"loan_rate": 0.12, "funding_rate": 0.04, "lgd": 0.6}
LIVE = {name: name for name in ("issued", "months", "term", "amount", "repaid", "event")}
LIVE |= {"score": "application_score", "higher_is": "safer", "contract_rate": "rate"}
LIVE |= {"outcome": "status", "bad": "Default", "good": "Repaid", "prepaid": "prepaid"}
LIVE |= {"as_of": AS_OF, "annual_funding_rate": 0.04}


def graded(goods, bads, **settings):
    frame = pd.DataFrame({"grade": range(1, len(goods) + 1), "goods": goods, "bads": bads})
    columns = {"score": "grade", "good_count": "goods", "bad_count": "bads", "higher_is": "safer"}
    return sw.load_portfolio(frame, **columns | TERMS | settings)


def true_break_even(loans, truth):
    """Funding, plus the interest that the cash lacks, over balances followed month by month."""
    rate, months = truth["offered_rate"].to_numpy(), truth["months"].to_numpy()
    owed, years = loans["amount"].to_numpy(float), 0.0
    payment = owed * rate / 12 / (1 - (1 + rate / 12) ** -loans["term"].to_numpy())
    for month in range(1, 61):
        years = years + owed / 12 * (month <= months)
        owed = owed * (1 + rate / 12) - payment
    cash = truth["repaid"].sum() - loans["amount"].sum()
    return 0.04 + (rate @ years - cash) / years.sum()


def test_the_break_even_rate_gives_steins_revenue_and_his_premium():
    loss = {"lgd": 0.350769, "funding_rate": 0}
    assert sw.break_even_rate(0.02, **loss) == pytest.approx(0.0071586, abs=1e-7)
    raised = sw.break_even_rate(0.02, risk_premium=0.3, **loss)
    assert raised == pytest.approx(0.350769 * 0.03974 / 0.96026, rel=1e-3)


def test_yearly_break_even_rates_on_a_live_book_are_the_simulators():
    made = simulate(30_000, seed=3)
    booked = made.loans["status"].notna()
    loans, truth = made.loans[booked], made.truth[booked]
    portfolio = sw.load_portfolio(loans, **LIVE)
    sheet = sw.rate_sheet(portfolio)
    assert sw.advise(portfolio).projected_share > 0.3 and sheet["loans"].sum() == len(loans)
    ends = [[int(end) for end in band.split(" to ")] for band in sheet["band"]]
    rows = [loans["application_score"].between(end[0], end[-1]) for end in ends]
    true = np.array([true_break_even(loans[some], truth[some]) for some in rows])
    assert true[0] - true[-1] > 0.07
    assert sheet["break_even_rate"].to_numpy() == pytest.approx(true, abs=0.008)
    assert np.mean(sheet["break_even_rate"] - true) == pytest.approx(0, abs=0.003)
    assert ((sheet["low"] < true) & (true < sheet["high"])).all()
    # The sheet starts from the advice: the same loans, and the same profit.
    study = prices(portfolio)
    assert study.market.total(study.today) == pytest.approx(sw.advise(portfolio).profit.value)
    assert sheet["worth_money"].sum() == pytest.approx(
        study.gain(study.best) * loans["amount"].sum()
    )


def test_on_uniform_terms_the_sheet_has_the_closed_forms():
    goods, bads = np.array([120, 272, 492]), np.array([40, 28, 8])
    sheet = sw.rate_sheet(graded(goods, bads), sensitivity=20)
    floors = 0.04 + 0.64 * bads / goods
    assert sheet["break_even_rate"].tolist() == pytest.approx(floors)
    best = np.array(
        [brentq(lambda r, f=f: (r - f) * 20 * expit(20 * (r - 0.12)) - 1, 0, 1) for f in floors]
    )
    assert sheet["best_rate"].tolist() == pytest.approx(best, abs=1e-6)
    # Today the riskiest grade is declined, and half of all offers are taken.
    change = 2 * expit(-20 * (best - 0.12)) * (best - floors) - (0.12 - floors).clip(0)
    assert sheet["worth"].tolist() == pytest.approx(goods * change / 960)
    assert sheet["take_up_assumed"].all() and sheet["worth_money"].isna().all()


def test_the_interval_is_wilsons_so_a_band_with_no_bads_is_not_certain():
    goods, bads = [1000, 1000, 1000], [100, 100, 0]
    sheet = sw.rate_sheet(graded(goods, bads))
    for row, good, bad in zip(sheet.itertuples(), goods, bads, strict=True):
        ends = np.array(binomtest(bad, good + bad).proportion_ci(method="wilson"))
        assert [row.low, row.high] == pytest.approx(0.04 + 0.64 * ends / (1 - ends), rel=1e-4)


def test_with_no_offers_a_book_whose_margins_are_level_keeps_its_rates():
    rows = [(1, 1, 100, 0.19), (1, 0, 640, 0.19), (2, 1, 20, 0.11), (2, 0, 640, 0.11)]
    frame = pd.DataFrame(rows, columns=["grade", "bad", "n", "rate"])
    columns = {"score": "grade", "outcome": "bad", "bad": 1, "contract_rate": "rate"}
    sheet = sw.rate_sheet(
        sw.load_portfolio(frame, weight="n", weight_kind="frequency", **columns | TERMS)
    )
    assert sheet["break_even_rate"].tolist() == pytest.approx([0.14, 0.06])
    assert sheet["best_rate"].tolist() == pytest.approx([0.19, 0.11], abs=1e-6)
    assert set(sheet["verdict"]) == {"in line"}


def test_rates_and_the_cap_over_a_horizon_become_yearly():
    frame = pd.DataFrame({"s": [1] * 100 + [2] * 100, "y": [1] * 5 + [0] * 194 + [1], "t": 6})
    settings = {"score": "s", "outcome": "y", "bad": 1, "term": "t", "higher_is": "safer"}
    sheet = sw.rate_sheet(sw.load_portfolio(frame, rate_cap=0.125, **settings | TERMS))
    assert sheet["current_rate"].tolist() == pytest.approx([0.24, 0.24])
    assert sheet["break_even_rate"][0] == pytest.approx(2 * (0.04 + 0.64 * 5 / 95))
    assert sheet["best_rate"][0] == pytest.approx(0.25)
    assert sheet["at_cap"].tolist() == [True, False]


@pytest.mark.parametrize("seed", range(12))
def test_no_sheet_or_card_declines_what_earns_or_shows_the_end_of_its_search(seed):
    rng = np.random.default_rng(seed)
    loans = rng.integers(3, 300, 12)
    bads = rng.binomial(loans, np.geomspace(0.4, 0.01, 12) * rng.uniform(0.2, 2, 12))
    portfolio = graded(loans - bads, bads)
    study, earning = prices(portfolio), "accepted and current_rate > break_even_rate"
    for slopes in ({}, {"sensitivity": 0.5}, {"sensitivity": 60, "adverse_selection": 12}):
        sheet = sw.rate_sheet(portfolio, **slopes)
        assert sheet["loans"].min() >= 10 and sheet["loans"].sum() == loans.sum()
        assert sheet.query(earning)["best_rate"].notna().all()
        assert slopes.get("adverse_selection") or sheet.query("best_rate < break_even_rate").empty
    assert np.nanmax([study.best, *study.cards]) < study.market.highest
    assert not np.isnan(study.cards)[:, study.sheet.query(earning).index].any()


def test_bad_input_is_refused_by_name():
    portfolio = graded([90, 99], [10, 1])
    with pytest.raises(sw.InputError, match="sensitivity is 0"):
        sw.rate_sheet(portfolio, sensitivity=0)
    with pytest.raises(sw.InputError, match="adverse_selection is -1"):
        sw.rate_sheet(portfolio, adverse_selection=-1)
    with pytest.raises(sw.InputError, match="takes a Portfolio"):
        sw.rate_sheet(portfolio.table)
    with pytest.raises(sw.InputError, match=r"write 60% as 0\.6"):
        sw.break_even_rate(0.1, lgd=60, funding_rate=0.04)
    with pytest.raises(sw.InputError, match="must be finite"):
        sw.break_even_rate(0.1, lgd=0.6, funding_rate=np.nan)
