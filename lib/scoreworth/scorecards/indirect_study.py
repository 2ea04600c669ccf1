"""What the two indirect routes earn on a portfolio, against a direct logistic score."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache

import networkx as nx
import numpy as np

from scoreworth.core.curve import ProfitCurve
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.core.held_out import HeldOut, held_out
from scoreworth.core.table import Floats, Z
from scoreworth.ledger.bases import profit_curve
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.scorecards import graphs
from scoreworth.scorecards.bayesian_networks import naive_arrows, network_fit
from scoreworth.scorecards.cells import Cells, cells
from scoreworth.scorecards.characteristics import Characteristics, characteristics
from scoreworth.scorecards.indirect import (
    Earnings,
    Verdicts,
    direct_fit,
    earnings,
    indicators,
    indirect_fit,
    verdicts,
)
from scoreworth.scorecards.monthly import LastMonth, last_month
from scoreworth.scorecards.valued_loans import ValuedLoans

# The most attributes of a characteristic, besides one for blanks.
_CLASSES = 3
_SEARCHES: dict[str, Callable[[Floats], nx.DiGraph]] = {
    "directed_network": graphs.select_arrows,
    "graph_from_empty": lambda counts: graphs.directed(graphs.select_graph(counts, "empty")),
    "graph_from_complete": lambda counts: graphs.directed(graphs.select_graph(counts, "complete")),
}


@dataclass(frozen=True, kw_only=True)
class ForecastStudy:
    """Each model on held-out accounts, which are bad at `bad_rate` by the rule of `month`.

    `verdicts` apply that rule as it stands, and `routes` move the cut-off. `best` is the most
    profitable of the routes that are not "direct".
    """

    month: LastMonth
    economics: Economics
    bad_rate: float
    verdicts: dict[str, Verdicts]
    routes: dict[str, Earnings]
    best: str

    @property
    def moved(self) -> float:
        """What the best route gains by moving its cut-off."""
        return self.routes[self.best].profit.value - self.verdicts[self.best].profit


@dataclass(frozen=True, kw_only=True)
class GraphStudy:
    """The graphs of the loans in `table`, a `part` of the book's money, and what graphs earn.

    Attributes
    ----------
    undirected, arrows
        The graphs found from the "complete" and the "empty" one, and the Bayesian network.
    sparse
        The largest share of thin cells in any test of an edge of the complete graph.
    scores, best, every_edge
        Each model against "logistic" on loans held out; the most profitable search; and the full
        table's lead over it.
    top, pays
        The most profitable network of all, and whether it or the logistic score clearly beats
        accepting everyone and no one.
    """

    table: Cells
    part: float
    undirected: dict[str, nx.Graph]
    arrows: nx.DiGraph
    sparse: float
    scores: dict[str, Earnings]
    best: str
    every_edge: Estimate
    top: str
    pays: bool


@once
def coarse_characteristics(portfolio: Portfolio) -> Characteristics:
    """The features of the goods and bads, as all the chapter's models take them."""
    return characteristics(portfolio, _CLASSES, _CLASSES)


def forecast_studies(portfolio: Portfolio) -> list[ForecastStudy | Unavailable]:
    """The study on uniform terms, and then on the ledger's. The models are fitted once for both."""
    month, stated = last_month(portfolio, coarse_characteristics(portfolio)), portfolio.economics
    if isinstance(month, Unavailable):
        return [month, month]
    panel, limits, smallest = month.panel, month.limits, portfolio.smallest_group
    fits = {name.lower(): indirect_fit(inputs, limits) for name, inputs in month.inputs.items()}
    indirect = list(fits)
    fits["direct"] = direct_fit(next(iter(month.inputs.values())), len(limits))

    @cache
    def study(economics: Economics) -> ForecastStudy:
        held = {name: held_out(panel, fit, economics) for name, fit in fits.items()}
        routes = {n: earnings(panel, one, held["direct"], economics) for n, one in held.items()}
        rules = {name: _pooled_rule(one, panel.count, smallest) for name, one in held.items()}
        return ForecastStudy(
            month=month,
            economics=economics,
            bad_rate=float(panel.mass @ panel.bad),
            verdicts={name: verdicts(panel, rule, economics) for name, rule in rules.items()},
            routes=routes,
            best=_best(routes, indirect),
        )

    return [study(stated), study(average_terms(profit_curve(portfolio), stated))]


def _pooled_rule(result: HeldOut, count: Floats, smallest: int) -> Floats:
    """The score, unless its rule differs on only a few loans from another published policy.

    The difference would give those loans away, so a score that accepts as that policy does is
    used in its place.
    """
    everyone = np.ones(len(count), bool)
    for other in (everyone, ~everyone, result.accepted):
        if count @ (other != (result.score >= 0)) < smallest:
            return np.where(other, 1.0, -1.0)
    return result.score


def average_terms(curve: ProfitCurve, stated: Economics) -> Economics:
    """What the ledger's goods earn and its bads lose on average, if they do; or else `stated`.

    An assumed rule for bad is not the outcome that each loan's own payoff goes with.
    """
    if curve.basis == "uniform_terms" or min(curve.gain, curve.loss) <= 0:
        return stated
    return Economics(gain=curve.gain, loss=curve.loss)


def graph_study(
    portfolio: Portfolio, valued: ValuedLoans | Unavailable | None = None
) -> GraphStudy | Unavailable:
    """The study of the `valued` loans, or else of the goods and bads on uniform terms.

    Edges, probabilities and cut-offs are all chosen afresh for each fold.
    """
    if isinstance(valued, Unavailable):
        return valued
    if valued:
        table = cells(portfolio, characteristics(portfolio, _CLASSES, _CLASSES, valued))
    else:
        table = cells(portfolio, coarse_characteristics(portfolio))
    if isinstance(table, Unavailable):
        return table
    panel, counts, economics = table.panel, table.counts, portfolio.economics
    complete = nx.complete_graph(counts.ndim)
    choices = {"naive_bayes": naive_arrows, **_SEARCHES}
    choices["every_edge"] = lambda _: graphs.directed(complete)
    coded = replace(panel, scores=indicators(panel.scores, table.sizes))
    usual = held_out(coded, direct_fit(range(coded.scores.shape[1]), 0), economics)
    held = {"logistic": usual} | {
        name: held_out(panel, network_fit(choose, table.sizes), economics)
        for name, choose in choices.items()
    }
    scores = {name: earnings(panel, one, usual, economics) for name, one in held.items()}
    best, top = _best(scores, _SEARCHES), _best(scores, choices)
    return GraphStudy(
        table=table,
        part=valued.part if valued else 1.0,
        undirected={
            "complete": graphs.select_graph(counts, "complete"),
            "empty": graphs.select_graph(counts, "empty"),
        },
        arrows=graphs.select_arrows(counts),
        sparse=max(test.sparse for test in graphs.edge_tests(counts, complete).values()),
        scores=scores,
        best=best,
        every_edge=panel.gain(held["every_edge"].accepted, held[best].accepted, economics),
        top=top,
        pays=any(
            min(panel.gain(one.accepted, blind, economics).sign for blind in (0.0, 1.0)) > 0
            for one in (usual, held[top])
        ),
    )


def clearly_wins(lead: Estimate) -> bool:
    """Whether the best of a few models leads by three standard errors.

    An interval allows neither for that choice nor for the luck of each model's cut-off.
    """
    return lead.value > 3 * (lead.value - lead.low) / Z


def _best(results: dict[str, Earnings], names: Iterable[str]) -> str:
    return max(names, key=lambda name: round(results[name].profit.value, 12))
