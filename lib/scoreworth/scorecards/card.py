"""An ordinary scorecard: coarse classing, logistic regression, and points."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from scoreworth.core.arrays import amounts, bad_flags
from scoreworth.core.estimate import Unavailable
from scoreworth.core.logistic import fit_logistic
from scoreworth.core.table import SMALLEST_GROUP, Floats, Ints
from scoreworth.errors import InputError, listed, quoted, suggestion
from scoreworth.portfolio.model import Portfolio
from scoreworth.scorecards.binning import SMALLEST, Classing, coarse_classing, objection
from scoreworth.scorecards.characteristics import judged, known_later
from scoreworth.scorecards.shrinkage import GoodRates, evidence_card

# 600 points stand for odds of 50 to 1, and every 20 more double the odds.
_POINTS, _ODDS, _PER_LOG_ODDS = 600, 50, 20 / np.log(2)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Scorecard:
    """Whole points for each attribute. A score of 600 means odds of 50 to 1, and 20 more double it.

    Attributes
    ----------
    points
        A row for each attribute: its ``characteristic``, ``attribute``, ``loans``, ``bad_rate``,
        ``weight_of_evidence`` and ``points``. Zero points are neutral, so on a card with one
        characteristic they are about 28.85 times the weight of evidence. The labels of bins are
        rounded for reading, and `score` uses the exact edges.
    base
        The points that everyone starts with.
    information_values
        How well each characteristic tells goods from bads by itself.
    left_out
        The features that the card does without, each with the reason.
    """

    points: pd.DataFrame
    base: int
    information_values: dict[str, float]
    left_out: dict[str, str]
    _classings: dict[str, Classing]

    def __repr__(self) -> str:
        without = "".join(f"; without {quoted(n)}, as {why}" for n, why in self.left_out.items())
        return f"<Scorecard on {listed(self._classings)}, from a base of {self.base}{without}>"

    def edges(self) -> pd.DataFrame:
        """The exact edges of each row of `points` that is a bin: ``at_least`` and ``under``."""
        parts = []
        for classing in self._classings.values():
            edges = [] if classing.edges is None else classing.edges.tolist()
            ends = pd.DataFrame({"at_least": [np.nan, *edges], "under": [*edges, np.nan]})
            parts.append(ends.reindex(range(len(classing.labels))))
        return pd.concat(parts, ignore_index=True)

    def score(self, features: pd.DataFrame, *, allow_unseen: bool = False) -> Ints:
        """The points of each row, with higher safer.

        An answer that has no attribute, such as a blank in a column that had none, is refused.
        With `allow_unseen`, it gets no points, which is neutral.
        """
        frame, total = features.rename(columns=str), np.full(len(features), self.base)
        for name, classing in self._classings.items():
            column = _column(frame, name, numbers=classing.edges is not None)
            codes = classing.codes(column)
            if (unseen := codes < 0).any() and not allow_unseen:
                value = column[unseen].iloc[0]
                raise InputError(
                    f"The card has no points for {'a blank' if pd.isna(value) else quoted(value)} "
                    f"in {quoted(name)}. Mend it, or pass allow_unseen=True to give it none."
                )
            points = self.points["points"][self.points["characteristic"] == name]
            total += np.append(points, 0)[codes]
        return total


def fit_scorecard(
    source: pd.DataFrame | Portfolio,
    is_bad: ArrayLike | None = None,
    *,
    weight: ArrayLike | None = None,
    bins: int = 5,
    special: Mapping[str, Sequence[float]] | None = None,
) -> Scorecard | Unavailable:
    """Cut each feature into attributes, and give them points by logistic regression.

    Outcomes play no part in the classing. A standard normal prior on each attribute's log odds
    keeps its points finite. A feature that seems to record the outcome is left out.

    Parameters
    ----------
    source
        A column for each feature, of numbers or of labels. A Portfolio gives its ``features``,
        outcomes and weights, and the result is `Unavailable` if it has no usable feature.
    is_bad, weight
        For each row of a frame: 1 for a bad and 0 for a good, and any sampling weight.
    bins
        The most attributes for a number, of about equal size. A label gets up to eight, and blanks
        get one more. None holds fewer than ten loans, or a Portfolio's ``smallest_group``.
    special
        For any feature, the numbers that are codes and no quantities, such as 999 for "never".
        Each gets an attribute of its own or, if it is too rare, joins the commonest.

    Examples
    --------
    >>> homes = pd.DataFrame({"home": ["own"] * 1000 + ["rent"] * 1000})
    >>> card = fit_scorecard(homes, [1] * 100 + [0] * 900 + [1] * 200 + [0] * 800)
    >>> card.points[["attribute", "bad_rate", "points"]]
      attribute  bad_rate  points
    0       own       0.1      13
    1      rent       0.2     -10
    >>> card.score(pd.DataFrame({"home": ["rent", "own"]}))
    array([527, 550])
    """
    if isinstance(source, Portfolio) and is_bad is None and weight is None:
        if source.features.empty:
            return Unavailable("", "features")
        rows = judged(source.loans)
        recipe = Recipe(bins, source.smallest_group, special or {}, known_later(source.options))
        return recipe.fit(source.features[rows], source.loans[rows])
    if not isinstance(source, pd.DataFrame) or is_bad is None:
        raise InputError("Give a Portfolio alone, or a DataFrame of features with is_bad.")
    size = len(source)
    for name, values in (("is_bad", is_bad), ("weight", weight)):
        if values is not None and np.shape(values) != (size,):
            raise InputError(f"{name} needs one value for each of the {size:,} rows of features.")
        if isinstance(values, pd.Series) and not values.index.equals(source.index):
            raise InputError(f"{name} has another index than the features. Align the two first.")
    weights = np.ones(size) if weight is None else amounts(weight, "weight", size)
    bad = bad_flags(is_bad, size).astype(float)
    if not weights.all() or len(np.unique(bad)) < 2:
        raise InputError("A scorecard needs both goods and bads, and weights above 0.")
    loans = pd.DataFrame({"bad": bad, "count": 1.0, "weight": weights})
    card = Recipe(bins, SMALLEST_GROUP, special or {}, {}).fit(source, loans)
    if isinstance(card, Unavailable):
        raise InputError(f"There is no usable feature. {card.reason}".strip())
    return card


@dataclass(frozen=True)
class Recipe:
    """How to build a card. `barred` holds features that it may not use, each with the reason."""

    bins: int
    smallest: int
    special: Mapping[str, Sequence[float]]
    barred: Mapping[str, str]

    def fit(self, features: pd.DataFrame, loans: pd.DataFrame) -> Scorecard | Unavailable:
        """The card for some rows, whose `loans` have ``bad``, ``count`` and ``weight``."""
        bad, count, weight = loans[["bad", "count", "weight"]].to_numpy(float).T
        features, classings, codes, left_out = features.rename(columns=str), {}, [], {}
        for name in self.special:
            _column(features, name, numbers=True)
        for name in features:
            column = _column(features, name)
            classing = _classing(
                column, count, self.bins, self.smallest, self.special.get(name, ())
            )
            why = self.barred.get(name) or objection(
                column, len(classing.labels), bad, count, weight
            )
            if why:
                left_out[name] = why
            else:
                classings[name] = classing
                codes.append(classing.codes(column))
        if not classings:
            reasons = (f"No card uses {quoted(n)}, because {why}." for n, why in left_out.items())
            return Unavailable(" ".join(reasons), "features")
        return _card(classings, codes, bad, count, weight, left_out)


def _card(
    classings: dict[str, Classing],
    codes: list[Ints],
    bad: Floats,
    count: Floats,
    weight: Floats,
    left_out: dict[str, str],
) -> Scorecard:
    sizes = [len(classing.labels) for classing in classings.values()]
    places = (np.column_stack(codes) + np.cumsum(sizes) - sizes).ravel()
    design = csr_array((np.ones(len(places)), places, np.arange(len(bad) + 1) * len(sizes)))
    mass = count * weight / np.average(weight, weights=count)
    model, owner = fit_logistic(design, 1 - bad, mass), np.repeat(np.arange(len(sizes)), sizes)
    goods, bads = (mass * (1 - bad)) @ design, (mass * bad) @ design
    # The fit fixes only the gaps within a characteristic. Zero goes where weights of evidence put
    # it: the factors on the odds average 1 over the bads.
    neutral = np.log(np.bincount(owner, bads / (mass @ bad) * np.exp(model.coef_[0])))
    overall = np.average(1 - bad, weights=mass)
    evidence = evidence_card(GoodRates(goods / (goods + bads), count @ design, overall, owner))
    values = np.bincount(owner, (goods / (mass @ (1 - bad)) - bads / (mass @ bad)) * evidence)
    table = {
        "characteristic": np.repeat(list(classings), sizes),
        "attribute": [label for classing in classings.values() for label in classing.labels],
        "loans": np.rint(count @ design).astype(int),
        "bad_rate": bads / (goods + bads),
        "weight_of_evidence": evidence,
        "points": np.rint(_PER_LOG_ODDS * (model.coef_[0] - neutral[owner])).astype(int),
    }
    return Scorecard(
        points=pd.DataFrame(table),
        base=round(_POINTS + _PER_LOG_ODDS * (model.intercept_[0] + neutral.sum() - np.log(_ODDS))),
        information_values=dict(zip(classings, values.tolist(), strict=True)),
        left_out=left_out,
        _classings=classings,
    )


def _classing(
    column: pd.Series, count: Floats, bins: int, smallest: int, special: Sequence[float]
) -> Classing:
    """Blanks, codes or rare labels that are fewer than `smallest` join the commonest attribute."""
    plain = ~column.isin(special).to_numpy()
    share = max(SMALLEST, (smallest - 0.5) / max(count @ (column.notna().to_numpy() & plain), 1))
    found = coarse_classing(column[plain], count[plain], bins, smallest=share)
    found = _named_by_count(found, column[plain])
    coded = {
        float(code): len(found.labels) + place for place, code in enumerate(sorted({*special}))
    }
    if coded:
        labels = [*found.labels, *(f"(code {code:.15g})" for code in coded)]
        edges = np.empty(0) if found.edges is None else found.edges
        found = replace(found, labels=tuple(labels), edges=edges, special=coded)
    loans = np.bincount(found.codes(column), count, len(found.labels))
    commonest = int(loans.argmax())
    apart = (found.other, found.missing, *coded.values())
    small = [place for place in apart if place >= 0 and loans[place] < smallest]
    joining = [place for place in small if place != commonest]
    kept = [place for place in range(len(loans)) if place not in joining]
    if loans[kept].min() < smallest:
        return Classing(())
    labels = list(found.labels)
    labels[commonest] = " or ".join(labels[place] for place in (commonest, *joining))
    moved = {-1: -1} | dict.fromkeys(joining, kept.index(commonest))
    moved |= {old: new for new, old in enumerate(kept)}
    labelled = tuple(labels[place] for place in kept)
    found = replace(found, special={code: moved[place] for code, place in coded.items()})
    return replace(found, labels=labelled, other=moved[found.other], missing=moved[found.missing])


def _named_by_count(found: Classing, column: pd.Series) -> Classing:
    """Among whole numbers, a bin such as "2 to under 3" is called "2"."""
    if found.edges is None or (column.dropna() % 1).any():
        return found
    labels = list(found.labels)
    for place, (low, high) in enumerate(pairwise([column.min(), *found.edges])):
        if low >= 0 and high == low + 1:
            labels[place] = f"{low:,.0f}"
    return replace(found, labels=tuple(labels))


def _column(frame: pd.DataFrame, name: str, *, numbers: bool | None = None) -> pd.Series:
    """A column as floats or as categories: by its own type, unless `numbers` says which."""
    if name not in frame:
        raise InputError(f"The card needs {quoted(name)}. {suggestion(name, frame.columns)}")
    column = frame[name]
    if isinstance(column, pd.DataFrame):
        raise InputError(f"There are several columns named {quoted(name)}. Keep one.")
    if column.dtype.kind in "mM":
        raise InputError(f"{quoted(name)} holds times. Give a number, such as an age in months.")
    numeric = pd.api.types.infer_dtype(column) in ("integer", "floating", "mixed-integer-float")
    if numbers and not numeric and column.notna().any():
        raise InputError(f"The card reads {quoted(name)} as numbers, but it holds labels.")
    if numeric if numbers is None else numbers:
        return pd.Series(column.to_numpy(float, na_value=np.nan))
    return column.astype("category")
