"""A cut-off for each group of loans, and the held-out test that any richer policy must pass."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.curve import SLACK
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import Cutoff, Floats, Ints, Z, band_starts, tail_sums
from scoreworth.cutoffs.advice import advise, known_loans, later_loans
from scoreworth.cutoffs.groups import GroupName, crossed
from scoreworth.cutoffs.limits import Choice, Limits, Totals, cutoff_totals, loan_totals
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.model import Ledger
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.portfolio.protected import is_protected

FOLDS = 5
# A group with fewer goods or bads than this keeps the common cut-off.
FEWEST = 30
# With this many of the scarcer outcome, a group's own returns count as much as everyone's.
PRIOR = 50
_BANDS = 60
# The solver's tolerances suit numbers of this size, and it stops after this many branches.
_SCALE, _NODES = 1e5, 300


@dataclass(frozen=True, eq=False)
class Sample:
    """The loans that choose a policy, each with its `share`, and their best single cut-off.

    `stressed` is what each would add on other terms, by which the policy is then chosen.
    """

    ledger: Ledger
    share: Floats
    common: int
    stressed: Totals | None = None

    @property
    def totals(self) -> Totals:
        return self.stressed or loan_totals(self.ledger, self.share)

    def cutoff(self, index: int) -> Cutoff:
        return self.ledger._leading[0].cutoff(index)


@dataclass(frozen=True, eq=False)
class HeldOut:
    """A richer policy and one cut-off, on loans that chose neither.

    `gain` is net of `charge`: what going further past a limit would have earned one cut-off too.
    It is `clear` if it beats chance even without the room in a limit that one cut-off leaves
    unused, which any split of the loans could take.
    """

    gain: Estimate
    charge: float
    clear: bool
    single: Totals
    richer: Totals


@dataclass(frozen=True, eq=False)
class GroupCutoffs:
    """The cut-offs of the groups that have enough evidence, and the common one of the others.

    `totals` are those of the loans that chose them.
    """

    own: dict[GroupName, Cutoff]
    common: Cutoff
    totals: Totals

    def indices(self, ledger: Ledger, columns: Sequence[str]) -> Ints:
        """The cut-off that each of a ledger's loans must pass, by its index on the curve."""
        (names, group), table = groups_of(ledger, columns), ledger._leading[0]
        return np.array([table.index(self.own.get(name, self.common)) for name in names])[group]

    def accepts(self, ledger: Ledger, columns: Sequence[str]) -> Flags:
        return ledger._leading[1] >= self.indices(ledger, columns)


def best_combination(totals: Totals, limits: Limits, allowed: Flags) -> Ints | None:
    """One `allowed` option from each row of `totals`, for the most profit within the limits.

    This is a multiple-choice knapsack. Limits that conflict are treated as `Choice` says. None if
    nothing is found within the caps.
    """
    rows = np.arange(len(allowed))

    def taken(options: Ints) -> Totals:
        return totals.each(lambda sums: sums[rows, options].sum())

    free = np.where(allowed, totals.profit, -np.inf).argmax(axis=1)
    if not limits.broken(taken(free)):
        return free
    if (found := _solved(totals.profit, totals, limits, allowed)) is not None:
        return found
    caps = replace(limits, min_volume=None)
    if (most := _solved(totals.approved, totals, caps, allowed)) is None:
        return None
    nearest = replace(limits, min_volume=float(taken(most).approved) - 1e-9)
    found = _solved(totals.profit, totals, nearest, allowed)
    return most if found is None else found


def _solved(worth: Floats, totals: Totals, limits: Limits, allowed: Flags) -> Ints | None:
    # SciPy takes longer to import than the cutoff command usually takes to run.
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import coo_array

    row, option = np.nonzero(allowed)
    ones, offered = np.ones(len(row)), totals.each(lambda sums: sums[allowed])
    constraints = [LinearConstraint(coo_array((ones, (row, np.arange(len(row))))), 1, 1)]
    for name, room in limits.room(offered).items():
        # The floor is on the sum of the rows, and not on each.
        floor = limits.given[name] if name == "min_volume" else 0.0
        constraints.append(LinearConstraint(_SCALE * (room + floor), _SCALE * (floor - SLACK)))
    found = milp(
        -_SCALE * worth[allowed],
        constraints=constraints,
        integrality=ones,
        bounds=Bounds(0, 1),
        # Its presolver can print to the standard output, where the JSON goes.
        options={"mip_rel_gap": 1e-6, "node_limit": _NODES, "presolve": False},
    )
    return None if found.x is None else option[found.x > 0.5]


