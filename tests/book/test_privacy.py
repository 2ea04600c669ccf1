"""An attempt to read single loans back from what the chapters publish on two small books."""

import json
from itertools import groupby

import awkward
import chapters
import numpy as np
import pytest
import yaml

from scoreworth import load_portfolio, profit_curve
from scoreworth.report import contents

LONER = "Lone Farmer"


def scores_alone():
    loans = awkward.loans(120, odds=3, separation=1.5, seed=1)
    settings = {"score": ["points", "bureau"], "outcome": "bad"}
    return loans.assign(points=600 + 40 * loans.log_odds), settings


def with_every_column():
    loans, settings = awkward.every_column(500)
    points = loans.pop("application_score") + np.linspace(0.1, 0.9, len(loans))
    settings |= {"score": ["points", "bureau_score"], "current_cutoff": 600}
    return loans.assign(points=points, bad=loans.status == "Default"), settings


@pytest.fixture(scope="module", params=[scores_alone, with_every_column])
def described(request, tmp_path_factory):
    folder, (loans, settings) = tmp_path_factory.mktemp("small"), request.param()
    loans["segment"] = np.resize(["north", "south"], len(loans))
    loans.loc[loans.bad.idxmax(), "segment"] = LONER
    loans.round({"points": 3}).to_csv(folder / "loans.csv", index=False)
    named = settings | {"data": "loans.csv", "segment": "segment"}
    (folder / "loans.yml").write_text(yaml.safe_dump(named))
    return folder / "loans.yml"


def objects(value):
    """Every list and object in some results, at any depth."""
    if isinstance(value, list | dict):
        yield value
        for member in value.values() if isinstance(value, dict) else value:
            yield from objects(member)


def series(shown):
    """Every column of numbers in a chart, a table or the results."""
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
    for found in objects(shown.results):
        members = found.values() if isinstance(found, dict) else found
        # Each period has loans of its own, so two periods' cut-offs have none between them.
        rows = [row for row in members if isinstance(row, dict) and "period" not in row]
        yield from ([row.get(key) for row in rows] for key in set().union(*rows))


def singled_out(shown, described):
    """The most groups that a series shows: of under ten loans by their scores, or steps of one."""
    portfolio, most = load_portfolio(described), 0
    curve, table = profit_curve(portfolio), portfolio.table
    # An approval rate runs up to all the loans, and a ROC curve to all the goods.
    wholes = {curve.loans, table.good_counts.sum(), sum(table.totals)}
    for column in series(shown):
        values = np.unique([value for value in column if isinstance(value, float)])
        places = np.flatnonzero(np.isin(curve.table.scores, values))
        most = max(most, (np.diff(places) < 10).sum())
        for whole in wholes:
            counts = values * whole
            if (
                len(values) > 2
                and values.max() == 1
                and np.allclose(counts, counts.round(), atol=1e-3)
            ):
                most = max(most, (np.diff(counts.round()) == 1).sum())
    return most


def thin_groups(shown):
    """The results that give a rate or a profit for a band or group of under ten loans."""
    groups = [found for found in objects(shown.results) if isinstance(found, dict)]
    return [
        group
        for group in groups
        if isinstance(group.get("loans"), int | float) and 0 < group["loans"] < 10
        if any(isinstance(value, float) for key, value in group.items() if key != "loans")
    ]


@pytest.mark.parametrize("name", contents.chapters())
def test_no_loan_can_be_read_back(name, described):
    shown = chapters.run(name, described)
    assert LONER not in shown.prose + json.dumps([shown.record, shown.charts])
    assert not thin_groups(shown)
    # The cut-off itself stays exact, and may have a few loans beyond it.
    assert singled_out(shown, described) <= 1


def test_the_attempt_succeeds_where_nothing_is_pooled(described):
    shown = chapters.run("decision", described, smallest_group=1)
    assert LONER in shown.prose and thin_groups(shown)
    assert singled_out(chapters.run("portfolio", described, smallest_group=1), described) > 10
