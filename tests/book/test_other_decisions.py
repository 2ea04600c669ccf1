"""Each verdict of the chapter other-decisions."""

import chapters
import numpy as np
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from scoreworth_pages import other_decisions

EVEN = {"A": [(100, 100), (900, 20)], "B": [(100, 100), (900, 20)]}


def said(groups, **settings):
    """The page's words on groups with these goods and bads at the scores 1 and 2."""
    rows = [
        (name, score, bad)
        for name, scores in groups.items()
        for score, (goods, bads) in enumerate(scores, 1)
        for bad in np.repeat([0, 1], [goods, bads])
    ]
    loans = pd.DataFrame(rows, columns=["region", "score", "bad"]).assign(amount=1000)
    named = {"score": "score", "higher_is": "safer", "outcome": "bad", "bad": 1, "currency": "$"}
    named |= {"segment": "region", "amount": "amount", "gain": 0.1, "loss": 0.6}
    page = other_decisions.open(loans, **(named | settings))
    InteractiveShell.instance()
    with capture_output() as output:
        page.answer(), page.sparing(), page.groups(page.outcomes), page.burden(), page.calibration()
    return chapters.text_of("\n".join(o.data.get("text/markdown", "") for o in output.outputs))


@pytest.mark.parametrize(
    ("groups", "settings", "verdicts"),
    [
        (
            EVEN,
            {},
            [
                "turns away 10.0% of the good",
                "close enough to be luck",
                "more than luck would explain",
                "No named group",
                "no clear gap",
                "do not show that the score's meaning differs",
            ],
        ),
        (EVEN | {"B": [(400, 400), (450, 10)]}, {}, ["too far apart", "burden is uneven"]),
        # B's accepted loans earn 100 × 100 and lose 100 × 600.
        (
            EVEN | {"B": [(20, 20), (100, 100)]},
            {},
            ["“B” loses $50,000, or 20.8% of its money**.", "in “B” than in “A”", "lenient"],
        ),
        (EVEN | {"B": [(20, 20), (100, 17)]}, {}, ["loses $200", "which could be luck"]),
        ({"A": [(500, 500), (9000, 900)], "B": [(200, 2), (900, 1)]}, {}, ["stricter"]),
        (EVEN, {"loss": 0.11}, ["to accept everyone has no clear cost"]),
        (EVEN, {"loss": 0.01}, ["no good borrower", "not shown to differ", "only to illustrate"]),
        (EVEN, {"gain": 0.001}, ["turns away every good borrower"]),
        (EVEN, {}, ["good borrowers** already booked"]),
        (EVEN, {"population": "applicants"}, ["good borrowers** in the file"]),
        (EVEN | {"C": [(10, 10), (30, 1)]}, {}, ["which leaves out 51 loans"]),
        (EVEN, {"segment": None}, ["Set `segment`"]),
        (EVEN | {"B": [(10, 10), (30, 1)]}, {}, ["need two groups of 100 loans"]),
    ],
)
def test_the_verdicts_follow_the_groups(groups, settings, verdicts):
    text = said(groups, **settings)
    assert [verdict for verdict in verdicts if verdict not in text] == []
