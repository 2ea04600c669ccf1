"""An attempt to read single loans back from what the chapters publish on a book of 120."""

import json
from itertools import groupby

import awkward
import chapters
import numpy as np
import pytest
import yaml

from scoreworth.report import contents

SIZE, LONER = 120, "Lone Farmer"
LOANS = awkward.loans(SIZE, odds=3, separation=1.5, seed=1).assign(
    points=lambda f: (600 + 40 * f.log_odds).round(3),
    segment=[LONER, *["north", "south"] * 59, "north"],
)


@pytest.fixture(scope="module")
def described(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    LOANS.to_csv(folder / "loans.csv", index=False)
    named = {"data": "loans.csv", "score": ["points", "bureau"], "outcome": "bad"}
    (folder / "loans.yml").write_text(yaml.safe_dump(named | {"segment": "segment"}))
    return folder / "loans.yml"


def series(shown):
    """Every column of numbers in a chart or a table."""
    for chart in shown.charts:
        for rows in chart["datasets"].values():
            # Lines with different labels may share a data set.
            for _, line in groupby(
                rows, lambda row: [v for v in row.values() if isinstance(v, str)]
            ):
                points = list(line)
                yield from ([point.get(key) for point in points] for key in points[0])
    for table in shown.record["tables"].values():
        yield from zip(*table["rows"], strict=True)


def singled_out(shown):
    """The most loans that one series shows singly: by their scores, or as steps of one loan."""
    most = 0
    for column in series(shown):
        values = np.unique([value for value in column if isinstance(value, float)])
        places = np.flatnonzero(np.isin(np.sort(LOANS.points), values))
        most = max(most, (np.diff(places) == 1).sum())
        # An approval rate runs up to all the loans, and one axis of a ROC curve to all the goods.
        for whole in (SIZE, SIZE - LOANS.bad.sum()):
            counts = values * whole
            if (
                len(values) > 2
                and values.max() == 1
                and np.allclose(counts, counts.round(), atol=1e-3)
            ):
                most = max(most, (np.diff(counts.round()) == 1).sum())
    return most


@pytest.mark.parametrize("name", contents.chapters())
def test_no_loan_can_be_read_back(name, described):
    shown = chapters.run(name, described)
    assert LONER not in shown.prose + json.dumps([shown.record, shown.charts])
    # The cut-off itself stays exact, and may have one loan beyond it.
    assert singled_out(shown) <= 1


def test_the_attempt_succeeds_where_nothing_is_pooled(described):
    shown = chapters.run("decision", described, smallest_group=1)
    assert LONER in shown.prose
    assert singled_out(chapters.run("triangle", described, smallest_group=1)) > 100
