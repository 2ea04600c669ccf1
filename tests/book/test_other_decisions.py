"""Each verdict of the chapter other-decisions."""

import chapters
import numpy as np
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from scoreworth.display import protocol
from scoreworth_pages import other_decisions

EVEN = {"A": [(100, 100), (900, 20)], "B": [(100, 100), (900, 20)]}


@pytest.fixture(autouse=True)
def _no_pictures(monkeypatch):
    monkeypatch.setenv(protocol.NO_PICTURES, "1")


def said(groups, **settings):
    """All the page's words on groups with these goods and bads at the scores 1 and 2."""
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
        page.answer(), page.sparing(), page.groups(page.outcomes)
        page.equal_opportunity(), page.calibration()
    texts = [text for one in output.outputs for text in one.data.values() if isinstance(text, str)]
    return chapters.text_of("\n".join([*texts, page._record["finding"]]))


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
                "may differ only by luck",
            ],
        ),
        (EVEN | {"B": [(400, 400), (450, 10)]}, {}, ["too far apart", "burden is uneven"]),
        # B's accepted loans earn 100 × 100 and lose 100 × 600.
        (
            EVEN | {"B": [(20, 20), (100, 100)]},
            {},
            [
                "“B” loses $50,000, or 20.8% of its money**.",
                "in “B” than in “A”",
                "lenient",
                "goes bad more often",
                "The group “B” loses $50,000.",
            ],
        ),
        (EVEN | {"B": [(20, 20), (100, 17)]}, {}, ["loses $200", "which could be luck"]),
        (
            {"A": [(500, 500), (9000, 900)], "B": [(200, 2), (900, 1)]},
            {},
            ["stricter", "goes bad less often"],
        ),
        (EVEN, {"loss": 0.11}, ["to accept everyone has no clear cost"]),
        (
            EVEN,
            {"loss": 0.01},
            [
                "no good borrower",
                "not shown to differ",
                "only to illustrate",
                "too few good borrowers",
            ],
        ),
        (
            EVEN | {"B": [(400, 400), (450, 100)]},
            {"loss": 0.01},
            ["burden would be uneven", "“region”, **the same score means more risk in “B”"],
        ),
        # Score 1 earns 200 × 100 and loses 200 × 10, but takes the bad rate from 2% to 11%.
        (
            EVEN,
            {"loss": 0.01, "max_bad_rate": 0.05},
            ["accept everyone has no clear cost. That leaves aside the cap on the bad rate"],
        ),
        (
            EVEN | {None: [(20, 20), (100, 100)], "C": [(20, 20), (100, 20)]},
            {},
            ["group with no name loses $50,000", "(2 groups lose money in all)"],
        ),
        ({f"G{n}": [(10, 10), (90, 2)] for n in range(21)}, {}, ["The 20 largest groups"]),
        (EVEN, {"gain": 0.001}, ["turns away every good borrower"]),
        (EVEN, {}, ["good borrowers** already booked"]),
        (EVEN, {"population": "applicants"}, ["good borrowers** in the file"]),
        (EVEN | {"C": [(10, 10), (30, 1)]}, {}, ["which leaves out 51 loans"]),
        (EVEN, {"gain": None, "loss": None}, ["If the assumptions hold"]),
        (EVEN, {"segment": None}, ["Set `segment`"]),
        (EVEN | {"B": [(10, 10), (30, 1)]}, {}, ["need two groups of 100 loans"]),
    ],
)
def test_the_verdicts_follow_the_groups(groups, settings, verdicts):
    text = said(groups, **settings)
    assert [verdict for verdict in verdicts if verdict not in text] == []
