"""What a scorecard will earn, estimated from the very loans that it was built on."""

from dataclasses import dataclass

import numpy as np

from scoreworth.core.economics import Economics
from scoreworth.core.panel import FOLDS
from scoreworth.errors import InputError
from scoreworth.scorecards.learning_curves import FIRST_SIZE
from scoreworth.scorecards.points import Loans, accepted, regression_card

# The bootstrap's draws, and the groups that the jackknife leaves out of a larger sample.
RESAMPLES, GROUPS = 20, 10
# The samples of each size hold about this many loans between them.
POOLED = 32 * FIRST_SIZE


@dataclass(frozen=True, kw_only=True)
class Accuracy:
    """An estimate of profit over many samples: its mean, mean error and root mean square error."""

    mean: float
    bias: float
    error: float


@dataclass(frozen=True, kw_only=True)
class Trial:
    """The `estimates` at each size of sample, beside "held_out": the profit on the other loans.

    `loans` is how many took part, `at_random` what they earn if accepted at random, and `samples`
    the number of cards behind each size's figures.
    """

    loans: int
    at_random: float
    sizes: tuple[int, ...]
    samples: tuple[int, ...]
    marks: dict[str, tuple[Accuracy, ...]]

    def over_random(self, name: str) -> list[float]:
        """By how much an estimate's mean exceeds accepting at random, at each size."""
        return [mark.mean - self.at_random for mark in self.marks[name]]


def estimates(
    sample: Loans, economics: Economics, approval_rate: float, rng: np.random.Generator
) -> dict[str, float]:
    """Profit per applicant of a regression card and its cut-off, by four methods.

    Every resample gets a card and a cut-off of its own. The jackknife leaves out each loan in
    turn or, beyond 120 loans, each of `GROUPS` groups.
    """
    size = len(sample)
    if size < FOLDS:
        raise InputError(f"Cross-validation needs at least {FOLDS} loans, not {size}.")
    groups = size if size <= FIRST_SIZE else GROUPS
    held, left = (rng.permutation(size) % n == np.arange(n)[:, None] for n in (FOLDS, groups))
    drawn = rng.multinomial(size, np.full(size, 1 / size), RESAMPLES)
    times = np.concatenate([np.ones((1, size)), ~held, ~left, drawn]).astype(float)
    weight, money = times * sample.weight, sample.panel.money
    scores = sample.scores(regression_card(sample, times=times))
    earned = accepted(scores, weight, approval_rate) * sample.panel.payoffs(economics)
    at_home = (earned * times) @ money / (times @ money)
    _, _, left_out, resampled = np.split(at_home - earned @ money, np.cumsum([1, FOLDS, groups]))
    return {
        "apparent": float(at_home[0]),
        "cross_validation": float(((earned[1 : FOLDS + 1] * held) @ money).sum()),
        "jackknife": float(at_home[0] - (groups - 1) * left_out.mean()),
        "bootstrap": float(at_home[0] - resampled.mean()),
    }


def trial(
    loans: Loans, economics: Economics, approval_rate: float, *, size: int, pooled: int = POOLED
) -> Trial:
    """Learning curves by each estimate, from `size` loans and doubling up to half of those used.

    The same `pooled` loans are dealt out into samples of each size, and each card is judged on the
    rest of them. A lucky loan then lifts the estimates and the truth alike. Fewer loans than that
    are dealt several times.
    """
    if not FOLDS <= size < min(len(loans), pooled):
        raise InputError(
            f"size is {size:,}; it must be {FOLDS} or more, and leave loans to test on."
        )
    rng = np.random.default_rng([loans.seed, size])
    loans = loans[loans.drawn(min(pooled, len(loans)), rng)]
    payoffs = loans.panel.payoffs(economics)

    def judged(rows: np.ndarray) -> dict[str, float]:
        sample, inside = loans[rows], np.zeros(len(loans))
        inside[rows] = sample.weight
        taken = accepted(loans.scores(regression_card(sample)), inside, approval_rate)
        truth = float(np.average(taken * payoffs, weights=loans.panel.money * (inside == 0)))
        return estimates(sample, economics, approval_rate, rng) | {"held_out": truth}

    sizes = tuple(size * 2**k for k in range(max((len(loans) // size).bit_length() - 1, 1)))
    samples, marks = [], dict[str, tuple[Accuracy, ...]]()
    for n in sizes:
        hands = len(loans) // n
        deals = (loans.drawn(hands * n, rng) for _ in range(round(pooled / (hands * n))))
        found = [judged(rows) for deal in deals for rows in deal.reshape(hands, n)]
        samples.append(len(found))
        columns = {name: np.array([one[name] for one in found]) for name in found[0]}
        for name, values in columns.items():
            miss = values - columns["held_out"]
            mark = Accuracy(
                mean=float(values.mean()),
                bias=float(miss.mean()),
                error=float(np.sqrt(np.mean(miss**2))),
            )
            marks[name] = (*marks.get(name, ()), mark)
    at_random = float(approval_rate * loans.earnings(economics).sum())
    return Trial(
        loans=len(loans), at_random=at_random, sizes=sizes, samples=tuple(samples), marks=marks
    )
