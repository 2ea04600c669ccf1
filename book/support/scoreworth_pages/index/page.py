"""The opening page's answer and chart."""

import altair as alt

from scoreworth.core.discrimination import gini
from scoreworth.display.chapter import Chapter
from scoreworth.display.output import escaped
from scoreworth.display.profit_charts import score_in_triangle
from scoreworth.ledger.bases import uniform_curve
from scoreworth.wording import number, percent


class Page(Chapter):
    def answer(self) -> None:
        advice = self.advice
        coefficient = number(gini(self.portfolio.table))
        ranking = f"The score {self.score} has a Gini coefficient of {coefficient}."
        floor = f" {advice.within}" if advice.constrained else ""
        if advice.policy.cutoff is None:
            self.headline(
                f"{ranking} No cut-off{floor} pays, so the best policy is to **lend to no one**."
            )
            return
        approves = f"approves {percent(advice.policy.approval_rate)} of {self.who} and "
        self.headline(
            f"{ranking} The most profitable policy{floor} is to accept "
            f"**{self.accepts(advice.policy)}**. That {approves if advice.policy.index else ''}"
            f"earns {escaped(self.money.earns(advice.profit))}."
        )

    def triangle(self) -> alt.LayerChart:
        advised = self.advice.policy.index
        return score_in_triangle(self.curve, advised, smallest=self.smallest)

    def record_results(self) -> None:
        uniform = uniform_curve(self.portfolio)
        self.record(gini=gini(self.portfolio.table), best=uniform.policy(uniform.best()))
        self.record_advised()
