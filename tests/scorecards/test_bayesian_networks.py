import networkx as nx
import numpy as np
import pytest
from sklearn.naive_bayes import CategoricalNB

from scoreworth import Economics, InputError
from scoreworth.core.held_out import held_out
from scoreworth.core.independence import margin
from scoreworth.core.panel import Panel
from scoreworth.scorecards.bayesian_networks import (
    fit_network,
    known_network,
    naive_arrows,
    network_fit,
    simulated_counts,
)
from scoreworth.scorecards.graphs import directed, select_arrows, successor_cliques

TRUTH = known_network()
COUNTS = np.random.default_rng(0).integers(1, 60, (2, 3, 2, 4)).astype(float)


@pytest.mark.parametrize("loans", [300, 20_000])
def test_clique_scores_sum_to_the_joint_model_s_log_odds(loans):
    network = fit_network(simulated_counts(TRUTH, loans, seed=0), TRUTH.arrows)
    joint, parts = network.joint, network.clique_scores()
    assert len(parts) == 3 and joint.sum() == pytest.approx(1)
    assert network.base_score + sum(parts) == pytest.approx(np.log(joint[0] / joint[1]))
    for clique, part in zip(successor_cliques(network.arrows), parts, strict=True):
        good, bad = margin(joint, [0, *clique]) / margin(joint, [0])
        assert part == pytest.approx(np.broadcast_to(np.log(good / bad), part.shape))


def test_a_large_sample_gives_back_the_true_scores():
    network = fit_network(simulated_counts(TRUTH, 10**7, seed=0), TRUTH.arrows)
    assert network.log_odds() == pytest.approx(TRUTH.log_odds(), abs=0.02)


def test_one_variable_a_clique_is_naive_bayes():
    cell = np.indices(COUNTS.shape).reshape(4, -1).T
    bayes = CategoricalNB(alpha=1e-9).fit(cell[:, 1:], cell[:, 0], COUNTS.ravel())
    expected = -np.diff(bayes.predict_log_proba(cell[:24, 1:])).ravel()
    ours = fit_network(COUNTS, naive_arrows(COUNTS), prior=1e-9).log_odds()
    assert ours.ravel() == pytest.approx(expected)


def test_every_edge_gives_each_cell_its_own_odds_and_none_gives_the_population_s():
    every = fit_network(COUNTS, directed(nx.complete_graph(4)), prior=1e-9)
    assert every.log_odds() == pytest.approx(np.log(COUNTS[0] / COUNTS[1]))
    none = fit_network(COUNTS, nx.empty_graph(4, nx.DiGraph)).log_odds()
    assert none == pytest.approx(np.full((3, 2, 4), np.log(COUNTS[0].sum() / COUNTS[1].sum())))


def test_empty_cells_score_finitely():
    counts = simulated_counts(TRUTH, 40, seed=0)
    assert np.isfinite(fit_network(counts, directed(nx.complete_graph(7))).log_odds()).all()


def test_held_out_profit_is_near_that_of_the_true_model():
    counts, terms = simulated_counts(TRUTH, 100_000, seed=2), Economics(gain=0.1, loss=0.6)
    bad, *codes = np.indices(counts.shape).reshape(7, -1)
    panel = Panel.deal(codes, bad, count=counts.ravel())
    result = held_out(panel, network_fit(select_arrows, [2] * 6), terms)
    best = (0.1 * TRUTH.joint[0] - 0.6 * TRUTH.joint[1]).clip(0).sum()
    assert panel.mass @ (result.accepted * panel.payoffs(terms)) == pytest.approx(best, abs=0.001)


def test_a_table_with_no_bads_is_refused():
    with pytest.raises(InputError, match="some goods, some bads"):
        fit_network(np.array([[3.0, 2], [0, 0]]), nx.DiGraph([(0, 1)]))
