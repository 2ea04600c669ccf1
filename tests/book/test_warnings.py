"""Which chapters repeat the portfolio's warnings."""

import pytest

from scoreworth.examples.writing import write_simulation


@pytest.mark.parametrize(("name", "warned"), [("triangle", True), ("survival", False)])
def test_only_a_chapter_that_uses_the_economics_warns_of_them(run_chapter, tmp_path, name, warned):
    described = write_simulation(tmp_path / "mine.csv", loans=1000, seed=1)
    lines = described.read_text(encoding="utf-8").splitlines(keepends=True)
    kept = [line for line in lines if not line.startswith(("lgd:", "outcome_months:"))]
    described.write_text("".join(kept), encoding="utf-8")
    prose, _ = run_chapter(name, described)
    assert ("assumed economics" in prose, "Horizons may not match" in prose) == (warned, warned)
