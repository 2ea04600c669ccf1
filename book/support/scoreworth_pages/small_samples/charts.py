"""Charts of scorecards built on few loans. All show gains over random selection, not profits."""

import altair as alt
import numpy as np

from scoreworth.display import theme
from scoreworth.display.parts import Axis, Band, Dots, Line, Part, Rule
from scoreworth.display.plot import plot
from scoreworth.scorecards.learning_curves import FlatMaximum, LearningCurve
from scoreworth.scorecards.optimism import Trial
from scoreworth.wording import basis_points, percent

_GAIN = Axis("Gain over random selection (bp)", ",.0f")
_SIZE = Axis("Loans to build on (log scale)", ",.0f", log=True)
ESTIMATES = {
    "apparent": "Apparent",
    "cross_validation": "Cross-validation",
    "jackknife": "Jackknife",
    "bootstrap": "Bootstrap",
    "held_out": "Held out",
}


def learning(curve: LearningCurve) -> alt.LayerChart:
    """What a lender's own card adds, against the loans that it is built on."""
    sizes, own = curve.sizes, curve.over_random("regression")
    base = 0.0 if curve.generic is None else curve.generic - curve.at_random
    low, high = 1e4 * (base + np.array([gain.interval for gain in curve.gains["regression"]])).T
    parts: list[Part] = [Band("", sizes, low, high), Rule("Random selection", y=0)]
    rival, label, method = "random selection", "Shrinkage", "shrunk"
    if curve.generic is not None:
        rival, label, method = "the generic card", "Shrinkage and prior", "both"
        parts.append(Rule("Generic card", y=1e4 * base, colour=theme.AMBER))
    if first := curve.overtakes():
        verb = "is ahead of" if curve.overtakes(surely=True) == first else "catches up with"
        title = f"By {first:,} loans, the lender's own regression {verb} {rival}"
    else:
        title = f"At {sizes[-1]:,} loans, the lender's own regression is not ahead of {rival}"
    # A band over a single size has no width.
    ends = (None, None) if len(sizes) > 1 else (low, high)
    return plot(
        *parts,
        Line(label, sizes, 1e4 * curve.over_random(method), theme.PURPLE),
        Line("Own regression", sizes, 1e4 * own),
        Dots("", sizes, 1e4 * own, low=ends[0], high=ends[1]),
        x=_SIZE,
        y=_GAIN,
        title=title,
        alt_text=f"Learning curves. The regression card adds {basis_points(own[0])} when built on "
        f"{sizes[0]:,} loans and {basis_points(own[-1])} on {sizes[-1]:,}, against "
        f"{basis_points(base)} for {rival}.",
    )


def estimated(trial: Trial) -> alt.LayerChart:
    """The learning curve by each estimate from the sample itself, and on the loans held out."""
    colours = (theme.BAD, theme.GREEN, theme.PURPLE, theme.AMBER, theme.SCORE)
    gains = {name: np.multiply(1e4, trial.over_random(name)) for name in ESTIMATES}
    bias, steps = trial.marks["apparent"][0].bias, np.arange(len(trial.sizes))
    off = f"{basis_points(abs(bias))} too {'high' if bias >= 0 else 'low'}"
    title = f"On {trial.sizes[0]:,} loans, the apparent profit is {off}"
    return plot(
        *(
            Line(label, steps, gains[name], colour, thin=name not in ("apparent", "held_out"))
            for (name, label), colour in zip(ESTIMATES.items(), colours, strict=True)
        ),
        # The sizes double, so even steps are a log scale that names each of them.
        x=Axis(_SIZE.title, labels=tuple(f"{size:,}" for size in trial.sizes)),
        y=_GAIN,
        title=title,
        alt_text=f"Four estimates of profit, and held-out profit, by size of sample. {title}.",
        height=400,
    )


def flat(found: FlatMaximum) -> alt.LayerChart:
    """What a card adds, against the size of random errors in its points."""
    errors = np.linspace(0, max(found.errors), 41)
    gains = np.subtract(found.profits, found.at_random)
    middle = len(found.errors) // 2 - 1
    title = (
        f"Errors of {percent(found.errors[middle])} in the points take the gain from "
        f"{basis_points(gains[0])} to {basis_points(gains[middle])}"
    )
    return plot(
        Rule("Random selection", y=0),
        Line(
            "Rule of thumb", errors, 1e4 * gains[0] / np.hypot(1, errors), theme.GREY, dashed=True
        ),
        Line("Measured", found.errors, 1e4 * gains),
        Dots("", found.errors, 1e4 * gains),
        x=Axis("Error in the points, as a share of their typical size", ".0%"),
        y=_GAIN,
        title=title,
        alt_text=f"A scorecard's gain against the error added to its points. {title}.",
    )
