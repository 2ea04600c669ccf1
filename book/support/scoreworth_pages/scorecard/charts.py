"""The charts of the chapter scorecard."""

import altair as alt
import numpy as np

from scoreworth.display import theme
from scoreworth.display.bars import bars
from scoreworth.display.parts import APPROVAL, ZERO, Axis, Line, Rule
from scoreworth.display.plot import plot
from scoreworth.scorecards.card import Scorecard
from scoreworth.scorecards.validation import Validation
from scoreworth.wording import basis_points, percent, shortened


def strengths(card: Scorecard) -> alt.LayerChart:
    """The information value of each characteristic, strongest first."""
    values = card.information_values
    names = sorted(values, key=values.__getitem__, reverse=True)
    title = f"By itself, the strongest characteristic is {shortened(names[0])}"
    return bars(
        [shortened(name) for name in names],
        [values[name] for name in names],
        axis=Axis("Information value", ".2f"),
        title=title,
        alt_text=f"A bar for the information value of each characteristic. {title}.",
    )


def gains(study: Validation) -> alt.LayerChart:
    """What each model adds to random selection on the held-out loans, at every approval rate."""
    rates = np.append(0, study.rates)
    title = (
        f"Approving {percent(study.approval_rate)}, the card adds "
        f"{basis_points(study.card.gain.value)} and the challenger "
        f"{basis_points(study.challenger.gain.value)}"
    )
    return plot(
        ZERO,
        Rule("Compared here", x=study.approval_rate),
        Line("Scorecard", rates, 1e4 * np.append(0, study.card.gains)),
        Line("Challenger", rates, 1e4 * np.append(0, study.challenger.gains), theme.PURPLE),
        x=APPROVAL,
        y=Axis("Gain over random selection (bp)", ",.0f"),
        title=title,
        alt_text=f"Two models' gains on held-out loans, against the approval rate. {title}.",
    )
