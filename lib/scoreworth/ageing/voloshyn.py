"""The case study of Voloshyn (2022): its printed figures, and a simulation like it."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import betainc

from scoreworth.ageing.responses import choices
from scoreworth.ageing.vintages import carried
from scoreworth.core.cutoff import policy
from scoreworth.core.discrimination import gini
from scoreworth.core.economics import Economics
from scoreworth.core.table import Floats, ScoreTable

APPLICATIONS = 1000
TERMS = Economics(gain=700, loss=1000)
GINIS = (0.77, 0.58, 0.45)
# Tables 3 and 2: each strategy's cut-offs, in per cent of PD, and its cash flows.
CUTOFFS = {"reoptimise": (45, 50, 50), "hold_cutoff": (45, 45, 45), "hold_bad_rate": (45, 20, 5)}
CASH = {
    "reoptimise": (427_100, 369_800, 374_900),
    "hold_cutoff": (427_100, 364_200, 367_600),
    "hold_bad_rate": (427_100, 337_400, 217_800),
}
_TOPS = np.arange(5, 101, 5)
_HUNDREDS = (
    "2637 581 360 255 175 157 20 50 36 -80 -36 -16 -40 -74 -54 -122 -112 -163 -102 -93",
    "2314 615 241 204 107 38 -14 135 2 56 -36 -16 -6 -6 -20 -54 -78 -95 -136 -42",
    "2178 530 258 204 158 89 105 67 87 73 -19 18 -6 -23 14 -37 -10 24 -34 -42",
)


def table_1() -> pd.DataFrame:
    """Cash flow in periods 1 to 3, for bands of PD five points wide, each named by its top."""
    columns = {n: 100 * np.array(row.split(), int) for n, row in enumerate(_HUNDREDS, 1)}
    return pd.DataFrame(columns, index=_TOPS)


def bad_rate() -> float:
    """The share of bads that the totals of Table 1 imply."""
    mean = table_1().sum().mean() / APPLICATIONS
    return float((TERMS.gain - mean) / (TERMS.gain + TERMS.loss))


def populations() -> list[ScoreTable]:
    """The expected goods and bads by band in three periods with the study's bad rate and Ginis.

    The study gives its distribution of PD only as a picture. This one is a beta distribution that
    is true in the first period. Turning the bad rates about their mean then scales the Gini.
    """
    mean, edges = bad_rate(), np.append(0, _TOPS) / 100

    def table(size: float, power: float) -> ScoreTable:
        shares = np.diff(betainc(size * mean, size * (1 - mean), edges))
        stated = mean * np.diff(betainc(size * mean + 1, size * (1 - mean), edges))
        bads = mean * shares + power * (stated - mean * shares)
        return _table(APPLICATIONS * (shares - bads), APPLICATIONS * bads)

    size = brentq(lambda size: gini(table(size, 1)) - GINIS[0], 0.2, 6)
    return [table(size, each / GINIS[0]) for each in GINIS]


def replicate(studies: int, *, seed: int) -> pd.DataFrame:
    """Simulated studies: a row for each study, later period and strategy.

    ``cash`` is earned on the loans that chose the cut-off, as in the source. ``fresh_cash`` is
    what the same cut-off can expect from other loans of that period.
    """
    rng, truths, rows = np.random.default_rng(seed), populations(), []
    for _ in range(studies):
        cells = (np.append(truth.goods, truth.bads)[::-1] / APPLICATIONS for truth in truths)
        drawn = [_table(*rng.multinomial(APPLICATIONS, p).reshape(2, -1)[::-1]) for p in cells]
        for period in (2, 3):
            seen, truth = drawn[period - 1], truths[period - 1]
            for name, index in choices(drawn[0], seen, seen, TERMS).items():
                pair = policy(seen, TERMS, index), policy(truth, TERMS, carried(seen, index, truth))
                cash = (APPLICATIONS * one.profit_per_applicant for one in pair)
                rows.append((period, name, pair[0].cutoff or 0, *cash))
    return pd.DataFrame(rows, columns=["period", "strategy", "cutoff", "cash", "fresh_cash"])


def _table(goods: Floats, bads: Floats) -> ScoreTable:
    return ScoreTable.from_counts(_TOPS, goods, bads, higher_is="riskier")
