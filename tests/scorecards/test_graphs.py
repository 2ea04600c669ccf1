from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from scoreworth import InputError
from scoreworth._released.scorecards import weak_edges
from scoreworth.core.independence import margin
from scoreworth.scorecards.bayesian_networks import known_network, simulated_counts
from scoreworth.scorecards.graphs import (
    _stays_chordal,
    directed,
    edge_tests,
    markov_blanket,
    select_arrows,
    select_graph,
    successor_cliques,
)

ARROWS = {(0, 1), (0, 2), (1, 2), (0, 4), (3, 4), (3, 5), (0, 6)}
EDGES = ARROWS | {(0, 3)}


def edges(graph):
    return {tuple(sorted(edge)) for edge in graph.edges}


@pytest.mark.parametrize("seed", range(4))
def test_a_known_graph_is_recovered_from_data_simulated_from_it(seed):
    counts = simulated_counts(known_network(), 20_000, seed=seed)
    assert edges(select_graph(counts, "complete")) == EDGES
    assert edges(select_graph(counts, "empty")) == EDGES
    assert set(select_arrows(counts).edges) == ARROWS


def test_the_published_examples_give_no_edge_and_then_all_three():
    holders = np.array([[[2210, 240], [200, 2230]], [[10, 50], [2, 58]]], float)
    for start in ("complete", "empty"):
        assert select_graph(holders.sum(2), start, 0.05).size() == 0
        assert select_graph(holders, start, 0.05).size() == 3


def test_the_level_decides_a_weak_edge():
    counts = np.array([[530.0, 470], [470, 530]])  # A deviance of 7.20; ln 2000 is 7.60.
    assert [select_graph(counts, "empty", a).size() for a in (0.01, 0.005, None)] == [1, 0, 0]


def test_a_ring_keeps_one_chord_that_the_counts_do_not_ask_for():
    cell = np.indices((2, 2, 2, 2))
    ring = {(0, 1), (1, 2), (2, 3), (0, 3)}
    counts = 100 * 2.0 ** sum(cell[a] == cell[b] for a, b in ring)
    graph = select_graph(counts, "complete")
    [chord] = weak_edges(counts, graph)
    assert edges(graph) - ring == {chord}


def test_an_edge_s_deviance_is_that_between_two_iteratively_fitted_models():
    counts = np.random.default_rng(0).integers(1, 40, (2, 3, 2, 2)).astype(float)

    def likelihood(graph):
        fitted = np.ones(counts.shape)
        for clique in list(nx.find_cliques(graph)) * 20:
            fitted *= margin(counts, clique) / margin(fitted, clique)
        return (counts * np.log(fitted)).sum()

    graph = nx.Graph([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)])
    lost = likelihood(graph) - likelihood(nx.restricted_view(graph, [], [(0, 1)]))
    assert edge_tests(counts, graph)[0, 1].deviance == pytest.approx(2 * lost)


def test_a_true_ring_is_given_a_chord():
    cell = np.indices((2, 2, 2, 2))
    counts = 100 * np.exp(sum(cell[i] == cell[i - 1] for i in range(4)))
    for start in ("complete", "empty"):
        graph = select_graph(counts, start)
        assert graph.size() == 5 and edges(graph) > edges(nx.cycle_graph(4))
    with pytest.raises(InputError, match="chord"):
        directed(nx.cycle_graph(4))


@pytest.mark.parametrize("seed", range(10))
def test_arrows_keep_a_chordal_graph_s_independences(seed):
    graph = nx.complete_to_chordal_graph(nx.gnp_random_graph(7, 0.35, seed=seed))[0]
    arrows = directed(graph)
    assert edges(nx.moral_graph(arrows)) == edges(graph) and not arrows.in_degree(0)


def test_the_blanket_is_the_least_that_separates_default_from_the_rest():
    arrows = nx.DiGraph(ARROWS)
    blanket = markov_blanket(arrows)
    assert blanket == [1, 2, 3, 4, 6] and nx.is_d_separator(arrows, 0, 5, set(blanket))
    for fewer in map(set, combinations(blanket, 4)):
        assert not nx.is_d_separator(arrows, 0, set(range(1, 7)) - fewer, fewer)


def test_successor_cliques_are_disjoint_pieces_that_default_reaches():
    assert successor_cliques(nx.DiGraph([*ARROWS, (7, 8)])) == [[1, 2], [3, 4, 5], [6]]
    chain = nx.DiGraph([(0, 1), (0, 2), (0, 3), (1, 2), (2, 3)])
    assert successor_cliques(chain) == [[1, 2, 3]]
    with pytest.raises(InputError, match="no parents"):
        successor_cliques(nx.DiGraph([(1, 0)]))


def test_an_unknown_start_or_level_is_refused():
    with pytest.raises(InputError, match="start"):
        select_graph(np.ones((2, 2)), "full")
    with pytest.raises(InputError, match="level"):
        select_graph(np.ones((2, 2)), "empty", 5)


def test_the_quick_test_of_chordality_agrees_with_networkx():
    for seed in range(20):
        graph = nx.complete_to_chordal_graph(nx.gnp_random_graph(7, 0.4, seed))[0]
        for edge in combinations(graph, 2):
            changed = graph.copy()
            (changed.remove_edge if graph.has_edge(*edge) else changed.add_edge)(*edge)
            assert _stays_chordal(graph, *edge) == nx.is_chordal(changed)
