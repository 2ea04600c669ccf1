"""The sentences and tables of the chapter indirect-scoring."""

from functools import cached_property

import altair as alt
import networkx as nx
from IPython.display import display

from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.core.independence import SPARSE
from scoreworth.core.table import Floats
from scoreworth.display.output import escaped, say, warn
from scoreworth.scorecards import bayesian_networks as networks
from scoreworth.scorecards.cells import correlations
from scoreworth.scorecards.graphs import (
    markov_blanket,
    select_arrows,
    select_graph,
    successor_cliques,
)
from scoreworth.scorecards.indirect import Earnings
from scoreworth.scorecards.indirect_simulation import races
from scoreworth.scorecards.indirect_study import (
    ForecastStudy,
    GraphStudy,
    clearly_wins,
    coarse_characteristics,
    forecast_studies,
    graph_study,
)
from scoreworth.wording import basis_points, counted, number, percent, series
from scoreworth_pages.indirect_scoring.charts import LEADS, leads_chart
from scoreworth_pages.indirect_scoring.figures import forecast_figures, graph_figures
from scoreworth_pages.indirect_scoring.graph_charts import graph_chart
from scoreworth_pages.shared.cards import CardChapter

_PRINTED = {
    "full": (0.171, 0.162),
    "predictor": (0.170, 0.160),
    "lagged": (0.167, 0.163),
    "direct": (0.170, 0.163),
}


