"""What a portfolio's offers say about how borrowers respond to the rate."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.estimate import Unavailable
from scoreworth.core.gains import gains_table
from scoreworth.core.sampling import at_most
from scoreworth.core.table import ScoreTable
from scoreworth.errors import InputError
from scoreworth.portfolio.model import Portfolio
from scoreworth.pricing.take_up import Response, fit_response

# A fit on more rows than this uses a seeded sample of them.
MOST_ROWS = 100_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Offers:
    """The offers that have a rate and the leading score. Rates are yearly, as in the file.

    A response that cannot be fitted is replaced by the reason.

    Attributes
    ----------
    rows, fitted_rows
        The offers among `Portfolio.loans`, and the places of those that take-up was fitted on.
    count, left_out
        The number of offers, and of those that lack a rate or a score.
    controls
        The names of the columns that are held fixed.
    take_up, uncontrolled, selection
        The response of take-up with the controls and without, and that of going bad with them.
    """

    rows: Flags
    fitted_rows: np.ndarray
    count: int
    left_out: int
    controls: tuple[str, ...]
    take_up: Response | Unavailable
    uncontrolled: Response | Unavailable
    selection: Response | Unavailable


def offers(portfolio: Portfolio, *, most_rows: int = MOST_ROWS) -> Offers | None:
    """Fit take-up and adverse selection. None unless `offered_rate` and `took_up` are both set."""
    loans = portfolio.loans
    if not {"offered_rate", "took_up"} <= set(loans):
        return None
    count, weight, rate = (loans[name].to_numpy() for name in ("count", "weight", "offered_rate"))
    made = (count * weight > 0) & np.asarray(loans.get("accepted", True))
    known = ~np.isnan(rate) & ~np.isnan(portfolio.scores[0].values)
    rows, rng = made & known, np.random.default_rng(portfolio.seed)

    def sample(flags: Flags) -> np.ndarray:
        places = np.flatnonzero(flags)
        return places[at_most(most_rows, len(places), rng)]

    def fit(some: np.ndarray, answer: str, controls: pd.DataFrame | None) -> Response | Unavailable:
        yes = loans[answer].iloc[some]
        try:
            return fit_response(rate[some], yes, controls, count=count[some], weight=weight[some])
        except InputError as error:
            return Unavailable(str(error))

    offered, lent = sample(rows), sample(rows & loans["bad"].notna().to_numpy())
    controls = _controls(portfolio, offered)
    return Offers(
        rows=rows,
        fitted_rows=offered,
        count=round(count @ rows),
        left_out=round(count @ (made & ~known)),
        controls=tuple(dict.fromkeys(name for name, _ in controls)),
        take_up=fit(offered, "took_up", controls),
        uncontrolled=fit(offered, "took_up", None),
        selection=fit(lent, "bad", _controls(portfolio, lent)),
    )


def take_up_by_rate(portfolio: Portfolio, made: Offers) -> pd.DataFrame:
    """Tenths of the offers by rate: ``rate``, ``take_up``, and ``low`` and ``high`` for it."""
    some = portfolio.loans[made.rows]
    taken = some["count"] * some["took_up"]
    table = ScoreTable.from_counts(
        some["offered_rate"], some["count"] - taken, taken, weight=some["weight"], higher_is="safer"
    )
    names = {"mean_score": "rate", "bad_rate": "take_up", "low": "low", "high": "high"}
    tenths = gains_table(table, smallest=portfolio.smallest_group)
    return tenths[list(names)].rename(columns=names)


def _controls(portfolio: Portfolio, places: np.ndarray) -> pd.DataFrame:
    """What was known when the offer was made. Columns are keyed by a name and a number.

    Amount and term are left out, as a file may hold them only for the offers that were taken.
    """
    loans, settings = portfolio.loans.iloc[places], portfolio.settings
    columns: list[tuple[str, pd.Series]] = []
    for score in portfolio.scores:
        values = pd.Series(score.values[places])
        columns.append((score.name, values))
        if score.table.labels is not None:
            columns.append((score.name, values.astype("category")))
        else:
            # A price is seldom a straight line in the score, so the score gets room to bend.
            columns += [(score.name, (values.rank(pct=True) - 0.5) ** n) for n in (1, 2, 3)]
    features = portfolio.features
    columns += [(str(name), features[name].iloc[places]) for name in features]
    if "segment" in loans:
        columns.append((settings["segment"], loans["segment"]))
    when = loans["issued"].dt.year if "issued" in loans else loans.get("period")
    # A date that only the takers have would give the answer away.
    if when is not None and when[~loans["took_up"]].notna().mean() != 0:
        columns.append((settings["issued"], when.astype("category")))
    return pd.DataFrame(
        {(name, n): column.reset_index(drop=True) for n, (name, column) in enumerate(columns)}
    )
