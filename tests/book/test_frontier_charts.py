"""A chart that leaves out part of a curve says so."""

import json

from scoreworth import Economics, ScoreTable
from scoreworth.cutoffs.frontier import volume_floor
from scoreworth_pages.frontier.charts import price_of_volume
from scoreworth_pages.frontier.strategy_charts import loss_against_profit

TERMS = Economics(gain=0.08, loss=0.64)


def test_a_hull_that_one_bad_drags_down_is_clipped_and_names_its_end():
    table = ScoreTable.from_counts(range(101), [0] + [90] * 100, [1] + [12] * 50 + [8] * 50)

    def spec(floor):
        return price_of_volume(table, TERMS, volume_floor(table, TERMS, min_volume=floor)).to_dict()

    assert "−64%" in json.dumps(spec(0.9), ensure_ascii=False)
    assert spec(0.9)["layer"][0]["encoding"]["y"]["scale"]["domain"][0] > -0.1
    # A floor that this loan prices must stay in view.
    assert spec(1.0)["layer"][0]["encoding"]["y"]["scale"]["domain"][0] < -0.64


def test_heavy_losers_are_left_off_the_loss_chart_only_with_a_word():
    def title(bads):
        table = ScoreTable.from_counts(range(10), [100 - n for n in bads], bads)
        return " ".join(loss_against_profit(table, TERMS, 0.001, None).to_dict()["title"]["text"])

    # The safest tenth earns 4.4 and the next loses 28, so the curve stops after that one.
    assert title([50] * 9 + [5]).endswith("(shown up to 20% approval)")
    assert "shown" not in title([20] * 3 + [5] * 7)
