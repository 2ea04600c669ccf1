"""The part of the page that needs no portfolio: Voloshyn's theory and his case study."""

import pandas as pd

from scoreworth.ageing import voloshyn
from scoreworth.ageing.responses import STRATEGIES
from scoreworth.display.chapter import Chapter
from scoreworth.display.output import say
from scoreworth.wording import percent
from scoreworth_pages.deterioration import charts


class Published(Chapter):
    rotation = staticmethod(charts.rotation)
    approval_against_gini = staticmethod(charts.approval_against_gini)
    case_study = staticmethod(charts.case_study)
    published_cash = staticmethod(voloshyn.table_1)

    def published(self, cash: pd.DataFrame) -> None:
        computed = {"reoptimise": cash.idxmax().tolist(), "hold_cutoff": [cash[1].idxmax()] * 3}
        rows = [
            {
                "Strategy": words,
                "Period": n + 1,
                "Printed cut-off": voloshyn.CUTOFFS[name][n] / 100,
                "Computed cut-off": computed[name][n] / 100 if name in computed else None,
                "Printed cash": voloshyn.CASH[name][n],
                "Computed cash": cash.loc[computed.get(name, voloshyn.CUTOFFS[name])[n], n + 1],
            }
            for name, words in STRATEGIES.items()
            for n in range(3)
        ]
        formats = {"Printed cut-off": ".0%", "Computed cut-off": ".0%"}
        caption = "Voloshyn's Tables 2 and 3, recomputed from his Table 1"
        self.table("published", rows, formats, caption=caption)

    def simulated(self, studies: int) -> None:
        drawn = voloshyn.replicate(studies, seed=self.portfolio.seed)
        means = drawn.groupby(["strategy", "period"]).mean().loc[list(STRATEGIES)]
        rows = [
            (STRATEGIES[name], n, row.cutoff / 100, round(row.cash, -2), round(row.fresh_cash, -2))
            for (name, n), row in means.iterrows()
        ]
        formats = {"Cut-off": ".0%", "Cash, same loans": ",.0f", "Cash, fresh loans": ",.0f"}
        frame = pd.DataFrame(rows, columns=["Strategy", "Period", *formats])
        self.table(
            "simulated_study", frame, formats, caption=f"Means of {studies} simulated studies"
        )
        third = means.xs(3, level="period")
        edge = third.loc["reoptimise"] / third.loc["hold_cutoff"] - 1
        say(
            "His main result stands: in the third period, holding the bad rate gives up "
            f"{percent(1 - third.cash['hold_bad_rate'] / third.cash['reoptimise'])} of the best "
            f"cash flow. Re-optimising beats holding the cut-off by only {percent(edge.cash, 1)}, "
            f"and part of that is hindsight: on fresh loans it is {percent(edge.fresh_cash, 1)}."
        )