class Page(CardChapter):
    @cached_property
    def forecasts(self) -> list[ForecastStudy | Unavailable]:
        """On uniform terms, and then on the ledger's."""
        return forecast_studies(self.portfolio)

    @cached_property
    def graphs(self) -> GraphStudy | Unavailable:
        return graph_study(self.portfolio, self.valued)

    def answer(self) -> None:
        forecasts, graphs, said, leads = self.forecasts[1], self.graphs, [], {}
        counts = ""
        if isinstance(forecasts, ForecastStudy):
            lead = forecasts.routes[forecasts.best].lead
            said.append(
                "On an assumed definition of bad, the best forecast of arrears earns "
                f"{self.lead(lead, 'a direct score')}."
            )
            leads["forecasting first"] = lead
        if isinstance(graphs, GraphStudy):
            lead, counts = graphs.scores[graphs.top].lead, self.chosen
            if graphs.pays:
                earns = self.lead(lead, "a logistic scorecard", graphs.part)
                said.append(f"The best of five Bayesian networks earns {earns}.")
                leads["a Bayesian network"] = lead
            else:
                said.append(
                    "Neither a Bayesian network nor a logistic scorecard clearly earns more than "
                    "simply accepting everyone, or no one."
                )
        if not said:
            self.headline(
                "Neither route can be tried on this portfolio, which has no usable monthly arrears "
                "or features. The published examples and the simulations do not need them.",
                money=False,
            )
            return
        verdict = "Keep to a direct scorecard: nothing tried here clearly earns more."
        if winners := [route for route, lead in leads.items() if clearly_wins(lead)]:
            verdict = f"A direct scorecard is beaten by {series(winners)}."
        elif not leads:
            verdict = "No score on these coarse features is shown to pay."
        elif any(lead.sign > 0 for lead in leads.values()):
            verdict = "Keep to a direct scorecard: picking the best route could explain its lead."
        counts += " The figures compare models on held-out loans, and are no advice on a cut-off."
        self.headline(f"**{verdict}** {' '.join(said)}", finding=verdict, counts=counts)

    def li_and_hand(self) -> None:
        study, rows = self.forecasts[1], []
        for name, (errors, bads) in _PRINTED.items():
            row: dict[str, object] = {"Model": name.capitalize()}
            row |= {"Errors, printed": errors, "Bad rate, printed": bads}
            if isinstance(study, ForecastStudy) and (here := study.verdicts.get(name)):
                row |= {"Errors, here": here.error_rate.value, "Bad rate, here": here.bad_rate}
            rows.append(row)
        caption = "Accepting the forecast goods: Thomas, Edelman and Crook's Table 12.2"
        self.table("table_12_2", rows, ".1%", caption=caption)
        if isinstance(study, Unavailable):
            self.unavailable(study, to="forecast next month's arrears and compare the two routes")
            return
        month = study.month
        blind = [name for name, one in study.verdicts.items() if one.approval_rate > 1 - 1e-9]
        owing = f" while owing more than {number(month.floor, ',.8g')}" if month.floor else ""
        others = f"The other inputs are {series(map(escaped, month.predictors))}."
        say(
            f"Here we forecast the latest arrears ({escaped(self.portfolio.states.columns[-1])}) "
            f"from the {counted(month.lags, 'month')} before. **We assume that bad means "
            f"{counted(month.arrears, 'month')} or more behind{owing}**, which is not the outcome "
            f"that the rest of the book uses. It holds for {percent(study.bad_rate, 1)} of "
            f"{counted(month.panel.loans, 'account')}, the error rate of calling them all good."
            + "".join(f" The {name} model does just that." for name in blind)
        )
        say(f"{others if month.predictors else ''} {escaped(' '.join(month.notes))}", box="basis")
        if month.floor is None:
            self.needs("balances", to="forecast the balance as well as the arrears")
        if not month.predictors:
            self.needs("features", to="fit the full and the predictor model")

    def routes(self) -> None:
        if isinstance(study := self.forecasts[1], Unavailable):
            return
        self._earnings("routes", study.routes, "direct")
        moved, terms = study.moved, study.economics
        say(
            f"A good earns {percent(terms.gain, 1)} and a bad costs {percent(terms.loss, 1)}. "
            f"Against the rule as it stands, moving the {study.best} model's cut-off "
            f"{'adds' if moved >= 0 else 'takes away'} {basis_points(abs(moved))}."
        )

    def examples(self, overall: float, given_use: float) -> None:
        columns = {
            "Test": ["Overall", "Given use"],
            "Deviance, printed": [0.002, 90.5],
            "Deviance, computed": [overall, given_use],
            "5% critical value": [3.841, 5.991],
        }
        caption = "Is default independent of wealth? (their Examples 12.1 and 12.2)"
        self.table("examples", columns, ".4g", caption=caption)
        self.record(published_deviances=[overall, given_use])

    def borrowers(self, loans: int) -> Floats:
        """A table of simulated borrowers, with an axis for each of `KNOWN_NAMES`."""
        return networks.simulated_counts(networks.known_network(), loans, seed=0)

    def network(self, borrowers: Floats) -> None:
        network = networks.fit_network(borrowers, select_arrows(borrowers))
        cliques, names = successor_cliques(network.arrows), networks.KNOWN_NAMES
        title = f"Simulated: the network falls into {len(cliques)} successor cliques"
        display(graph_chart(network.arrows, names, title))
        answers, rows = (1, 0, 1, 0, 1, 0), {"Population": network.base_score}
        for count, (clique, part) in enumerate(zip(cliques, network.clique_scores(), strict=True)):
            used = [node for node in clique if node in markov_blanket(network.arrows)]
            told = (f"{names[n].lower()} {'yes' if answers[n - 1] else 'no'}" for n in used)
            rows[f"Clique {count + 1}: {', '.join(told)}"] = part[answers]
        rows["Score"] = network.log_odds()[answers]
        columns = {"Part": list(rows), "Log odds": list(rows.values())}
        caption = "The score of one imagined applicant, clique by clique"
        self.table("one_score", columns, "+.3f", caption=caption)

    def own_network(self) -> None:
        study = self.available(self.graphs, to="draw this portfolio's network and score with it")
        if study is None:
            return
        table, arrows = study.table, study.arrows
        say(
            "We cut each characteristic into at most three attributes, and one for blanks. That "
            f"spreads {counted(table.panel.loans, 'loan')} over {table.counts[0].size:,} "
            f"combinations, or cells. {escaped(' '.join(table.notes))}"
        )
        title = (
            f"The blanket of default holds {len(markov_blanket(arrows))} of "
            f"{counted(len(table.sizes), 'characteristic')}, "
            f"in {counted(len(successor_cliques(arrows)), 'successor clique')}"
        )
        display(graph_chart(arrows, table.names, title))

    def graph_earnings(self) -> None:
        if isinstance(study := self.graphs, Unavailable):
            return
        self._earnings("graphs", study.scores, "logistic")
        lessons = {
            1: "The searches dropped edges that were worth money: they seek a simple description "
            "of all the variables, and not the most profitable score.",
            0: "These loans do not show whether dropping edges helps or harms.",
            -1: "Dropping edges paid, because a table with every edge overfits its thin cells.",
        }
        say(lessons[study.every_edge.sign])

    def race(self, accuracies: list[float], *, erratic: bool = False) -> dict[str, list[Estimate]]:
        """The indirect route's simulated lead at each share of the variance explained."""
        return races(accuracies, erratic=erratic)

    def leads(self, accuracies: list[float], found: dict[str, list[Estimate]]) -> alt.LayerChart:
        self.record(simulated_leads={"accuracy": accuracies} | found)
        title = "Simulated: with costly bads, forecasts win only if the cut-off is moved"
        return leads_chart(accuracies, dict(zip(LEADS, found.values(), strict=True)), title)

    def search(self, borrowers: Floats) -> alt.LayerChart:
        """The undirected graph of simulated borrowers, as found from the empty one."""
        found, true = select_graph(borrowers, "empty"), networks.known_network().arrows
        wrong = nx.symmetric_difference(found, nx.moral_graph(true)).size()
        ending = f"gets {counted(wrong, 'edge')} wrong" if wrong else "finds the true graph"
        title = f"Simulated: on {counted(borrowers.sum(), 'borrower')}, the search {ending}"
        return graph_chart(found, networks.KNOWN_NAMES, title)

    def own_graphs(self) -> None:
        if isinstance(study := self.graphs, Unavailable):
            return
        for start, graph in study.undirected.items():
            joined = series(escaped(study.table.names[node]) for node in sorted(graph[0]))
            say(
                f"From the {start} graph, this portfolio's search ends with "
                f"{counted(graph.size(), 'edge')}, and joins default to {joined or 'nothing'}."
            )
        if study.sparse > 0.2:
            warn(
                f"**The table is sparse.** In the first tests from the complete graph, up to "
                f"{percent(study.sparse)} of the cells expect fewer than {SPARSE} loans, where the "
                "usual limit is 20%. Rely on the held-out profits, or use fewer characteristics."
            )

    def partial_correlations(self) -> None:
        found = correlations(self.portfolio, coarse_characteristics(self.portfolio))
        if not (related := self.available(found, to="correlate the characteristics")):
            return
        pairs, loans = related
        top = pairs.head(6)
        shown = {"Characteristics": top["first"] + " and " + top["second"]}
        self.table(
            "partial_correlations",
            shown | {"Correlation": top["correlation"], "Partial": top["partial"]},
            ".2f",
            caption=f"The most correlated numeric characteristics, on {counted(loans, 'loan')}",
        )
        if isinstance(self._uniform_graphs, GraphStudy):
            self.record(partial_correlations=pairs)

    def record_results(self) -> None:
        uniform, advised = self.forecasts
        self.record(**forecast_figures(uniform), **graph_figures(self._uniform_graphs))
        self.declare("partial_correlations")
        self.record_advised(**forecast_figures(advised), **graph_figures(self.graphs))

    @cached_property
    def _uniform_graphs(self) -> GraphStudy | Unavailable:
        return self.graphs if self.valued is None else graph_study(self.portfolio)

    def _earnings(self, name: str, results: dict[str, Earnings], rival: str) -> None:
        rows = [
            {"Model": model.replace("_", " ").capitalize().replace("bayes", "Bayes")}
            | {"AUC": one.auc, "Accepted": one.approval_rate}
            | self.lead_cells(None if model == rival else one.lead)
            for model, one in results.items()
        ]
        caption = f"Each model at its best cut-off, and its held-out lead over the {rival} score"
        self.table(name, rows, {"AUC": ".3f", "Accepted": ".1%", "Lead": "bp"}, caption=caption)