def group_cutoffs(
    sample: Sample, columns: Sequence[str], limits: Limits, *, shrink: bool = True
) -> GroupCutoffs:
    """The best cut-off for each group, within limits on all the groups together.

    A thin group keeps the common cut-off. With `shrink`, the others' returns in each band of
    scores are drawn towards those of all the loans. The limits apply to the actual counts.
    """
    ledger, (table, place) = sample.ledger, sample.ledger._leading
    names, group = groups_of(ledger, columns)
    # An open loan's forecast knows nothing of its group, so it is no evidence of a difference.
    count, bad = ledger.count * sample.share, ledger.parts["default"].to_numpy() * ~ledger.open
    evidence = np.minimum(*(np.bincount(group, count * n, len(names)) for n in (bad, 1 - bad)))
    enough = (evidence >= FEWEST) & (np.bincount(group, count) >= ledger._portfolio.smallest_group)
    own = np.flatnonzero(enough)
    # The thin groups share the last row.
    row = np.where(enough, np.cumsum(enough) - 1, len(own))[group]
    starts = band_starts(table, _BANDS, [sample.common])
    cell = row * len(starts) + np.searchsorted(starts, place, side="right") - 1
    shape, common = (len(own) + 1, len(starts)), int(np.searchsorted(starts, sample.common))
    cells = sample.totals.each(
        lambda values: np.bincount(cell, values, shape[0] * shape[1]).reshape(shape)
    )
    totals = aim = cells.each(tail_sums)
    if shrink:
        trust = np.append(evidence[own] / (evidence[own] + PRIOR), 1)[:, None]
        usual = cells.lent * cells.profit.sum(axis=0) / cells.lent.sum(axis=0).clip(1e-300)
        aim = replace(totals, profit=tail_sums(trust * cells.profit + (1 - trust) * usual))
    # Of cut-offs that accept the same loans, only the one nearest to the common cut-off is allowed.
    allowed = np.insert(cells.approved > 0, common, True, axis=1)
    allowed[-1] = np.arange(shape[1] + 1) == common
    best = best_combination(aim, limits, allowed)
    best = np.full(shape[0], common) if best is None else best
    cutoffs = [sample.cutoff(int(index)) for index in np.append(starts, len(table))[best]]
    return GroupCutoffs(
        own={names[g]: cutoff for g, cutoff in zip(own, cutoffs, strict=False)},
        common=cutoffs[-1],
        totals=totals.each(lambda sums: sums[np.arange(len(best)), best].sum()),
    )


def groups_of(ledger: Ledger, columns: Sequence[str]) -> tuple[list[GroupName], Ints]:
    """The groups that some columns of `Portfolio.loans` make, and each loan's place among them."""
    if not columns:
        return [()], np.zeros(len(ledger.amount), np.intp)
    loans = ledger._portfolio.loans
    return crossed([pd.Categorical(loans[name])[ledger.rows] for name in columns])


def whole_sample(portfolio: Portfolio) -> Sample:
    """All the loans that may choose a policy, with the advised cut-off."""
    ledger = loan_values(known_loans(portfolio))
    common = ledger._leading[0].index(advise(portfolio).policy.cutoff)
    return Sample(ledger, np.ones(len(ledger.amount)), common)


@once
def splits(portfolio: Portfolio) -> list[tuple[Sample, Floats]]:
    """Samples that choose a policy, each with the share of each loan that then tests it.

    With ``test_from`` there is one. Otherwise each random fifth tests the choice of the rest.
    """
    if portfolio.options.test_from:
        return [(whole_sample(portfolio), later_loans(portfolio).astype(float))]
    return list(_folds(loan_values(portfolio), Limits.of(portfolio), portfolio.seed))


def _folds(ledger: Ledger, limits: Limits, seed: int) -> Iterator[tuple[Sample, Floats]]:
    count, (table, place) = ledger.count.round().astype(np.int64).clip(1), ledger._leading
    in_folds = np.random.default_rng(seed).multinomial(count, np.full(FOLDS, 1 / FOLDS))
    for tested in in_folds.T / count:
        if (tested < 1).any():
            sums = loan_totals(ledger, 1 - tested).each(lambda v: np.bincount(place, v, len(table)))
            yield Sample(ledger, 1 - tested, limits.best(sums.each(tail_sums))), tested


