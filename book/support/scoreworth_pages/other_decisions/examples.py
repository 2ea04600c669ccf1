"""The tables and charts of the assumed examples in the chapter other-decisions."""

from collections.abc import Mapping

import altair as alt
import pandas as pd

from scoreworth.display.chapter import Chapter
from scoreworth.wording import number, percent
from scoreworth_pages.other_decisions import charts


class Examples(Chapter):
    def regions(self, outcomes: pd.DataFrame) -> None:
        headings = {"segment": "Group", "approval_rate": "Approval rate"}
        headings |= {"bad_rate": "Bad rate if approved", "overall_bad_rate": "Bad rate of all"}
        headings |= {"goods_rejected": "Goods rejected"}
        frame = outcomes[list(headings)].rename(columns=headings)
        self.table("groups", frame, ".1%", caption="One cut-off in two assumed regions")

    def cases(self, cases: pd.DataFrame) -> None:
        headings = ["Returns", "Bad rate", "Recovery", "Hours", "Net yield"]
        frame = cases.set_axis(headings, axis=1).reset_index(names="Kind")
        self.table(
            "queue",
            frame,
            dict.fromkeys(frame, ",.0f") | {"Bad rate": ".0%"},
            caption="Five assumed kinds of return. The last three columns are for one audit",
        )

    def audits(self, orders: Mapping[str, pd.DataFrame], hours: float) -> alt.LayerChart:
        title = "With hours for under a third of the work, the order decides the yield"
        return charts.queues(orders, hours, effort="Hours worked", money="Net yield", title=title)

    def mailing(
        self, names: pd.DataFrame, orders: Mapping[str, pd.DataFrame], letters: float
    ) -> alt.LayerChart:
        cells = [f"{number(one.value, '+.2f')} ({one.cases:,})" for one in names.itertuples()]
        grid = names.assign(cell=cells).pivot(index="risk", columns="response", values="cell")
        frame = grid.rename(index=percent, columns="{:.1%} respond".format)
        caption = "What a letter is worth on an assumed list (and the number of names)"
        self.table("mailing", frame.reset_index(names="Bad rate"), caption=caption)
        title = "Neither score alone finds the names that pay"
        return charts.queues(orders, letters, effort="Letters sent", money="Profit", title=title)

    def actions(self, adds: pd.DataFrame) -> alt.LayerChart:
        title = "Chasing pays in the middle of the score, and at neither end"
        return charts.actions(adds.drop(columns="Give time"), baseline="Give time", title=title)
