"""The charts of the chapter scorecard."""

import altair as alt
import numpy as np

from scoreworth.display import theme
from scoreworth.display.bars import bars
from scoreworth.display.parts import APPROVAL, Axis, Line, Rule
from scoreworth.display.plot import plot
from scoreworth.scorecards.card import Scorecard
from scoreworth.scorecards.validation import APPROVAL_RATES, Validation
from scoreworth.wording import basis_points, number, percent, shortened


def evidence(card: Scorecard, name: str) -> alt.LayerChart:
    """The weight of evidence of each attribute of one characteristic."""
    rows = card.points[card.points["characteristic"] == name]
    values = rows["weight_of_evidence"]
    title = (
        f"The weight of evidence of {shortened(name)} runs from {number(values.min())} to "
        f"{number(values.max())}"
    )
    return bars(
        [shortened(label) for label in rows["attribute"]],
        values,
        axis=Axis("Weight of evidence (safer to the right)", ".2f"),
        title=title,
        alt_text=f"A bar for each attribute of the strongest characteristic. {title}.",
        colours=[theme.SCORE if value >= 0 else theme.BAD for value in values],
    )


def gains(study: Validation) -> alt.LayerChart:
    """What each model adds to random selection on the held-out loans, at every approval rate."""
    rates = np.append(0, APPROVAL_RATES)
    title = (
        f"Approving {percent(study.approval_rate)}, the card adds "
        f"{basis_points(study.card.gain.value)} and the challenger "
        f"{basis_points(study.challenger.gain.value)}"
    )
    return plot(
        Rule("", y=0),
        Rule("Compared here", x=study.approval_rate),
        Line("Scorecard", rates, 1e4 * np.append(0, study.card.gains)),
        Line("Challenger", rates, 1e4 * np.append(0, study.challenger.gains), theme.PURPLE),
        x=APPROVAL,
        y=Axis("Gain over random selection (bp)", ",.0f"),
        title=title,
        alt_text=f"Two models' gains on held-out loans, against the approval rate. {title}.",
    )
