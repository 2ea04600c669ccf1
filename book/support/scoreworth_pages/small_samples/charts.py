"""Charts of scorecards built on few loans."""

import altair as alt
import numpy as np

from scoreworth.display import theme
from scoreworth.display.parts import Axis, Band, Dots, Line, Part, Rule
from scoreworth.display.plot import plot
from scoreworth.scorecards.learning_curves import FlatMaximum, LearningCurve
from scoreworth.scorecards.optimism import Trial
from scoreworth.wording import basis_points, percent

_PROFIT = Axis("Profit per applicant, held out", ".2~%")
_SIZE = Axis("Loans to build on (log scale)", ",.0f", log=True)
ESTIMATES = {
    "apparent": "Apparent",
    "cross_validation": "Cross-validation",
    "jackknife": "Jackknife",
    "bootstrap": "Bootstrap",
    "held_out": "Held out",
}


def learning(curve: LearningCurve) -> alt.LayerChart:
    """Profit against the loans that a lender's own card is built on."""
    sizes, own = curve.sizes, curve.profits["regression"]
    base = curve.at_random if curve.generic is None else curve.generic
    low, high = base + np.array([(gain.low, gain.high) for gain in curve.gains["regression"]]).T
    parts: list[Part] = [Band("", sizes, low, high), Rule("Random selection", y=curve.at_random)]
    if curve.generic is None:
        rival = "random selection"
        parts.append(Line("Shrunken rates", sizes, curve.profits["shrunk"], theme.PURPLE))
    else:
        rival = "the generic card"
        parts.append(Rule("Generic card", y=curve.generic, colour=theme.AMBER))
        parts.append(Line("Shrinkage and prior", sizes, curve.profits["both"], theme.PURPLE))
    if first := curve.overtakes():
        verb = "is ahead of" if curve.overtakes(surely=True) == first else "catches up with"
        title = f"By {first:,} loans, the lender's own regression {verb} {rival}"
    else:
        title = f"At {sizes[-1]:,} loans, the lender's own regression is not ahead of {rival}"
    return plot(
        *parts,
        Line("Own regression", sizes, own),
        # A band over a single size has no width.
        Dots("", sizes, own) if len(sizes) > 1 else Dots("", sizes, own, low=low, high=high),
        x=_SIZE,
        y=_PROFIT,
        title=title,
        alt_text=f"Learning curves. The regression card earns {percent(own[0], 2)} when built on "
        f"{sizes[0]:,} loans and {percent(own[-1], 2)} on {sizes[-1]:,}, against "
        f"{percent(base, 2)} for {rival}.",
    )


def estimated(trial: Trial) -> alt.LayerChart:
    """The learning curve by each estimate from the sample itself, and on the loans held out."""
    colours = (theme.BAD, theme.GREEN, theme.PURPLE, theme.AMBER, theme.SCORE)
    means = {name: [mark.mean for mark in marks] for name, marks in trial.marks.items()}
    bias, steps = trial.marks["apparent"][0].bias, np.arange(len(trial.sizes))
    off = f"{basis_points(abs(bias))} too {'high' if bias >= 0 else 'low'}"
    title = f"On {trial.sizes[0]:,} loans, the apparent profit is {off}"
    return plot(
        *(
            Line(label, steps, means[name], colour, thin=name not in ("apparent", "held_out"))
            for (name, label), colour in zip(ESTIMATES.items(), colours, strict=True)
        ),
        # The sizes double, so even steps are a log scale that names each of them.
        x=Axis(_SIZE.title, labels=tuple(f"{size:,}" for size in trial.sizes)),
        y=Axis("Mean profit per applicant", _PROFIT.format),
        title=title,
        alt_text=f"Four estimates of profit, and held-out profit, by size of sample. {title}.",
        height=400,
    )


def flat(found: FlatMaximum) -> alt.LayerChart:
    """Profit against the size of random errors in a card's points."""
    errors = np.linspace(0, max(found.errors), 41)
    worth = found.profits[0] - found.at_random
    middle = len(found.errors) // 2 - 1
    return plot(
        Rule("Random selection", y=found.at_random),
        Line(
            "Rule of thumb",
            errors,
            found.at_random + worth / np.hypot(1, errors),
            theme.GREY,
            dashed=True,
        ),
        Line("Measured", found.errors, found.profits),
        Dots("", found.errors, found.profits),
        x=Axis("Error in the points, as a share of their typical size", ".0%"),
        y=_PROFIT,
        title=f"Errors of {percent(found.errors[middle])} in the points take profit from "
        f"{percent(found.profits[0], 2)} to {percent(found.profits[middle], 2)}",
        alt_text="Profit against the error added to a scorecard's points. It is "
        f"{percent(found.profits[0], 2)} with none and {percent(found.profits[-1], 2)} with an "
        f"error of {percent(found.errors[-1])}. Random selection earns "
        f"{percent(found.at_random, 2)}.",
    )
