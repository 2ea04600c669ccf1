"""Each verdict of the chapter frontier, and charts that do not mislead."""

import json

import awkward
import chapters
import loan_books
import pandas as pd
import pytest
from page_text import shown_by

from scoreworth import Economics, ScoreTable, profit_curve, volume_floor
from scoreworth.cutoffs.grid import Grid
from scoreworth_pages import frontier
from scoreworth_pages.frontier.charts import moving_floor, price_of_volume
from scoreworth_pages.frontier.strategy_charts import loss_against_profit

TERMS = Economics(gain=0.08, loss=0.64)
# The chapter's five grades, a hundred times over, and a challenger that knows nothing.
GRADES = pd.DataFrame(
    {"grade": [1, 2, 3, 4, 5] * 2, "other": [1] * 5 + [2] * 5}
    | {"goods": [250, 400, 350, 900, 2450] * 2, "bads": [250, 100, 150, 100, 50] * 2}
)
COUNTS = {"score": "grade", "good_count": "goods", "bad_count": "bads", "gain": 0.08, "loss": 0.64}


def said(section, loans=GRADES, **settings):
    if loans is GRADES:
        settings = COUNTS | settings
    return shown_by(getattr(frontier.open(loans, higher_is="safer", **settings), section))


@pytest.mark.parametrize(
    ("section", "settings", "words"),
    [
        ("answer", {"min_volume": 0.75}, "accept **grade of 3 and above**, which earns 2.08%"),
        ("answer", {"min_volume": 0.75}, "costs 136 bp"),
        ("answer", {"min_volume": 0.75}, "One more point of approval would cost 10 bp"),
        ("answer", {"min_volume": 0.5}, "floor of 50% on approval costs nothing"),
        ("answer", {"min_volume": 0.7, "gain": 0.073}, "by chance a floor could cost up to"),
        ("answer", {}, "a floor of 80% on approval **would cost 136 bp"),
        ("answer", {"gain": 0.9}, "Any floor on approval is free"),
        ("answer", {"min_volume": 1}, "against accepting grade of 4 and above. Computed on"),
        ("answer", {"min_volume": 0.4}, "It approves 70% of booked loans. "),
        ("answer", {"max_bad_rate": 0.03}, "The advice is to accept grade of 5 and above, under"),
        ("floors", {}, "Up to 70% | 4 | 70.0% | 3.44% | 0.0 bp | 0.0 bp"),
        ("floors", {}, "90% | 2 | 90.0% | 1.44% | 200.0 bp | −10.0 bp"),
        ("floors", {}, "Set `min_volume` to an approval rate"),
        ("floors", {"annual_volume": 1e6}, "3.44% | 34,400 a year"),
        ("caps", {"max_bad_rate": 0.01}, "1% | no one"),
        ("caps", {}, "3% | 5 | 50.0% | 3.28% | 16.0 bp | 2.0%"),
        ("caps", {"max_bad_rate": 0.025}, "2.5% | 5 | 50.0%"),
        ("caps", {"gain": 0.001}, "too few bads"),
        ("least_loss", {}, "grade of 5 and above earns it with the least credit loss, 0.64%"),
        ("least_loss", {"min_profit": 0.03}, "The floor on profit is 3.00%."),
        ("least_loss", {"min_profit": 0.03}, "μ = 0.20"),
        ("least_loss", {"min_profit": 0.034}, "No cut-off with less loss"),
        ("least_loss", {"min_profit": 0.05}, "No cut-off earns that much"),
        ("both_floors", {}, "Set `min_volume`"),
        ("both_floors", {"min_volume": 0.6, "min_profit": 0.02}, "The volume floor decides"),
        ("both_floors", {"min_volume": 0.4, "min_profit": 0.034}, "The profit floor decides"),
        ("both_floors", {"min_volume": 0.4, "min_profit": 0.03}, "either floor alone would not"),
        # On this gain the grades from 5 down earn 10.14, 12.82, 12.44 and 12.92 in all.
        (
            "both_floors",
            {"min_volume": 0.75, "min_profit": 0.125, "gain": 0.22},
            "Both floors bind",
        ),
        ("both_floors", {"min_volume": 0.85, "min_profit": 0.02}, "the most is 1.44%"),
        ("moves", {}, "need a challenger"),
        ("moves", {"score": ["grade", "other"]}, "Set `current_cutoff`"),
        ("moves", {"score": ["grade", "other"], "current_cutoff": 4}, "other is worse"),
        ("moves", {"score": ["other", "grade"], "current_cutoff": 2}, "grade is better"),
        ("moves", {"score": ["grade", "other"], "current_cutoff": 1}, "no better and no worse"),
        ("moves", {"score": ["grade", "other"], "current_cutoff": 6}, "nothing to keep"),
    ],
)
def test_the_verdict_follows_the_portfolio(section, settings, words):
    assert words in said(section, **settings)


def test_a_price_on_few_loans_is_not_given():
    loans = awkward.loans(100)
    settings = {"score": "points", "outcome": "bad", "bad": 1, "gain": 0.2, "loss": 0.6}
    assert "Too few loans lie at the floor" in said(
        "answer", loans=loans, min_volume=0.99, **settings
    )
    assert "fewer than 30 loans" in said("floors", loans=loans, min_volume=0.99, **settings)


@pytest.mark.parametrize(("today", "label"), [(4, '"O: today"'), (1, "O: today, beside A, B, C")])
def test_moves_that_all_but_coincide_share_a_label(today, label):
    assert label in said("moves", score=["grade", "other"], current_cutoff=today)


