"""Names that the released chapter indirect-scoring uses."""

import networkx as nx
import numpy as np

from scoreworth._released import was
from scoreworth.core.table import Floats
from scoreworth.scorecards.graphs import edge_tests


@was("methods.graphs")
def weak_edges(counts: Floats, graph: nx.Graph) -> list[tuple[int, int]]:
    """The edges that the Bayesian information criterion would drop, were each taken alone."""
    tests, price = edge_tests(counts, graph), np.log(counts.sum())
    return [edge for edge, test in tests.items() if test.deviance <= price * test.freedom]
