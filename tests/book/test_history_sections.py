"""What the chapters portfolio and survival say of a history and an economy."""

import chapters

from scoreworth.cli import main


def test_a_portfolios_own_history_and_economy_are_shown_and_recorded(tmp_path):
    main(["simulate", "-o", str(tmp_path / "book.parquet"), "--loans", "2500", "--history"])
    ranking, survival = (
        chapters.run(name, tmp_path / "book.yml") for name in ("portfolio", "survival")
    )
    # The simulator never cures a loan at 90 days, and its arrears foretell default.
    assert ranking.results["cure_rates"]["90"] == 0 < ranking.results["cure_rates"]["60"]
    assert [row["chosen"] for row in ranking.results["definitions"]] == [False, False, True, False]
    assert min(row["arrears"] for row in survival.results["behavioural_score"]) > 0
    assert 5 < survival.results["economy"]["average"] < 5.5