def held_out(portfolio: Portfolio, accepts: Callable[[Sample], Flags]) -> HeldOut:
    """Test a way to choose a policy. `accepts` gives the portfolio's loans that it would accept."""
    ledger, limits, parts = loan_values(portfolio), Limits.of(portfolio), splits(portfolio)
    single, richer = np.zeros((2, len(ledger.amount)))
    for sample, tested in parts:
        single += tested * ledger.accepts(ledger._leading[0].index(sample.cutoff(sample.common)))
        richer += tested * accepts(sample)
    among = tested_loans(portfolio)
    each = loan_totals(ledger, among)
    one, rich = each.each(lambda v: v @ single), each.each(lambda v: v @ richer)
    before, after = limits.room(one), limits.room(rich)
    further = {name: min(float(before[name]), 0) - min(float(after[name]), 0) for name in before}
    nearer = {name: max(float(before[name]), 0) - max(float(after[name]), 0) for name in before}
    prices = _shadow_prices(portfolio, limits) if limits.given else {}
    charge, slack = (
        sum((price * max(used[name], 0) for name, price in prices.items()), 0.0)
        for used in (further, nearer)
    )
    gain = ledger.gain(richer - single, among=among)
    net = Estimate(gain.value - charge, gain.low - charge, gain.high - charge)
    # A lucky group both earns more and takes less room, so the two are priced together.
    room = limits.room(each) | {"min_volume": each.approved}
    worth = (richer - single) * (each.profit + sum(prices[name] * room[name] for name in prices))
    error = Z * float(np.sqrt(worth**2 @ (1 / ledger.count))) if slack else 0.0
    return HeldOut(net, charge, min(net.low, net.value - error) > slack, one, rich)


def tested_loans(portfolio: Portfolio) -> Flags:
    """The ledger's loans on which a richer policy is judged."""
    return np.asarray(sum(tested for _, tested in splits(portfolio))) > 0


def _shadow_prices(portfolio: Portfolio, limits: Limits) -> dict[str, float]:
    """What a unit of room in each limit earns, if single cut-offs may be mixed."""
    from scipy.optimize import linprog

    advice = advise(portfolio)
    points = advice.curve.drawable([advice.policy.index], smallest=1)
    totals = cutoff_totals(portfolio).each(lambda sums: sums[points])
    room = limits.room(totals)
    found = linprog(
        -totals.profit,
        -np.array([*room.values()]),
        np.zeros(len(room)),
        np.ones((1, len(points))),
        [1],
    )
    return (
        dict(zip(room, (-found.ineqlin.marginals).tolist(), strict=True)) if found.success else {}
    )


@dataclass(frozen=True, eq=False)
class ByGroup:
    """Cut-offs that differ by some columns of `Portfolio.loans`, and their held-out test."""

    columns: tuple[str, ...]
    cutoffs: GroupCutoffs
    held_out: HeldOut


def by_group(portfolio: Portfolio, columns: Sequence[str]) -> ByGroup:
    ledger, limits = loan_values(portfolio), Limits.of(portfolio)
    test = held_out(portfolio, lambda s: group_cutoffs(s, columns, limits).accepts(ledger, columns))
    return ByGroup(tuple(columns), group_cutoffs(whole_sample(portfolio), columns, limits), test)


def group_prices(portfolio: Portfolio, columns: Sequence[str]) -> Choice[GroupCutoffs]:
    """What each limit costs when the cut-offs may differ by group."""
    sample, limits = whole_sample(portfolio), Limits.of(portfolio)
    return limits.choose(lambda some: group_cutoffs(sample, columns, some), lambda c: c.totals)


def policy_columns(portfolio: Portfolio) -> tuple[str, ...]:
    return tuple(f"by:{name}" for name in portfolio.options.policy_by)


@once
def advised_groups(portfolio: Portfolio) -> ByGroup | None:
    """The cut-offs by ``policy_by``; None if that is not set."""
    columns = policy_columns(portfolio)
    return by_group(portfolio, columns) if columns else None


def looks_protected(portfolio: Portfolio) -> list[str]:
    """The columns of ``policy_by`` whose names or values suggest a protected characteristic."""
    found = []
    for name in portfolio.options.policy_by:
        values = [str(value).lower() for value in portfolio.loans[f"by:{name}"].cat.categories]
        if set(values) == {"m", "f"} or any(map(is_protected, [name, *values])):
            found.append(name)
    return found