@pytest.mark.parametrize(
    ("settings", "finding"),
    [
        ({"min_volume": 0.75}, "The floor of 75% on approval costs 136 bp."),
        ({}, "An illustrative floor of 80% on approval would cost 136 bp."),
        ({"min_volume": 0.6, "gain": 0.07}, "costs 2 bp, which could be luck."),
    ],
)
def test_the_finding_is_the_cost_of_the_floor(settings, finding):
    page = frontier.open(GRADES, **COUNTS | settings)
    shown_by(page.answer)
    assert finding in chapters.text_of(page._record["finding"])


def test_advice_that_was_chosen_on_earlier_loans_is_not_put_down_to_limits():
    text = said("answer", loans=loan_books.turning(), **loan_books.TURNING)
    assert "The advice is to accept score of 2 and above, as chosen on the earlier loans" in text


def test_caps_name_the_outcome_window():
    text = said("caps", loans=loan_books.turning(), **loan_books.TURNING)
    assert "Bad means default within 12 months" in text


def test_the_moves_cannot_start_from_a_policy_with_a_grid(saved):
    scale = "{column: %s, higher_is: safer}"
    rule = f"score: {scale % 'grade'}, cutoff: 4, second: {scale % 'other'}, grid: [[3, 2], [5, 1]]"
    policy = saved(f"format: 1\nrule: {{{rule}}}", "today.yml")
    assert "today's policy is not one" in said(
        "moves", score=["grade", "other"], policy=str(policy)
    )


def test_where_the_score_sets_the_price_the_cash_overrules_a_uniform_cut_off():
    loans = loan_books.book()
    loans = loans.assign(score=loans.score.clip(600, 720) // 40)
    loans["rate"] = 0.5 - 0.1 * (loans.score - 15)
    columns = {key: name for key, name in loan_books.COLUMNS.items() if key != "repaid"}
    settings = columns | {"score": "score", "outcome": "bad", "bad": 1, "min_volume": 0.9}
    settings |= {"loan_rate": "12%", "funding_rate": "4%", "lgd": "60%"}
    answer = said("answer", loans=loans, **settings)
    assert "costs nothing" in answer and "already sets the price" in answer
    page = frontier.open(loans, higher_is="safer", **settings)
    assert "defaults at any time in its life" in shown_by(page.moves)
    page.record_results()
    results = page._record["results"]
    assert results["advised"]["volume_floor_cost"] == 0 < results["volume_floor_cost"]
    assert results["advised"]["volume_floor"]["approval_rate"] == 1


def test_a_moving_label_has_no_tooltip():
    table = ScoreTable.from_counts(GRADES.grade, GRADES.goods, GRADES.bads)
    spec = moving_floor(Grid(profit_curve(table, TERMS)), 0.8).to_dict()
    tipped = [one["data"]["name"] for one in spec["layer"] if "tooltip" in one["encoding"]]
    columns = {column for name in tipped for column in spec["datasets"][name][0]}
    assert "profit" in columns and not columns & {"words", "end", "slope"}


def test_a_hull_that_one_bad_drags_down_is_clipped_and_names_its_end():
    table = ScoreTable.from_counts(range(101), [0] + [90] * 100, [1] + [12] * 50 + [8] * 50)

    def spec(floor):
        curve = profit_curve(table, TERMS)
        return price_of_volume(Grid(curve, 1), volume_floor(curve, min_volume=floor)).to_dict()

    assert "−64%" in json.dumps(spec(0.9), ensure_ascii=False)
    assert spec(0.9)["layer"][0]["encoding"]["y"]["scale"]["domain"][0] > -0.1
    # A floor that this loan prices must stay in view.
    assert spec(1.0)["layer"][0]["encoding"]["y"]["scale"]["domain"][0] < -0.64


def test_heavy_losers_are_left_off_the_loss_chart_only_with_a_word():
    def title(bads):
        table = ScoreTable.from_counts(range(10), [100 - n for n in bads], bads)
        chart = loss_against_profit(Grid(profit_curve(table, TERMS)), 0.001, None, None)
        return " ".join(chart.to_dict()["title"]["text"])

    # The safest tenth earns 4.4 and the next loses 28, so the curve stops after that one.
    assert title([50] * 9 + [5]).endswith("(shown up to 20% approval)")
    assert "shown" not in title([20] * 3 + [5] * 7)


@pytest.mark.parametrize(
    ("gain", "titles"),
    [
        (0.9, ["a single point", "volume has no price", "both highest"]),
        (0.08, ["starts at 70% approval", "beyond 70% approval", "Past the turning point"]),
        (0.001, ["falls from the origin", "from the start", "Every cut-off adds loss"]),
    ],
)
def test_the_charts_titles_follow_the_best_cutoff(gain, titles):
    for section, title in zip(("floors", "prices", "least_loss"), titles, strict=True):
        assert title in said(section, gain=gain)


@pytest.mark.parametrize(
    ("smallest", "words"), [(10, "on the 300 loans"), (301, "only the leading score")]
)
def test_scores_are_compared_only_on_the_loans_that_have_them_all(smallest, words):
    loans = awkward.loans(600)
    loans["other"] = loans.bureau[:300]
    settings = {
        "score": ["points", "other"],
        "outcome": "bad",
        "bad": 1,
        "smallest_group": smallest,
    }
    assert words in said("moves", loans=loans, **settings)
