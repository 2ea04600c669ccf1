"""Points for each loan from a card that never saw its outcome, and doubts about the features."""

from dataclasses import replace

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.estimate import Unavailable
from scoreworth.core.panel import FOLDS
from scoreworth.core.sampling import fold_of_each
from scoreworth.core.table import Ints
from scoreworth.errors import InputError, quoted
from scoreworth.portfolio.protected import is_protected
from scoreworth.scorecards.card import Recipe, Scorecard
from scoreworth.scorecards.characteristics import judged

# A judgement: even last month's arrears fall short of this on the example `cards`.
_SUSPECT_INFORMATION = 1.0
FEWEST = 20


def out_of_fold(
    recipe: Recipe, features: pd.DataFrame, loans: pd.DataFrame, seed: int
) -> tuple[Scorecard, Ints]:
    """The card of all the judged loans, and each row's points from a card built without it.

    Each fold gets its bins and points from the others. A row with no outcome gets the card's.
    """
    known, bad = judged(loans), (loans["bad"] == 1).to_numpy()
    if min((known & bad).sum(), (known & ~bad).sum()) < FEWEST:
        raise InputError(f"A scorecard needs at least {FEWEST} rows of goods and {FEWEST} of bads.")

    def fitted(rows: Flags) -> Scorecard:
        card = recipe.fit(features[rows], loans[rows])
        if isinstance(card, Unavailable):
            raise InputError(f"There is no usable feature. {card.reason}")
        return card

    card = fitted(known)
    features = features.drop(columns=list(card.left_out))
    special = {name: codes for name, codes in recipe.special.items() if name in features}
    recipe = replace(recipe, special=special)
    points = card.score(features, allow_unseen=True)
    fold = fold_of_each(bad, known.astype(np.intp), FOLDS, np.random.default_rng(seed))
    for number in range(FOLDS):
        held = known & (fold == number)
        points[held] = fitted(known & ~held).score(features[held], allow_unseen=True)
    return card, points


def feature_warnings(card: Scorecard) -> list[str]:
    """The features that were left out, and those that are used but should be checked."""
    said = [
        f"The card does without {quoted(n)}, because {why}." for n, why in card.left_out.items()
    ]
    for name, value in card.information_values.items():
        if value > _SUSPECT_INFORMATION + 4 * _by_chance(card, name):
            said.append(
                f"{quoted(name)} has an information value of {value:.2f}, so high that it may leak "
                "the outcome. Take it out of features unless it was known at the decision."
            )
        if is_protected(name):
            said.append(
                f"By its name, {quoted(name)} may be a protected trait, and the card uses it. Take "
                "it out of features unless the law lets you lend by it."
            )
    return said


def _by_chance(card: Scorecard, name: str) -> float:
    """About the information value that a useless characteristic shows on so many loans."""
    rows = card.points[card.points["characteristic"] == name]
    bads = rows["loans"] @ rows["bad_rate"]
    return float((len(rows) - 1) * (1 / bads + 1 / (rows["loans"].sum() - bads)))
