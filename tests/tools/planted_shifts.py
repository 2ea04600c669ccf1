"""How often the review finds a planted shift, and how often it raises a false alarm.

    python tests/tools/planted_shifts.py [BOOKS] [EARLIER LOANS] [LATER LOANS]

Each simulated lender saves a policy after three years of lending, lends under it for a year, and
reviews it six months after that. Every lender is reviewed with nothing changed, and every fifth
with each shift too. The loans come from `live_books`, which shares no code with the library.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from live_books import SETTINGS, Case, as_seen, lives

import scoreworth as sw
from scoreworth.policies.saving import as_yaml, saved_policy

EARLIER = Case(months=36, growth=0.0, terms=(36,), rate=0.16)
SHIFTS = ("none", "mix", "risk", "ranking", "price")


def later_loans(shift, size, seed):
    """A year of loans that differ from the earlier ones in one way."""
    case, rng = replace(EARLIER, months=12), np.random.default_rng([seed, 1])
    if shift == "risk":
        case = replace(case, risk=case.risk + 0.5)
    if shift == "price":
        case = replace(case, rate=case.rate - 0.02)
    loans = lives(case, 3 * size, seed)
    # Choosing loans by their score alone leaves the risk at each score as it was.
    tilt = 0.3 if shift == "mix" else 0.0
    odds = np.exp(-tilt * (loans["score"].to_numpy() - 600) / 40)
    loans = loans.iloc[np.argsort(rng.exponential(size=len(loans)) / odds)[:size]]
    return loans.assign(start=loans["start"] + EARLIER.months)


def blurred(loans, seed):
    """The same loans and the same scores, with half of the scores shuffled among their owners."""
    rng, scores = np.random.default_rng(seed), loans["score"].to_numpy().copy()
    half = np.flatnonzero(rng.random(len(scores)) < 0.5)
    scores[half] = rng.permutation(scores[half])
    return loans.assign(score=scores)


def reviews(seed, shifts=SHIFTS, earlier=12_000, later=6_000):
    """One lender's review under each shift."""
    old = lives(EARLIER, earlier, seed)
    policy = saved_policy(sw.load_portfolio(as_seen(EARLIER, old), **SETTINGS))
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder) / "policy.yml"
        saved.write_text(as_yaml(policy), encoding="utf-8")
        for shift in shifts:
            new = later_loans(shift, later, 10_000 + seed)
            new = new[new["score"] >= policy.rule.cutoff]
            new = blurred(new, seed) if shift == "ranking" else new
            book = as_seen(EARLIER, pd.concat([old, new], ignore_index=True), later=18)
            yield shift, sw.review_policy(sw.load_portfolio(book, **SETTINGS, policy=str(saved)))


def main(books=100, earlier=12_000, later=6_000):
    rows = [
        {"planted": shift, "alarm": bool(review.shifts) or review.verdict != "keep"}
        | {name: name in review.shifts for name in ("mix", "risk", "ranking")}
        | {"that alone": review.shifts == (shift,)}
        | {name: review.verdict == name for name in ("keep", "move", "rebuild")}
        | {f"{name} bp": 1e4 * review.profit[name] for name in ("mix", "risk", "price")}
        | {f"{name} clear": bool(part.sign) for name, part in review._changes.items()}
        for seed in range(books)
        for shift, review in reviews(seed, SHIFTS[:1] if seed % 5 else SHIFTS, earlier, later)
    ]
    print(pd.DataFrame(rows).groupby("planted", sort=False).mean().round(2).to_string())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
