"""What the chapter on pricing says about rates too high to draw, and about a book that loses."""

import pytest

from scoreworth.examples.writing import write_simulation


@pytest.fixture
def read(run_chapter):
    def run(described):
        prose, record = run_chapter("pricing", described)
        return prose, record["results"]

    return run


def test_a_rate_above_the_chart_is_named_and_stays_in_the_table(read, tmp_path):
    (tmp_path / "bands.csv").write_text("band,goods,bads\n1,19,80\n2,900,100\n3,8900,100\n")
    (tmp_path / "bands.yml").write_text(
        "data: bands.csv\nscore: band\ngood_count: goods\nbad_count: bads\n"
        "loan_rate: 12%\nfunding_rate: 4%\nlgd: 60%\n"
    )
    prose, _ = read(tmp_path / "bands.yml")
    # The band gains one loan at the book's bad rate.
    extra = 280 / 10_099
    needed = f"{0.04 + 0.64 * (80 + extra) / (20 - extra):.1%}"
    assert f"leaves out 1 band with 1.0% of the loans, at {needed}." in prose
    assert f"4.7% to {needed}</td>" in prose


def test_a_band_that_loses_money_is_not_called_overpriced(read, tmp_path):
    described = write_simulation(tmp_path / "mine.csv", loans=5000, seed=1)
    with described.open("a", encoding="utf-8") as settings:
        settings.write("acquisition_cost: 20%\n")
    prose, results = read(described)
    assert any(b["verdict"] == "overpriced" and b["margin"] < 0 for b in results["mispricing"])
    assert "above average</td>" in prose and "overpriced" not in prose


def test_a_band_with_no_bads_is_not_priced_with_certainty(read, tmp_path):
    (tmp_path / "bands.csv").write_text("band,goods,bads\n1,800,200\n2,900,100\n3,1000,0\n")
    (tmp_path / "bands.yml").write_text(
        "data: bands.csv\nscore: band\ngood_count: goods\nbad_count: bads\n"
        "loan_rate: 12%\nfunding_rate: 4%\nlgd: 60%\n"
    )
    prose, _ = read(tmp_path / "bands.yml")
    assert "perhaps too low, since it has had no bads" in prose
    assert "4.0% to 4.0%" not in prose and "band of band" not in prose
