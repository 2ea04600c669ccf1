"""The score table, from which every curve, cut-off and resample is computed."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from operator import neg
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from scoreworth.core.arrays import Floats, amounts, bad_flags, counts_by_score, vector
from scoreworth.errors import InputError, quoted, suggestion

T = TypeVar("T")
Ints = NDArray[np.intp]
Direction = Literal["safer", "riskier"]
Cutoff = float | str | None

# Standard errors to each side of a 95% interval.
Z = 1.96
# The fewest loans behind a published figure, unless the setting smallest_group says otherwise.
SMALLEST_GROUP = 10
# A table with more scores than this is worth the trouble of fewer passes over them.
LONG = 10**6
SUMMED = ("goods", "bads", "good_counts", "bad_counts", "good_squares", "bad_squares")


@dataclass(frozen=True, eq=False, repr=False)
class ScoreTable:
    """The distinct scores from riskiest to safest, with the goods and bads at each.

    Build one with `from_arrays`, `from_counts` or `from_frame`. Its ``n`` scores allow ``n + 1``
    policies: policy ``i`` accepts ``scores[i:]``, so 0 accepts everyone and ``n`` no one.

    Attributes
    ----------
    scores
        The scores in their own units; for grades, their places in `labels`.
    goods, bads
        Summed weights, which are plain counts for an unweighted sample.
    good_counts, bad_counts
        The loans behind those weights.
    good_squares, bad_squares
        Summed squared weights, from which sampling error follows.
    higher_is
        What a higher score, or a later grade, means.
    labels
        The names of the grades from lowest to highest; None for a numeric score.
    bad_rate_known
        Whether the overall bad rate was given, and so has no sampling error.
    """

    scores: Floats
    goods: Floats
    bads: Floats
    good_counts: Floats
    bad_counts: Floats
    good_squares: Floats
    bad_squares: Floats
    higher_is: Direction
    labels: tuple[str, ...] | None = None
    bad_rate_known: bool = False

    @classmethod
    def from_arrays(
        cls,
        score: ArrayLike,
        is_bad: ArrayLike,
        weight: ArrayLike | None = None,
        higher_is: Direction | None = None,
    ) -> ScoreTable:
        """Tabulate loans. `weight` holds sampling weights.

        Left out, `higher_is` is found from the data, with an error if they cannot settle it.

        Examples
        --------
        >>> table = ScoreTable.from_arrays([620, 580, 620], [0, 1, 1], higher_is="safer")
        >>> table.scores, table.goods, table.bads
        (array([580., 620.]), array([0., 1.]), array([1., 1.]))
        """
        values = vector(score, "score")
        bad = bad_flags(is_bad, len(values))
        if weight is not None:
            return cls.from_counts(values, ~bad, bad, weight=weight, higher_is=higher_is)
        distinct, goods, bads = counts_by_score(values, bad)
        return oriented(cls(distinct, goods, bads, goods, bads, goods, bads, "safer"), higher_is)

    @classmethod
    def from_counts(
        cls,
        score: ArrayLike,
        goods: ArrayLike,
        bads: ArrayLike,
        *,
        weight: ArrayLike | None = None,
        higher_is: Direction | None = None,
        labels: Sequence[str] | None = None,
    ) -> ScoreTable:
        """Tabulate counts of loans, in any order. Rows that share a score are added up.

        `weight` is the sampling weight of each loan in a row. With `labels`, `score` holds
        places in that list.

        Examples
        --------
        >>> ScoreTable.from_counts([0, 1], [95, 80], [5, 20], labels=["A", "B"]).cutoff(0)
        'B'
        """
        values = vector(score, "score")
        size = len(values)
        if labels is not None and not np.isin(values, np.arange(len(labels))).all():
            raise InputError(f"With labels, each score must be a place, 0 to {len(labels) - 1}.")
        counts = [amounts(goods, "goods", size), amounts(bads, "bads", size)]
        weights = np.ones(size) if weight is None else amounts(weight, "weight", size)
        used = (counts[0] + counts[1]) * weights > 0
        distinct, places = np.unique(values[used], return_inverse=True)
        sums = [
            np.bincount(places, (count * weights**power)[used], len(distinct)).astype(float)
            for power in (1, 0, 2)
            for count in counts
        ]
        names = None if labels is None else tuple(labels)
        table = cls(distinct, sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], "safer", names)
        return oriented(table, higher_is)

    @classmethod
    def from_frame(cls, frame: Any, *, decimals: int | None = None, **settings: Any) -> ScoreTable:
        """Tabulate a pandas, Polars, DuckDB, Dask or PySpark frame inside its own engine.

        Only the counts come back. Keywords are the manual's settings for scores and outcomes, such
        as ``score``, ``outcome``, ``bad`` and ``weight``. `decimals` first rounds the score, with
        halves going up, which keeps the counts of a continuous score few. Rows that are left out
        are reported in a warning.

        Examples
        --------
        >>> import pandas as pd
        >>> loans = pd.DataFrame({"pd": [0.31, 0.29, 0.04, 0.02] * 50, "y": [1, 0, 0, 0] * 50})
        >>> ScoreTable.from_frame(loans, score="pd", outcome="y", decimals=1).scores
        array([0.3, 0. ])
        """
        # The one step against the library's flow, so that frames are read exactly as files are.
        from scoreworth.reading.frames import table_from

        return table_from(frame, decimals, settings)

    def __len__(self) -> int:
        return len(self.scores)

    def __repr__(self) -> str:
        return f"<ScoreTable: {len(self):,} scores, {self.loans:,} loans, {self.bad_rate:.1%} bad>"

    @cached_property
    def loans(self) -> int:
        """The number of loans, unweighted."""
        return round(float(self.good_counts.sum() + self.bad_counts.sum()))

    @cached_property
    def totals(self) -> tuple[float, float]:
        """All the goods and all the bads, weighted."""
        return float(self.goods.sum()), float(self.bads.sum())

    @property
    def bad_rate(self) -> float:
        """The share of all loans that are bad, weighted."""
        return self.totals[1] / sum(self.totals)

    @property
    def odds(self) -> float:
        """The population odds, or goods for each bad."""
        return self.totals[0] / self.totals[1]

    @cached_property
    def goods_accepted(self) -> Floats:
        """The share of all goods that each policy accepts, falling from 1 to 0."""
        return _tail_shares(self.goods)

    @cached_property
    def bads_accepted(self) -> Floats:
        """The share of all bads that each policy accepts, falling from 1 to 0."""
        return _tail_shares(self.bads)

    @cached_property
    def approval_rates(self) -> Floats:
        """The share of all loans that each policy accepts, falling from 1 to 0."""
        return _tail_shares(self.goods, self.bads)

    @cached_property
    def _outline(self) -> ScoreTable | None:
        some = self.bads > 0
        turns = some.copy()
        turns[1:] |= some[:-1]
        turns[0] = True
        starts = np.flatnonzero(turns)
        return merged(self, starts) if len(starts) < len(self) else None

    @cached_property
    def _kept(self) -> dict[tuple[Any, ...], Any]:
        return {}

    def cutoff(self, index: int) -> Cutoff:
        """The riskiest score that policy `index` accepts, in its own units; None for no one."""
        if index == len(self):
            return None
        score = float(self.scores[index])
        if self.labels is not None:
            return self.labels[int(score)]
        return int(score) if score.is_integer() and abs(score) < 2**53 else score

    def index(self, cutoff: Cutoff) -> int:
        """The policy that accepts `cutoff` and every safer score."""
        if cutoff is None:
            return len(self)
        if self.labels is not None:
            if cutoff not in self.labels:
                hint = suggestion(str(cutoff), self.labels)
                raise InputError(f"The cut-off {quoted(cutoff)} is not one of the grades. {hint}")
            cutoff = self.labels.index(cutoff)
        if isinstance(cutoff, str) or np.isnan(cutoff):
            raise InputError(f"The cut-off {quoted(cutoff)} must be a number, as the scores are.")
        if self.higher_is == "safer":
            return bisect_left(self.scores, cutoff)
        return bisect_left(self.scores, -cutoff, key=neg)

    def with_bad_rate(self, bad_rate: float) -> ScoreTable:
        """The same sample, reweighted to stand for a population with this bad rate."""
        if not 0 < bad_rate < 1:
            raise InputError(f"A population's bad rate must be between 0 and 1, not {bad_rate}.")
        good, bad = (1 - bad_rate) / (1 - self.bad_rate), bad_rate / self.bad_rate
        return replace(
            self,
            goods=self.goods * good,
            bads=self.bads * bad,
            good_squares=self.good_squares * good**2,
            bad_squares=self.bad_squares * bad**2,
            bad_rate_known=True,
        )


def _kept(compute: Callable[[ScoreTable, int], T]) -> Callable[[ScoreTable, int], T]:
    """Keep with a table a small result that takes a pass over all its scores."""

    @wraps(compute)
    def kept(table: ScoreTable, number: int) -> T:
        if (key := (compute.__name__, number)) not in table._kept:
            table._kept[key] = compute(table, number)
        return table._kept[key]

    return kept


@_kept
def accepted_by(table: ScoreTable, index: int) -> tuple[float, float]:
    """The goods and the bads that one policy accepts, weighted."""
    if index == 0:
        return table.totals
    return float(table.goods[index:].sum()), float(table.bads[index:].sum())


@_kept
def blocks(table: ScoreTable, size: int) -> ScoreTable:
    """The table with every `size` scores merged into one."""
    return merged(table, np.arange(0, len(table), size))


def approval_rate(table: ScoreTable, index: int) -> float:
    """One of `table.approval_rates`, without the cost of finding them all."""
    return sum(accepted_by(table, index)) / sum(table.totals)


def band_starts(table: ScoreTable, bands: int, keep: Sequence[int] = ()) -> Ints:
    """Where each of up to `bands` bands of about equal weight starts, never splitting a tie.

    Every policy in `keep` starts a band too, so that merging leaves it exact.
    """
    if len(table) <= bands:
        return np.arange(len(table))
    starts = np.union1d(_even_starts(table, bands), np.asarray(keep, dtype=np.intp))
    return starts[starts < len(table)]


@_kept
def _even_starts(table: ScoreTable, bands: int) -> Ints:
    # A very long table's edges need not be placed to the nearest score.
    step = max(len(table) // (1000 * bands), 1) if len(table) > LONG else 1
    coarse = merged(table, np.arange(0, len(table), step)) if step > 1 else table
    rising = coarse.approval_rates[::-1]
    # The slack stops rounding from moving an edge that falls exactly between two scores.
    starts = len(rising) - np.searchsorted(rising, 1 - np.arange(bands) / bands + 1e-12, "right")
    return step * starts


def merged(table: ScoreTable, starts: Ints) -> ScoreTable:
    """A coarser table whose bands begin at `starts`, each named by its riskiest score."""
    sums = _each_once(table, lambda values: np.add.reduceat(values, starts))
    return replace(table, scores=table.scores[starts], **sums)


def joined(riskier: ScoreTable, safer: ScoreTable) -> ScoreTable:
    """One table of two whose scores do not overlap."""
    names = ("scores", *SUMMED)
    sums: dict[str, Any] = {n: np.append(getattr(riskier, n), getattr(safer, n)) for n in names}
    return replace(safer, **sums)


def same_policy(index: int, of: ScoreTable, to: ScoreTable) -> int:
    """The index in one table of a policy of another, on the same score. Everyone stays everyone."""
    return index and to.index(of.cutoff(index))


def outline(table: ScoreTable) -> ScoreTable:
    """The table with each run of scores that holds no bad merged into one.

    Its ROC curve is the same, and so are its AUC, its KS and its best cut-off on any terms.
    With continuous scores it is several times shorter.
    """
    return table._outline or table


def thinned(table: ScoreTable, keep: Sequence[int] = (), bands: int = 120) -> ScoreTable:
    """A table of a few bands, in which the policies in `keep` are still exact."""
    return merged(table, band_starts(table, bands, keep))


def drawable(
    table: ScoreTable, keep: Sequence[int] = (), *, bands: int = 120, smallest: int = SMALLEST_GROUP
) -> ScoreTable:
    """A table that may be published: `thinned`, and with `smallest` loans or more in each band."""
    counts = table.good_counts + table.bad_counts
    return merged(table, pooled_starts(table, keep, bands, smallest, counts))


def pooled_starts(
    table: ScoreTable, keep: Sequence[int], bands: int, smallest: int, counts: Floats
) -> Ints:
    """`band_starts`, less those that would leave a band with under `smallest` of the `counts`.

    The first of `keep` is the cut-off itself, and always stays. The others are tried next.
    """
    before = np.append(0, np.cumsum(counts))

    def spaced(fixed: Sequence[int], tried: Sequence[int]) -> list[int]:
        edges = sorted({0, len(table), *fixed})
        for start in tried:
            place = max(bisect_left(edges, start), 1)
            gaps = before[start] - before[edges[place - 1]], before[edges[place]] - before[start]
            if min(gaps) >= smallest:
                edges.insert(place, start)
        return edges

    # One grid serves whatever is kept, or two charts together would give away the loans between.
    # The tenths are tried first, since the gains table shows them.
    grid = spaced(
        (), np.append(band_starts(table, min(bands, 10)), band_starts(table, bands)).tolist()
    )
    return np.array(spaced(keep[:1], [*keep[1:], *grid])[:-1], dtype=np.intp)


def places(table: ScoreTable, score: Floats) -> Ints:
    """For each score, the tightest policy of `table` that accepts it."""
    sign = 1 if table.higher_is == "safer" else -1
    return np.maximum(np.searchsorted(sign * table.scores, sign * score, side="right") - 1, 0)


def tail_sums(values: Floats) -> Floats:
    """What each policy accepts: sums from each score to the safest, then 0, on the last axis."""
    sums = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    np.cumsum(values[..., ::-1], axis=-1, out=sums[..., -2::-1])
    return sums


def direction_evidence(table: ScoreTable) -> float:
    """Standard errors by which goods outrank bads, against a score that ranks at random.

    This is the Mann–Whitney statistic with ties, on effective sample sizes. It is negative
    when the table's direction is the wrong way round.
    """
    (goods, bads), curve = table.totals, outline(table)
    # The sum of each score's cubed weight. The outline has every score that holds a bad.
    extra = curve.bads @ (curve.bads**2 + 3 * curve.goods * (curve.goods + curve.bads))
    ties = np.einsum("i,i,i", table.goods, table.goods, table.goods) + extra
    spread = (1 - ties / (goods + bads) ** 3) / 12
    gap = -np.trapezoid(curve.goods_accepted, curve.bads_accepted) - 0.5
    variance = spread * (table.good_squares.sum() / goods**2 + table.bad_squares.sum() / bads**2)
    return float(gap / np.sqrt(variance)) if len(table) > 1 and variance > 0 else 0.0


def oriented(rising: ScoreTable, higher_is: Direction | None) -> ScoreTable:
    """Check a table that is in rising order of score, and put its riskiest score first."""
    for name, total in zip(("good", "bad"), rising.totals, strict=True):
        if not total > 0:
            raise InputError(f"There are no {name} loans. A score is judged on goods and bads.")
    if higher_is is None:
        evidence = direction_evidence(rising)
        if abs(evidence) < Z:
            raise InputError(
                "The data cannot settle whether a higher score is safer or riskier: goods and "
                "bads rank too much alike. Set higher_is (--higher-is) to safer or riskier."
            )
        higher_is = "safer" if evidence > 0 else "riskier"
    if higher_is == "safer":
        return rising
    if higher_is != "riskier":
        raise InputError(f"higher_is must be 'safer' or 'riskier', not {quoted(higher_is)}.")
    return replace(
        rising, higher_is="riskier", scores=rising.scores[::-1], **_each_once(rising, np.flip)
    )


def _tail_shares(*parts: Floats) -> Floats:
    # In place, since a table can have ten million scores.
    sums = np.zeros(len(parts[0]) + 1)
    for part in parts:
        sums[:-1] += part
    np.cumsum(sums[::-1], out=sums[::-1])
    sums /= sums[0]
    return sums


def _each_once(table: ScoreTable, change: Callable[[Floats], Floats]) -> dict[str, Any]:
    """Every sum of a table, changed. An unweighted table shares its arrays, and so do these."""
    arrays = {name: getattr(table, name) for name in SUMMED}
    changed = {key: change(array) for key, array in {id(a): a for a in arrays.values()}.items()}
    return {name: changed[id(array)] for name, array in arrays.items()}
