"""Choosing a graph for a table of counts. Nodes are the table's axes, and node 0 is default."""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import Literal

import networkx as nx
import numpy as np

from scoreworth.core.independence import Independence, independence
from scoreworth.core.table import Floats
from scoreworth.errors import InputError, quoted

DEFAULT = 0
Surplus = Callable[[int, int, frozenset[int]], float]


def select_graph(
    counts: Floats, start: Literal["complete", "empty"], level: float | None = None
) -> nx.Graph:
    """Drop the weakest edges from the complete graph, or add the strongest to the empty one.

    An edge must pass the deviance test at `level` or, if that is None, lower the Bayesian
    information criterion. Only chordal graphs are visited. Between two of those, an edge's
    deviance is that of its ends given their common neighbours, so nothing is fitted by iteration.
    """
    if start not in ("complete", "empty"):
        raise InputError(f"start must be 'complete' or 'empty', not {quoted(start)}.")
    adding, surplus = start == "empty", _surplus(counts, level)
    graph = (nx.empty_graph if adding else nx.complete_graph)(counts.ndim)
    while True:
        worth = {
            (a, b): surplus(a, b, frozenset(nx.common_neighbors(graph, a, b)))
            for a, b in combinations(graph, 2)
            if graph.has_edge(a, b) != adding
        }
        wanted = [edge for edge in worth if (worth[edge] > 0) == adding]
        for edge in sorted(wanted, key=worth.__getitem__, reverse=adding):
            if _stays_chordal(graph, *edge):
                (graph.add_edge if adding else graph.remove_edge)(*edge)
                break
        else:
            return graph


def edge_tests(counts: Floats, graph: nx.Graph) -> dict[tuple[int, int], Independence]:
    """For each edge, the test of its ends given their common neighbours."""
    return {
        (a, b): independence(counts, a, b, sorted(nx.common_neighbors(graph, a, b)))
        for a, b in sorted(map(sorted, graph.edges))
    }


def select_arrows(counts: Floats) -> nx.DiGraph:
    """A directed graph in the order of the axes (Thomas, Edelman and Crook 2002, eq. 12.14).

    Each variable takes as parents the earlier ones that tell most about it, while any lowers the
    Bayesian information criterion. It then sheds those that the later choices made needless.
    """
    surplus, arrows = _surplus(counts, None), nx.empty_graph(counts.ndim, nx.DiGraph)
    for child in arrows:
        parents = frozenset[int]()
        for adding in (True, False):
            while pool := sorted(set(range(child)) - parents if adding else parents):
                worth = {other: surplus(other, child, parents - {other}) for other in pool}
                chosen = (max if adding else min)(worth, key=worth.__getitem__)
                if (worth[chosen] > 0) != adding:
                    break
                parents ^= {chosen}
        arrows.add_edges_from((parent, child) for parent in sorted(parents))
    return arrows


def directed(graph: nx.Graph) -> nx.DiGraph:
    """The same model as a chordal graph, with arrows, none of which points at default.

    Taking next the node with most neighbours already taken keeps each node's parents joined.
    """
    if not nx.is_chordal(graph):
        raise InputError("The graph has a ring of four or more nodes with no chord. Add one.")
    arrows = nx.empty_graph(sorted(graph), nx.DiGraph)
    taken = {DEFAULT}
    while left := sorted(set(graph) - taken):
        child = max(left, key=lambda node: len(taken & set(graph[node])))
        arrows.add_edges_from((parent, child) for parent in sorted(taken & set(graph[child])))
        taken.add(child)
    return arrows


def markov_blanket(arrows: nx.DiGraph) -> list[int]:
    """The default node's parents, its children and their other parents (eq. 12.15)."""
    return sorted(nx.moral_graph(arrows)[DEFAULT])


def successor_cliques(arrows: nx.DiGraph) -> list[list[int]]:
    """The pieces left when default is removed, each of which holds one of its children.

    They never overlap, and their members need not all be joined: they are not the cliques of
    graph theory.
    """
    if arrows.in_degree(DEFAULT):
        raise InputError("The score splits only if default has no parents. Put it first.")
    pieces = nx.weakly_connected_components(arrows.subgraph(set(arrows) - {DEFAULT}))
    return sorted(sorted(piece) for piece in pieces if piece & set(arrows[DEFAULT]))


def _stays_chordal(graph: nx.Graph, a: int, b: int) -> bool:
    """Whether a chordal graph is still so once an edge is dropped, or added if it is absent.

    Dropping it opens a ring unless the ends' common neighbours are all joined. Adding it closes
    one unless every path between the ends passes through a common neighbour.
    """
    common = set(nx.common_neighbors(graph, a, b))
    if graph.has_edge(a, b):
        return all(graph.has_edge(*pair) for pair in combinations(common, 2))
    return not nx.has_path(graph.subgraph(set(graph) - common), a, b)


def _surplus(counts: Floats, level: float | None) -> Surplus:
    """By how much an edge's deviance exceeds what is asked of it."""
    price = float(np.log(counts.sum()))

    @cache
    def surplus(first: int, second: int, given: frozenset[int]) -> float:
        test = independence(counts, first, second, given)
        asked = price * test.freedom if level is None else test.critical(level)
        # Rounding lets a tie break the same way on every machine.
        return round(test.deviance - asked, 6)

    return surplus
