"""The sentences and tables of the chapter triangle."""

from functools import cached_property

import altair as alt
import numpy as np
from IPython.display import display

from scoreworth.core.curve import ProfitCurve
from scoreworth.core.economics import Economics
from scoreworth.core.plain import plain
from scoreworth.cutoffs.baselines import Baselines, baselines
from scoreworth.display.chapter import Chapter
from scoreworth.display.output import escaped, say
from scoreworth.display.profit_charts import score_in_triangle
from scoreworth.ledger.bases import is_risk_priced, uniform_curve
from scoreworth.wording import number, percent
from scoreworth_pages.triangle import charts


class Page(Chapter):
    two_triangles = staticmethod(charts.two_triangles)

    @cached_property
    def study(self) -> Baselines:
        return baselines(self.curve)

    def answer(self) -> None:
        study, money = self.study, self.money
        if study.no_score.index == 0:
            blind = f"accept everyone and earn {money.profit(study.accept_all_profit)}"
        else:
            lost = money.profit(-study.accept_all_profit)
            blind = f"lend to no one, as accepting everyone loses {lost}"
        peak = money.profit(study.perfect_information_profit)
        adds = "No cut-off adds anything"
        if study.best.index != study.no_score.index:
            adds = f"The best cut-off adds {money.gap(study.score_worth.value)}"
            adds += "" if study.proven else ", which could be luck"
        self.headline(
            f"A lender who knew every outcome would earn **{escaped(peak)}**, and one with no "
            f"score would {escaped(blind)}. {self._verdict()}",
            finding=escaped(f"{adds}. Perfect information would earn {peak}."),
        )

    def tree(self, economics: Economics) -> alt.LayerChart:
        return charts.decision_tree(economics.gain, economics.loss)

    def published(self) -> None:
        odds = [10.33, 11.5]
        self.table(
            "published",
            {"Goods to each bad": odds, "Printed": [2.33, 2.44], "Computed": np.log(odds)},
            {"Goods to each bad": ".2f", "Printed": ".2f", "Computed": ".3f"},
            caption="The log odds at which a lender with no score stops lending "
            "(Oliver 2013, Figure 4)",
        )

    def triangle(self) -> None:
        display(score_in_triangle(self.curve, smallest=self.smallest))
        study, money = self.study, self.money
        payoffs = "Here the goods do not earn, or the bads do not lose, so there is no trade-off."
        if study.eta is not None:
            good = "A good" if self.curve.basis == "uniform_terms" else "On average, a good"
            payoffs = (
                f"{good} earns {percent(study.gain, 1)} of the sum lent and a bad loses "
                f"{percent(study.loss, 1)}. All the goods earn {number(study.eta)} times what all "
                "the bads cost, and that is η."
            )
        room = money.gap(study.perfect_information_profit - study.best.profit_per_applicant)
        say(
            payoffs,
            f"The best cut-off accepts {percent(study.best.approval_rate)} of {self.who}. "
            f"A better score could add at most {escaped(room)}.",
        )

    def sliders(self) -> alt.LayerChart:
        return charts.moving_triangle(self.curve, smallest=self.smallest)

    def record_results(self) -> None:
        uniform = uniform_curve(self.portfolio)
        self.record(**_figures(baselines(uniform), uniform))
        self.record_advised(**_figures(self.study, self.curve))

    def _verdict(self) -> str:
        study = self.study
        if study.best.index == study.no_score.index:
            if study.best.index == 0 and is_risk_priced(self.portfolio):
                return (
                    f"**No cut-off on {self.score} adds anything**: the score already sets the "
                    "price, and the riskier loans pay enough for their risk."
                )
            return f"**No cut-off on {self.score} adds anything** to that."
        earns = escaped(self.money.earns(self.curve.profit(study.best.index)))
        without = self.advice.without.capitalize()
        floor = f"{without}, accepting" if without else "Accepting"
        worth = escaped(self.money.gap(study.score_worth.value))
        luck = "" if study.proven else ", which **could be luck**"
        so = "So the score is worth"
        if is_risk_priced(self.portfolio):
            so = "The score already sets the price, and a cut-off on it adds"
        return f"{floor} **{self.accepts(study.best)}** earns {earns}. {so} **{worth}**{luck}."


def _figures(study: Baselines, curve: ProfitCurve) -> dict[str, object]:
    figures = plain(study) | {
        "no_score_profit": study.no_score.profit_per_applicant,
        "score_worth": study.score_worth.value,
        "profit_per_applicant": curve.profit(study.best.index),
    }
    del figures["no_score"], figures["proven"]
    return figures
