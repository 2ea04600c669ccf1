"""A Bayesian network as a scorecard (Thomas, Edelman and Crook 2002, eqs 12.14 to 12.17)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

import networkx as nx
import numpy as np

from scoreworth.core.held_out import Fit, Scorer
from scoreworth.core.independence import cell_counts, margin
from scoreworth.core.panel import Panel
from scoreworth.core.table import Floats
from scoreworth.errors import InputError
from scoreworth.scorecards.graphs import DEFAULT, successor_cliques

# The imagined loans that keep a thin cell from giving an extreme score.
PRIOR = 5.0


@dataclass(frozen=True, eq=False)
class Network:
    """Arrows, and the chance of each variable's values given its parents.

    Every table has an axis for every variable, of length one where it does not depend on it.
    """

    arrows: nx.DiGraph
    tables: tuple[Floats, ...]

    @property
    def joint(self) -> Floats:
        """The chance of every cell."""
        return reduce(np.multiply, self.tables)

    @property
    def base_score(self) -> float:
        """The population's log odds."""
        good, bad = self.tables[DEFAULT].ravel()
        return float(np.log(good / bad))

    def clique_scores(self) -> list[Floats]:
        """For each successor clique, what it adds to the log odds in every cell of attributes."""
        shape = self.joint.shape
        scores = []
        for clique in successor_cliques(self.arrows):
            # Only a child's table differs between goods and bads.
            children = [self.tables[node] for node in clique if node in self.arrows[DEFAULT]]
            score = sum(np.log(good / bad) for good, bad in children)
            scores.append(np.broadcast_to(score, shape[1:]))
        return scores

    def log_odds(self) -> Floats:
        """The score of every cell of attributes, as the sum over the cliques."""
        return sum(self.clique_scores(), np.full(self.joint.shape[1:], self.base_score))


def fit_network(counts: Floats, arrows: nx.DiGraph, prior: float = PRIOR) -> Network:
    """Each variable's shares among loans with the same parents.

    Goods and bads each get `prior` more loans, spread as both together are. A cell that nothing
    is known about then scores nothing, and no score is infinite.
    """
    if set(arrows) != set(range(counts.ndim)) or not nx.is_directed_acyclic_graph(arrows):
        raise InputError("The arrows need one node for each axis of the table, and no cycle.")
    if arrows.in_degree(DEFAULT):
        raise InputError("Default must come first, with no arrow pointing at it.")
    if not prior > 0 or not margin(counts, [DEFAULT]).all():
        raise InputError("A network needs some goods, some bads and a prior above 0.")

    def shares(table: Floats, node: int, extra: Floats | float) -> Floats:
        return (table + extra) / (table + extra).sum(node, keepdims=True)

    tables = [margin(counts, [DEFAULT]) / counts.sum()]
    for node in range(1, counts.ndim):
        family = margin(counts, [node, *arrows.predecessors(node)])
        extra: Floats | float = prior / counts.shape[node]
        if arrows.has_edge(DEFAULT, node):
            extra = prior * shares(family.sum(DEFAULT, keepdims=True), node, extra)
        tables.append(shares(family, node, extra))
    return Network(arrows, tuple(tables))


def naive_arrows(counts: Floats) -> nx.DiGraph:
    """Default as the one parent of everything: naive Bayes, with a clique for each variable."""
    return nx.DiGraph((DEFAULT, node) for node in range(1, counts.ndim))


def network_fit(choose: Callable[[Floats], nx.DiGraph], sizes: Sequence[int]) -> Fit:
    """A fit to a panel of attribute numbers, which chooses its arrows from those loans alone."""

    def fit(training: Panel) -> Scorer:
        counts = cell_counts(training, sizes)
        scores = fit_network(counts, choose(counts)).log_odds().round(9)
        return lambda attributes: scores[tuple(attributes.T.astype(np.intp))]

    return fit


KNOWN_NAMES = ("Default", "Arrears", "Enquiries", "Well paid", "Heavy use", "Own home", "New job")


def known_network() -> Network:
    """An invented network of yes-or-no variables, `KNOWN_NAMES`, to simulate from.

    Income says nothing of default until card use is known, and the home is outside the blanket.
    """
    # The parents, and the chance of "yes" for each of their values, with "no" first.
    chances: list[tuple[tuple[int, ...], object]] = [
        ((), 0.15),
        ((0,), [0.1, 0.4]),
        ((0, 1), [[0.2, 0.5], [0.4, 0.75]]),
        ((), 0.5),
        ((0, 3), [[0.5, 0.15], [0.6, 0.7]]),
        ((3,), [0.3, 0.7]),
        ((0,), [0.2, 0.35]),
    ]
    arrows, tables = nx.empty_graph(len(chances), nx.DiGraph), []
    for node, (parents, chance) in enumerate(chances):
        arrows.add_edges_from((parent, node) for parent in parents)
        yes = np.reshape(np.array(chance), [1 + (axis in parents) for axis in range(len(chances))])
        tables.append(np.concatenate([1 - yes, yes], axis=node))
    return Network(arrows, tuple(tables))


def simulated_counts(network: Network, loans: int, *, seed: int) -> Floats:
    """The table of so many loans drawn from a network."""
    joint = network.joint
    drawn = np.random.default_rng(seed).multinomial(loans, joint.ravel())
    return drawn.reshape(joint.shape).astype(float)
