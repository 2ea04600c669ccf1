"""Small books with known structure, for the tests of limits and richer policies."""

import numpy as np
import pandas as pd
from scipy.special import expit

from scoreworth import load_portfolio

GAIN, LOSS, LGD = 0.1, 0.6, 0.56
SETTINGS = {"score": "score", "outcome": "bad", "higher_is": "safer", "amount": "amount"}
SETTINGS |= {"loan_rate": GAIN + 0.04, "funding_rate": 0.04, "lgd": LGD, "bad": "1"}


def book(seed=0, size=3000, *, gap=0.0, grades=8, groups="abc"):
    """Group "a" is riskier than its score says, by `gap` in log odds."""
    rng = np.random.default_rng(seed)
    score, group = rng.integers(0, grades, size), rng.choice(list(groups), size)
    chance = expit(-0.6 - 2.6 * score / grades + gap * (group == "a"))
    loans = {"score": score, "group": group, "bad": (rng.random(size) < chance) * 1}
    return pd.DataFrame(loans | {"amount": rng.integers(1, 9, size) * 100.0})


def loaded(frame, **settings):
    return load_portfolio(frame, **SETTINGS | settings)


def earned(frame, accepted):
    return float((frame["amount"] * np.where(frame["bad"], -LOSS, GAIN))[accepted].sum())


def within(frame, accepted, min_volume=0, max_bad_rate=1, max_loss_rate=1):
    bad, amount = frame["bad"].to_numpy()[accepted], frame["amount"].to_numpy()[accepted]
    return (
        np.mean(accepted) >= min_volume
        and bad.sum() <= max_bad_rate * len(bad)
        and LGD * (amount @ bad) <= max_loss_rate * amount.sum()
    )
