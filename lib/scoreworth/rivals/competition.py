"""Two lenders who want the same borrowers (Stein 2005, section 6).

Every applicant asks both and takes the cheaper offer, tossing a coin between equal ones. An offer
is the gain that the lender would make on a good loan, and is infinite for a refusal.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.held_out import HeldOut
from scoreworth.core.panel import Panel
from scoreworth.core.table import Floats
from scoreworth.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Lender:
    """One lender's results. Those for each loan are None if it makes no loans, or too few.

    Attributes
    ----------
    share
        The share of all applicants that it lends to.
    bad_rate, forecast_bad_rate
        The bad rate of its loans, and what its own score led it to expect of them.
    curse
        The first less the second: the winner's curse.
    profit, profit_per_loan
        For each unit applied for in the whole market, and for each unit that it lends.
    """

    share: float
    bad_rate: float | None = None
    forecast_bad_rate: float | None = None
    curse: Estimate | None = None
    profit: Estimate
    profit_per_loan: float | None = None


@dataclass(frozen=True, kw_only=True)
class Contest:
    """A market in which one lender has moved to a new score and its rival has kept the old.

    Attributes
    ----------
    before
        The profit of each while both used the old score.
    gain, lead
        The mover's profit less `before`, and less its rival's profit.
    """

    mover: Lender
    rival: Lender
    before: float
    gain: Estimate
    lead: Estimate

    def publishable(self, least: float) -> "Contest":
        """Without the bad rates of a lender whose share is under `least`."""
        mover, rival = (
            one if one.share >= least else Lender(share=one.share, profit=one.profit)
            for one in (self.mover, self.rival)
        )
        return replace(self, mover=mover, rival=rival)


def by_cutoff(panel: Panel, new: HeldOut, old: HeldOut, economics: Economics) -> Contest:
    """Both lenders offer today's terms to everyone who passes their cut-off."""
    ours, theirs = (np.where(one.accepted, economics.gain, np.inf) for one in (new, old))
    return _contest(panel, ours, theirs, (new.forecast, old.forecast), economics.loss, False)


def by_price(
    panel: Panel, new: HeldOut, old: HeldOut, *, loss: float, margin: float, ceiling: float = np.inf
) -> Contest:
    """Each lender prices every applicant to earn `margin`, as its own score sees the risk."""
    forecasts = (new.forecast, old.forecast)
    ours, theirs = (priced_offers(f, loss=loss, margin=margin, ceiling=ceiling) for f in forecasts)
    return _contest(panel, ours, theirs, forecasts, loss, True)


def profits_by_margin(
    panel: Panel, new: HeldOut, old: HeldOut, *, loss: float, margins: Floats, ceiling: float
) -> Floats:
    """A row for each margin: the profits of the mover, of its rival, and of each before."""
    found = []
    for margin in margins:
        ours, theirs = (
            priced_offers(one.forecast, loss=loss, margin=margin, ceiling=ceiling)
            for one in (new, old)
        )
        pairs = ((ours, theirs), (theirs, ours), (theirs, theirs))
        found.append(
            [panel.money @ (_won(*pair) * _priced(panel, pair[0], loss)) for pair in pairs]
        )
    return np.array(found)


def priced_offers(forecast: Floats, *, loss: float, margin: float, ceiling: float) -> Floats:
    """The gain at which each loan is expected to earn `margin`; a refusal above `ceiling`.

    With no margin this is the break-even revenue of Stein's equation 5.

    Examples
    --------
    >>> priced_offers(np.array([0.2, 0.5]), loss=0.6, margin=0.04, ceiling=0.3).round(3)
    array([0.2, inf])
    """
    if not ((forecast >= 0) & (forecast < 1)).all():
        raise InputError("A forecast bad rate must be at least 0 and below 1.")
    # Rounding must not decide who wins a borrower.
    offers = ((loss * forecast + margin) / (1 - forecast)).round(12)
    return np.where(offers <= ceiling, offers, np.inf)


def _contest(
    panel: Panel,
    ours: Floats,
    theirs: Floats,
    forecasts: Sequence[Floats],
    loss: float,
    priced: bool,
) -> Contest:
    # What a default takes from a payoff turns the doubt about the one into doubt about the other.
    bad, stake = panel.bad, 1.0
    if panel.own:
        stake = abs(panel.own.payoff[~bad].mean() - panel.own.payoff[bad].mean()) or 1.0

    def book(one: Floats, other: Floats) -> Floats:
        """What the lender that offers `one` earns on each row, and how exposed to it it is."""
        if panel.own and not priced:
            return _won(one, other) * np.array([panel.own.payoff, np.ones(len(bad))])
        exposed = (np.nan_to_num(one, posinf=0) + loss) / stake
        return _won(one, other) * np.array([_priced(panel, one, loss), exposed])

    def total(rows: Floats) -> Estimate:
        return panel.total(rows[0], rows[1], unseen=loss)

    mover, rival, before = book(ours, theirs), book(theirs, ours), book(theirs, theirs)
    return Contest(
        mover=_lender(panel, _won(ours, theirs), forecasts[0], total(mover), stake),
        rival=_lender(panel, _won(theirs, ours), forecasts[1], total(rival), stake),
        before=total(before).value,
        gain=total(mover - before),
        lead=total(mover - rival),
    )


def _lender(panel: Panel, won: Floats, forecast: Floats, profit: Estimate, stake: float) -> Lender:
    share = float(panel.mass @ won)
    if not share:
        return Lender(share=0.0, profit=profit)
    bad_rate, expected = (float(panel.mass @ (won * x)) / share for x in (panel.default, forecast))
    # A bad rate counts loans, whatever their size.
    curse, each = bad_rate - expected, won * panel.mass / panel.money
    error = panel.total(each * (panel.default - forecast - curse), each / stake, unseen=1).high
    error /= share
    return Lender(
        share=share,
        bad_rate=bad_rate,
        forecast_bad_rate=expected,
        curse=Estimate(curse, curse - error, curse + error),
        profit=profit,
        profit_per_loan=profit.value / float(panel.money @ won),
    )


def _won(ours: Floats, theirs: Floats) -> Floats:
    return np.isfinite(ours) * ((ours < theirs) + (ours == theirs) / 2)


def _priced(panel: Panel, offers: Floats, loss: float) -> Floats:
    return (1 - panel.default) * np.nan_to_num(offers, posinf=0) - panel.default * loss
