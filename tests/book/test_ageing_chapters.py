"""Each verdict of the chapters deterioration and rebuild, on banded tables by period."""

import chapters
import loan_books
import numpy as np
import pandas as pd
import pytest
from IPython.utils.capture import capture_output
from scipy.special import expit, ndtr

import scoreworth as sw
from scoreworth_pages import deterioration, rebuild

SCORES = np.linspace(-2.5, 2.5, 8)
FALLING, STEADY = [1.2, 1.0, 0.8], [1.0, 1.0, 1.0]


def opened(chapter, slopes, *, levels=None, spreads=None, link=expit, **settings):
    """A page on a year of counts for each slope of log odds against score."""
    years = []
    for n, slope in enumerate(slopes):
        loans = np.round(4000 * np.exp(-((SCORES / (spreads[n] if spreads else 1)) ** 2) / 2))
        bads = np.round(loans * link((levels[n] if levels else -2.3) - slope * SCORES))
        columns = {"year": 2018 + n, "band": list("HGFEDCBA"), "b": bads, "g": loans - bads}
        years.append(pd.DataFrame(columns))
    given = {"score": "band", "issued": "year", "good_count": "g", "bad_count": "b"}
    return chapter.open(pd.concat(years), **given | {"gain": 0.1, "loss": 0.6} | settings)


def told(chapter, slopes, **settings):
    return shown(opened(chapter, slopes, **settings))


def shown(page):
    """All that a page says of the portfolio, and its results."""
    with capture_output() as output:
        page.answer()
        if isinstance(page, rebuild.Page):
            for show in (page.worth_by_age, page.explain, page.timing):
                show(sw.rebuild_cycle(page.portfolio))
        else:
            for show in (page.trend, page.explain):
                show(sw.monitor(page.portfolio))
            for show in (page.zone, page.cutoffs, page.strategies, page.cash_by_band):
                show()
    page.record_results()
    said = " ".join(one.data.get("text/markdown", "") for one in output.outputs)
    return chapters.text_of(said), page._record["results"]


@pytest.fixture(autouse=True, scope="module")
def _shell():
    chapters.InteractiveShell.instance()


@pytest.mark.parametrize(
    ("slopes", "settings", "words"),
    [
        (
            FALLING,
            {},
            ["The score is decaying", "losing power", "no verdict", "Keep to [the advice]"],
        ),
        (STEADY, {}, ["no evidence of decay", "no more than noise", "accept the same loans"]),
        ([1.0], {}, ["cannot be measured", "fewer than two periods", "exactly where (1) says"]),
        ([1.2, 1.0], {}, ["the leads are untested"]),
        ([1.0, 1.4, 1.0], {}, ["not in a steady fall"]),
        (STEADY, {"spreads": [1.4, 1, 0.7]}, ["no clear evidence", "each score may mean", "large"]),
        (
            [0.5] * 3,
            {"levels": [-2.2, -1.4, -0.4], "link": ndtr},
            ["could explain that", "could have tilted the line"],
        ),
        ([9.0, 99.0], {"levels": [0, 0]}, ["too few periods have a line"]),
        (FALLING, {"spreads": [0.7, 1, 1.6]}, ["so recalibrate"]),
        (STEADY, {"population": "applicants"}, ["inside the paradox zone"]),
        (STEADY, {"population_bad_rate": 0.3}, ["outside the paradox zone"]),
        (STEADY, {"population": "applicants", "gain": 0.082}, ["too near the edge"]),
        (STEADY, {"gain": 0.05}, ["probably outside"]),
        (
            [1.0] * 4,
            {"levels": [-3, -1.2, -1.2, -1.2], "population": "applicants"},
            ["would have beaten holding the first one", "would have helped"],
        ),
        (
            [1.0] * 4,
            {"levels": [-3, -3, -3, -1], "population": "applicants"},
            ["**tighter cut-off**", "latest year alone is **outside**"],
        ),
        (
            [1.0] * 4,
            {"levels": [-2.3, -1, -2.3, -3.5]},
            ["**looser cut-off**", "would have done harm", "would have cost money"],
        ),
    ],
)
def test_each_verdict_of_monitoring(slopes, settings, words):
    said, results = told(deterioration, slopes, **settings)
    assert [one for one in words if one not in said] == []
    assert results["paradox_zone"] is results["advised"]["paradox_zone"]


