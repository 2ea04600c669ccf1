"""Every chapter on every awkward portfolio, run in this process to spare starting a kernel."""

import json
import re

import awkward
import chapters
import nbformat
import pytest

from scoreworth.display import protocol
from scoreworth.locations import BOOK
from scoreworth.report import contents

BROKEN = re.compile(r"\b(nan|NaN|inf|None(?! of))\b|np\.(float|int)")


# The page tests build the others whole.
@pytest.fixture(scope="module", params=sorted(set(awkward.MAKERS) - {"hostile", "useless"}))
def portfolio(request, tmp_path_factory):
    return awkward.write(request.param, tmp_path_factory.mktemp("awkward"))


@pytest.mark.parametrize("name", contents.chapters())
def test_a_chapter_runs_and_reads_cleanly(name, portfolio):
    shown, notebook = chapters.run(name, portfolio), nbformat.read(BOOK / f"{name}.ipynb", 4)
    prose, record = re.sub(r"`[^`]*`", "", shown.prose), shown.record
    assert shown.answer
    assert not (found := BROKEN.search(prose)), prose[max(found.start() - 80, 0) : found.end()]
    assert "arrears_score" not in prose and "application_score" not in prose
    assert record["data"] == f"{portfolio.stem}.csv" and json.dumps(record, allow_nan=False)
    results, usual = record["results"], protocol.record_of(notebook)["results"]
    assert results.keys() == usual.keys()
    assert results.get("intervals", {}).keys() == usual.get("intervals", {}).keys() <= usual.keys()
    assert isinstance(results.get("assumed", {}), dict)
    assert not re.search(r'"(\w+_)?(low|high)":|_intervals":', json.dumps(results))
    for key in ("mispricing", "predicted_and_realised"):
        assert all(band["loans"] >= 5 for band in results.get(key) or ())
