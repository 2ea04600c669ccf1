"""Panels whose lender must keep within limits, as the advice does."""

from dataclasses import dataclass, fields, replace

from scoreworth.core.economics import Economics
from scoreworth.core.panel import Panel, Sums
from scoreworth.core.table import Floats
from scoreworth.cutoffs.limits import Limits, Totals


@dataclass(frozen=True, eq=False, kw_only=True)
class LimitedPanel(Panel):
    """Its `best` policy is the best within `limits`. `lgd` is that of uniform terms.

    If `tight`, each limit that binds the first score moves to the rate that its cut-off reaches.
    """

    limits: Limits
    lgd: float
    tight: bool = False

    def best(self, sums: Sums, economics: Economics, cost: Floats | float = 0.0) -> int:
        totals = self._rows(economics).each(sums)
        limits = self._reached(economics) if self.tight else self.limits
        return limits.best(replace(totals, profit=totals.profit - cost))

    def at_best(self, score: Floats, economics: Economics) -> Totals:
        """What the best cut-off on a score accepts, with hindsight."""
        accepted = score >= self.best_threshold(score, economics)
        return self._rows(economics).each(lambda row: row @ accepted)

    def _reached(self, economics: Economics) -> Limits:
        plain, score = replace(self, tight=False), self.scores[:, 0]
        rates, names = plain.at_best(score, economics).rates(), binding(plain, score, economics)
        return replace(self.limits, **{n: rates[n] for n in names if rates[n] is not None})

    def _rows(self, economics: Economics) -> Totals:
        mass, money, own = self.mass, self.money, self.own
        return Totals(
            profit=money * self.payoffs(economics),
            approved=mass,
            judged=mass * own.judged if own else mass,
            bads=mass * (own.bads if own else self.bad),
            lent=money,
            lost=money * (own.lost if own else self.lgd * self.bad),
        )


def limited(panel: Panel, limits: Limits, lgd: float) -> Panel:
    """The same loans and folds, under any limits that are given."""
    loans = {field.name: getattr(panel, field.name) for field in fields(Panel)}
    return LimitedPanel(**loans, limits=limits, lgd=lgd) if limits.given else panel


def meets_limits(panel: Panel, score: Floats, economics: Economics) -> bool:
    """Whether some cut-off on a score meets all the panel's limits."""
    if not isinstance(panel, LimitedPanel):
        return True
    return not panel.limits.broken(panel.at_best(score, economics))


def binding(panel: Panel, score: Floats, economics: Economics) -> tuple[str, ...]:
    """The limits that rule out the most profitable cut-off on a score."""
    if not isinstance(panel, LimitedPanel):
        return ()
    return panel.limits.broken(replace(panel, limits=Limits()).at_best(score, economics))


def tightened(panel: Panel) -> Panel:
    """The panel on which to cut a degraded copy of its first score.

    Coarse grades overshoot a limit. Noise splits their ties, so the copy would otherwise win
    merely by meeting the limit more closely.
    """
    return replace(panel, tight=True) if isinstance(panel, LimitedPanel) else panel