@pytest.mark.parametrize(
    ("slopes", "settings", "status", "words"),
    [
        (FALLING, {}, "rebuild", "tends to be overstated"),
        (FALLING, {"annual_volume": 1e8, "currency": "EUR"}, "rebuild", "to cost EUR"),
        (FALLING, {"update_cost_ratio": 0.01}, "rebuild", "as often as new outcomes allow"),
        (FALLING, {"update_cost_ratio": 0.01}, "rebuild", "and is **overdue** if"),
        (FALLING, {"update_cost_ratio": 0.3}, "rebuild", "Rebuild about every"),
        ([1.0], {"decay_rate": 0.1}, "rebuild", "is used as given"),
        ([99.0, 2.0], {"levels": [0, 0]}, "not_measured", "goods and bads overlap"),
        ([1.2, 0.8], {}, "rebuild", "Two periods cannot choose a shape"),
        (FALLING, {"decay_shape": "quadratic"}, "rebuild", "quadratic shape is used"),
        (STEADY, {}, "no_decay", "no clear decay"),
        ([1.0], {}, "not_measured", "needs loans from two or more periods"),
        (FALLING, {"gain": 0.9, "loss": 0.1}, "no_worth", "would bring nothing back"),
        (FALLING, {"update_cost_ratio": 50, "growth_rate": 0}, "never_pays", "never pays"),
    ],
)
def test_a_date_is_given_only_when_one_follows(slopes, settings, status, words):
    said, results = told(rebuild, slopes, **settings)
    assert results["status"] == results["advised"]["status"] == status and words in said
    assert (results["optimal_years"] is None) == (status != "rebuild")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (
            {"levels": [-2.8, -2.6, -2.4, -1.8]},
            ["clearly **misses the cap", "Profit alone cannot rank"],
        ),
        ({"population": "applicants"}, ["Keep to [the advice]", "if a cap allowed it"]),
        ({"levels": [-2.3] * 3 + [-3]}, ["**looser cut-off**"]),
        ({"min_volume": 0.95}, ["Keep to [the advice](decision.ipynb) for limits that cannot"]),
    ],
)
def test_monitoring_under_a_cap(settings, words):
    # Without the cap, every year would gain by a looser cut-off than the advised one.
    said = told(deterioration, [1.0] * 4, gain=0.3, max_bad_rate=0.075, **settings)[0]
    assert [one for one in words if one not in said] == []


def test_a_cap_gives_worth_to_a_score_that_would_turn_no_one_away():
    terms = {"gain": 0.9, "loss": 0.1, "max_bad_rate": 0.08}
    said, results = told(rebuild, FALLING, **terms)
    assert (results["status"], results["advised"]["status"]) == ("no_worth", "rebuild")
    assert "out of sight" not in said and "floor gives way" not in said
    assert "floor gives way" in told(rebuild, FALLING, **terms, min_volume=0.99)[0]


def test_a_worth_that_may_be_luck_gives_no_date():
    assert "that can be told from luck" in told(rebuild, [0.3], decay_rate=0.1)[0]


def test_booked_loans_hide_no_worth_if_together_they_lose():
    # About 12% are bad, against a break-even of 8%.
    said = told(rebuild, FALLING, gain=0.05)[0]
    assert "**Rebuild " in said and "out of sight" not in said


def test_a_given_decay_overrides_the_measured_one():
    said, results = told(rebuild, FALLING, decay_rate=0.004, decay_shape="quadratic")
    assert results["optimal_years"] == pytest.approx(2.9658, abs=1e-4) and "overrides" in said
    assert "overdue" not in said


def test_a_given_decay_of_no_worth_gives_no_date():
    settings = {"levels": [-1.5, -4, -4], "gain": 0.4, "decay_rate": 0.1}
    assert told(rebuild, STEADY, **settings)[1]["advised"]["status"] == "no_worth"


def test_growth_at_the_cost_of_capital_is_refused():
    with pytest.raises(sw.InputError, match="must be below cost_of_capital"):
        told(rebuild, STEADY, growth_rate=0.05, cost_of_capital=0.05)


@pytest.mark.parametrize(
    ("chapter", "words"),
    [
        (deterioration, ["rejects' risk extrapolated", "Open loans are forecast with", "too late"]),
        (rebuild, ["Worth includes the rejects", "fade for later defaults", "last twelve months"]),
    ],
)
def test_a_live_book_with_rejects_names_its_assumptions(chapter, words):
    said = shown(chapter.open("instalments"))[0]
    assert [one for one in words if one not in said] == []


@pytest.mark.parametrize(
    ("chapter", "words"), [(deterioration, "break-even of its own"), (rebuild, "sets the price")]
)
def test_a_score_that_sets_the_price_is_judged_there(chapter, words):
    loans = loan_books.book().eval("rate = rate + 0.2 + (660 - score) / 400").drop(columns="repaid")
    columns = {"score": "score", "outcome": "bad", "bad": 1, "contract_rate": "rate"}
    named = {name: name for name in ("amount", "term", "months")}
    assert (
        words
        in shown(chapter.open(loans.assign(rate=loans.rate.clip(0.05)), **columns, **named))[0]
    )
