"""Each verdict of the chapters deterioration and rebuild, on banded tables by period."""

import chapters
import loan_books
import numpy as np
import pandas as pd
import pytest
from IPython.utils.capture import capture_output
from scipy.special import expit, ndtr

import scoreworth as sw
from scoreworth.display import protocol
from scoreworth_pages import deterioration, rebuild

SCORES = np.linspace(-2.5, 2.5, 8)
FALLING, STEADY = [1.2, 1.0, 0.8], [1.0, 1.0, 1.0]


def opened(chapter, slopes, *, levels=None, spreads=None, link=expit, more=None, **settings):
    """A page on a year of counts for each slope of log odds against score, and any `more` rows."""
    years = []
    for n, slope in enumerate(slopes):
        loans = np.round(4000 * np.exp(-((SCORES / (spreads[n] if spreads else 1)) ** 2) / 2))
        bads = np.round(loans * link((levels[n] if levels else -2.3) - slope * SCORES))
        columns = {"year": 2018 + n, "band": list("HGFEDCBA"), "b": bads, "g": loans - bads}
        years.append(pd.DataFrame(columns))
    given = {"score": "band", "issued": "year", "good_count": "g", "bad_count": "b"}
    return chapter.open(pd.concat([*years, more]), **given | {"gain": 0.1, "loss": 0.6} | settings)


def told(chapter, slopes, **settings):
    return shown(opened(chapter, slopes, **settings))


def shown(page):
    """All that a page says of the portfolio, with its titles and finding, and its results."""
    with capture_output() as output:
        page.answer()
        if isinstance(page, rebuild.Page):
            for show in (page.worth_by_age, page.timing):
                show(sw.rebuild_cycle(page.portfolio))
        else:
            page.trend(sw.monitor(page.portfolio))
            for show in (page.zone, page.cutoffs, page.strategies, page.cash_by_band):
                show()
    page.record_results()
    said = [one.data.get("text/markdown", "") for one in output.outputs]
    charts = filter(None, (one.data.get(protocol.CHART_TYPE) for one in output.outputs))
    said += [line for chart in charts for line in chart["title"]["text"]]
    return chapters.text_of(" ".join([*said, page._record["finding"]])), page._record["results"]


@pytest.fixture(autouse=True)
def _shell(monkeypatch):
    monkeypatch.setenv(protocol.NO_PICTURES, "1")
    chapters.InteractiveShell.instance()


