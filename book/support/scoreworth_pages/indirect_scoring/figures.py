"""The chapter's figures under their names in results.json."""

from scoreworth.core.estimate import Unavailable
from scoreworth.scorecards.graphs import markov_blanket, successor_cliques
from scoreworth.scorecards.indirect_study import ForecastStudy, GraphStudy


def forecast_figures(study: ForecastStudy | Unavailable) -> dict[str, object]:
    keys = ("bad_definition", "forecast_verdicts", "forecast_routes", "best_forecast")
    if isinstance(study, Unavailable):
        return dict.fromkeys(keys)
    month = study.month
    rule = {"arrears": month.arrears, "balance": month.floor, "bad_rate": study.bad_rate}
    return dict(zip(keys, (rule, study.verdicts, study.routes, study.best), strict=True))


def graph_figures(study: GraphStudy | Unavailable) -> dict[str, object]:
    if isinstance(study, Unavailable):
        shapes = ("graph_edges", "arrows", "markov_blanket", "successor_cliques")
        return dict.fromkeys((*shapes, "sparse_cell_share", "graph_scores", "best_graph"))
    names, arrows = study.table.names, study.arrows
    return {
        "graph_edges": {
            start: [(names[a], names[b]) for a, b in sorted(map(sorted, graph.edges))]
            for start, graph in study.undirected.items()
        },
        "arrows": [(names[a], names[b]) for a, b in sorted(arrows.edges)],
        "markov_blanket": [names[node] for node in markov_blanket(arrows)],
        "successor_cliques": [[names[n] for n in clique] for clique in successor_cliques(arrows)],
        "sparse_cell_share": study.sparse,
        "graph_scores": study.scores,
        "best_graph": study.best,
    }
