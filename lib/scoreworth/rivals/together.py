"""The study of the chapter combination: several scores used together."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from scoreworth.core.discrimination import auc
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.paired import AucTest, delong
from scoreworth.core.panel import Panel
from scoreworth.core.table import Floats
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.tables import common_tables, table_of
from scoreworth.rivals.buying import Purchase, SecondScore
from scoreworth.rivals.comparison import Comparison, best_partner, compare
from scoreworth.rivals.limited import meets_limits
from scoreworth.rivals.sufficiency import (
    Verdict,
    good_rate_grid,
    integral_gaps,
    simultaneous,
    verdict,
)
from scoreworth.rivals.swap_sets import bads_avoided
from scoreworth.rivals.two_cutoffs import policy_loss_rates

RATES = np.arange(1, 10) / 10


@dataclass(frozen=True, eq=False)
class Together:
    """A panel's scores, combined in every way. Each part is computed when it is first needed.

    No figure rests on fewer loans than `smallest`.
    """

    names: list[str]
    panel: Panel
    economics: Economics
    smallest: int

    @cached_property
    def comparison(self) -> Comparison:
        return compare(self.panel, self.economics)

    @property
    def method(self) -> str:
        """The method that is fixed in advance as the combined score."""
        return "expected_profit" if self.panel.own else "logistic"

    @property
    def meets(self) -> list[bool]:
        """Whether the combined score, and the best single one, can meet the limits."""
        scores = self.comparison.combined.score, self.panel.scores[:, self.comparison.benchmark]
        return [meets_limits(self.panel, score, self.economics) for score in scores]

    @cached_property
    def partner(self) -> int:
        return best_partner(self.panel, self.economics if self.panel.own else None)

    @cached_property
    def pair(self) -> list[int]:
        """The leading score and its partner, with the higher AUC first."""
        return sorted([0, self.partner], key=lambda column: -auc(self.panel.tables[column]))

    @cached_property
    def offer(self) -> SecondScore:
        return SecondScore(self.panel.columns([0, self.partner]), self.economics, self.smallest)

    def purchases(self, fee: float) -> list[Purchase]:
        """The best band at fees from none to well beyond `fee` and the second score's worth."""
        most = min(max(4 * self.offer.worth.value, 2 * fee, 0.002), 1)
        return [self.offer.at(one) for one in self.offer.spaced(fee, np.linspace(0, most, 17))]

    @cached_property
    def auc_test(self) -> AucTest:
        """The combination against the single score with the highest AUC."""
        top = int(np.argmax([one.auc for one in self.comparison.singles]))
        combined = self.comparison.combined.score
        return delong(self.panel, combined, self.panel.scores[:, top], by_fold=True)

    @property
    def has_tenths(self) -> bool:
        """Whether there are enough loans between one of `RATES` and the next to publish them."""
        return self.panel.loans >= 10 * self.smallest

    @cached_property
    def loss_rates(self) -> Floats:
        return policy_loss_rates(self._ranked, RATES)

    @property
    def policy_gains(self) -> Floats:
        """What each of the four policies earns over the first, at each of `RATES`."""
        stake = 1 if self.panel.own else self.economics.gain + self.economics.loss
        return stake * RATES[:, None] * (self.loss_rates[:, :1] - self.loss_rates)

    @cached_property
    def integrals(self) -> tuple[Floats, list[list[Estimate]]]:
        """Good rates, and at each the gap D: first over second, and combined over first."""
        strong, weak, mixed = self._forecasts
        grid, pairs = good_rate_grid(self._forecasts), ((strong, weak), (mixed, strong))
        return grid, [simultaneous(integral_gaps(self.panel, *pair, grid)) for pair in pairs]

    def spaced(self) -> list[int]:
        """Places in that grid between which a score turns away no loans, or `smallest` or more."""
        count, grid, kept = self.panel.count, self.integrals[0], [0]
        below = np.array([[count @ (1 - f < rate) for f in self._forecasts] for rate in grid])
        for place in range(1, len(grid)):
            moved = below[place] - below[kept[-1]]
            if ((moved == 0) | (moved >= self.smallest)).all():
                kept.append(place)
        return kept

    @cached_property
    def roc_verdict(self) -> Verdict:
        """Which of the `pair` has the higher ROC curve."""
        return verdict(simultaneous(bads_avoided(self._ranked, np.arange(1, 20) / 20)))

    def figures(self, portfolio: Portfolio, fee: float) -> dict[str, Any]:
        """The figures in money, under their names in the results."""
        found, purchase = self.comparison, self.offer.at(fee)
        combined = found.methods[self.method]
        shared = np.logical_and.reduce([~np.isnan(score.values) for score in portfolio.scores])
        table = table_of(portfolio, portfolio.scores[0], shared)
        loosest, tightest = (
            table.cutoff(int(np.abs(table.approval_rates - rate).argmin()))
            for rate in (1 - purchase.declined, purchase.accepted)
        )
        return {
            "loans": self.panel.loans,
            "profit_per_applicant": self._by_score("profit"),
            "benchmark": self.names[found.benchmark],
            "held_out_gain": combined.gain,
            "methods": found.methods,
            "second_score": self.names[self.partner],
            "second_score_worth": self.offer.worth,
            "purchase": purchase,
            "purchase_band": {"considered_from": loosest, "accepted_from": tightest},
        }

    def ranking_figures(self) -> dict[str, Any]:
        """The figures that count only goods and bads."""
        rates = np.column_stack([RATES, self.loss_rates])
        frame = pd.DataFrame(rates, columns=["approval_rate", "first", "second", "both", "sum"])
        between, over_first = map(verdict, self.integrals[1])
        ahead = {"first": "combined", "second": "first"}
        return {
            "auc": self._by_score("auc"),
            "auc_gain": self.auc_test.difference,
            "sufficiency": {
                "first": self.names[self.pair[0]],
                "second": self.names[self.pair[1]],
                "integral": between,
                "roc": self.roc_verdict,
                "integral_with_combined": ahead.get(over_first, over_first),
            },
            "policy_bad_rates": frame if self.has_tenths else None,
        }

    @cached_property
    def _ranked(self) -> Panel:
        return self.panel.columns(self.pair)

    @property
    def _forecasts(self) -> list[Floats]:
        held = self.comparison.held
        return [*(held[column].forecast for column in self.pair), self.comparison.combined.forecast]

    def _by_score(self, figure: str) -> dict[str, float]:
        # The key "combined" is taken, so a column of that name needs another.
        keys = ["combined (score)" if name == "combined" else name for name in self.names]
        entries = [*self.comparison.singles, self.comparison.methods[self.method]]
        return {
            k: getattr(one, figure) for k, one in zip([*keys, "combined"], entries, strict=True)
        }


def figures_without_combining(portfolio: Portfolio) -> dict[str, Any]:
    """The loans that have every score, and each score's AUC on them."""
    shared = common_tables(portfolio)
    areas = {name: auc(shared[name]) if shared else None for name in portfolio.tables}
    loans = shared[portfolio.score].loans if shared else 0
    return {"loans": loans, "auc": areas | {"combined": None}}