@pytest.mark.parametrize(
    ("slopes", "settings", "words"),
    [
        (
            FALLING,
            {},
            [
                *("The score is decaying", "losing power", "no verdict", "Keep to [the advice]"),
                *("AUC falls by about", "of AUC a year", "Set `accepted`"),
                "is the same in every period",
            ],
        ),
        (
            STEADY,
            {},
            [
                *("no evidence of decay", "no more than noise", "accept the same loans"),
                *("no fall that chance could not", "decay over 3 periods", "could be chance"),
            ],
        ),
        # A normal curve that widens by 2% has a PSI of 0.001, and by 30% of about 0.1.
        (STEADY, {"spreads": [1, 1, 1.02]}, ["small shift", "and no more than sampling"]),
        (STEADY, {"spreads": [0.7, 0.7, 0.95]}, ["moderate shift", "and more than sampling"]),
        ([1.0], {}, ["cannot be measured", "fewer than two periods", "exactly where (1) says"]),
        ([1.2, 1.0], {}, ["the leads are untested"]),
        ([1.0, 1.4, 1.0], {}, ["not in a steady fall"]),
        (STEADY, {"spreads": [1.4, 1, 0.7]}, ["no clear evidence", "each score may mean", "large"]),
        (
            [0.5] * 3,
            {"levels": [-2.2, -1.4, -0.4], "link": ndtr},
            ["could explain that", "could have tilted the line", "The AUC falls, but there is no"],
        ),
        ([9.0, 99.0], {"levels": [0, 0]}, ["too few periods have a line"]),
        (FALLING, {"spreads": [0.7, 1, 1.6]}, ["so recalibrate"]),
        (
            STEADY,
            {"population": "applicants"},
            ["inside the paradox zone", "taken to stand for all"],
        ),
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
            [
                *("**tighter cut-off**", "latest year alone is **outside**", "favour a tighter"),
                *("is more than chance", "In 2021 it is", "look worse than they are"),
            ],
        ),
        (
            [1.0] * 4,
            {"levels": [-1.2, -1.2, -1.2, -3], "population": "applicants"},
            ["latest year alone is **inside**"],
        ),
        (
            [1.0] * 4,
            {"levels": [-2.3, -2, -2, -2], "gain": 0.9, "loss": 0.1},
            ["changes profit by nothing", "cannot choose between", "twelve months are assumed"],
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
        (
            FALLING,
            {},
            "rebuild",
            [
                *("tends to be overstated", "Rough: booked loans only", "at an assumed cost"),
                *("When new", "as measured", "is **assumed** to cost", "shape fits best"),
                *("Set `annual_volume`", "worth has fallen from", "6.0% a year (assumed)"),
            ],
        ),
        (
            FALLING,
            {
                "levels": [-2.3, -2.3, -1.8],
                "population": "applicants",
                "decay_shape": "exponential",
            },
            "rebuild",
            ["Rough: outcome windows may differ", "at a continuous rate of"],
        ),
        (FALLING, {"annual_volume": 1e8, "currency": "EUR"}, "rebuild", ["to cost EUR"]),
        (
            FALLING,
            {"update_cost_ratio": 0.01},
            "rebuild",
            ["as often as new outcomes allow", "and is **overdue** if"],
        ),
        (
            FALLING,
            {"update_cost_ratio": 0.3},
            "rebuild",
            ["Rebuild about every", "A rebuild costs 30%"],
        ),
        (
            [1.0],
            {"decay_rate": 0.1},
            "rebuild",
            [
                "is used as given",
                "Taken as new",
                "as `decay_rate` assumes, it loses 10% of that each year",
            ],
        ),
        (
            [99.0, 2.0],
            {"levels": [0, 0]},
            "not_measured",
            ["goods and bads overlap", "Fewer than two periods have a line"],
        ),
        ([1.2, 0.8], {}, "rebuild", ["Two periods cannot choose a shape"]),
        (
            FALLING,
            {"decay_shape": "quadratic"},
            "rebuild",
            ["quadratic shape is used", "in its first year, and ever more"],
        ),
        (
            STEADY,
            {},
            "no_decay",
            [
                "no clear decay",
                "finds none that is clear",
                "with no curve fitted",
                "no cycle to cost",
            ],
        ),
        ([1.0], {}, "not_measured", ["needs loans from two or more periods"]),
        (
            FALLING,
            {"gain": 0.9, "loss": 0.1},
            "no_worth",
            [
                "would bring nothing back",
                "decaying, though",
                "no worth to follow",
                "is out of sight. Add",
            ],
        ),
        (STEADY, {"gain": 0.9, "loss": 0.1}, "no_worth", ["Nor do the data show decay"]),
        (FALLING, {"update_cost_ratio": 50, "growth_rate": 0}, "never_pays", ["never pays"]),
    ],
)
def test_a_date_is_given_only_when_one_follows(slopes, settings, status, words):
    said, results = told(rebuild, slopes, **settings)
    assert results["status"] == results["advised"]["status"] == status
    assert [one for one in words if one not in said] == []
    assert (results["optimal_years"] is None) == (status != "rebuild")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (
            {"levels": [-2.8, -2.6, -2.4, -1.8]},
            ["clearly **misses the cap", "Profit alone cannot rank", "the advice misses the cap"],
        ),
        (
            {"population": "applicants"},
            ["Keep to [the advice](decision.ipynb) under the cap", "if a cap allowed it"],
        ),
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
    assert "keeps within the cap on the bad rate" in said and "Each limit is restated" in said
    assert "floor gives way" in told(rebuild, FALLING, **terms, min_volume=0.99)[0]


def test_a_worth_that_may_be_luck_gives_no_date():
    assert "that can be told from luck" in told(rebuild, [0.3], decay_rate=0.1)[0]


def test_a_cutoff_that_pays_only_off_the_line_is_not_called_worthless():
    # At a break-even of 89% only the band I loses money, and no straight line reaches that.
    worst = pd.DataFrame({"year": [2018, 2019, 2020], "band": "I", "b": 39, "g": 1})
    said = told(rebuild, FALLING, more=worst, gain=0.8, loss=0.1)[0]
    assert "pays, but not on the straight line" in said and "No curve of decay fits" in said
    assert "adds anything" not in said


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
        (
            deterioration,
            [
                *("rejects' risk extrapolated", "Open loans are forecast with", "too late"),
                *("On the first assumption", "Net cash crosses zero", "Net cash runs out at"),
            ],
        ),
        (rebuild, ["Worth includes the rejects", "fade for later defaults", "last twelve months"]),
    ],
)
def test_a_live_book_with_rejects_names_its_assumptions(chapter, words):
    said = shown(chapter.open("instalments"))[0]
    assert [one for one in words if one not in said] == []


@pytest.mark.parametrize(
    ("chapter", "words"),
    [
        (deterioration, ["break-even of its own", "show no break-even", "Net cash is positive in"]),
        (rebuild, ["sets the price"]),
    ],
)
def test_a_score_that_sets_the_price_is_judged_there(chapter, words):
    loans = loan_books.book().eval("rate = rate + 0.2 + (660 - score) / 400").drop(columns="repaid")
    columns = {"score": "score", "outcome": "bad", "bad": 1, "contract_rate": "rate"}
    named = {name: name for name in ("amount", "term", "months")}
    said = shown(chapter.open(loans.assign(rate=loans.rate.clip(0.05)), **columns, **named))[0]
    assert [one for one in words if one not in said] == []
