"""Which chapters repeat the portfolio's warnings."""

import chapters
import pytest

from scoreworth.examples.writing import write_simulation


@pytest.mark.parametrize(
    ("name", "basis", "warned"),
    [
        ("triangle", "uniform_terms", True),
        ("triangle", "projected_cash", False),
        ("survival", "uniform_terms", False),
    ],
)
def test_horizons_are_warned_of_only_where_money_rests_on_them(tmp_path, name, basis, warned):
    described = write_simulation(tmp_path / "mine.csv", loans=1000, seed=1)
    lines = described.read_text(encoding="utf-8").splitlines(keepends=True)
    kept = [line for line in lines if not line.startswith(("lgd:", "outcome_months:"))]
    described.write_text("".join(kept), encoding="utf-8")
    assert ("Horizons may not match" in chapters.run(name, described, basis=basis).prose) == warned
