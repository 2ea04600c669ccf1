"""The paper as HTML: a file that needs nothing else, or a part of the book's page."""

from pathlib import Path

from jinja2 import Environment, StrictUndefined

from scoreworth.cutoffs.decision import Decision
from scoreworth.paper import panel, tables
from scoreworth.paper.chart import profit_chart
from scoreworth.paper.sums import banded_sums
from scoreworth.paper.words import Words
from scoreworth.portfolio.describing import who
from scoreworth.wording import shortened

# By this, a file is known to be a paper, which a new one may replace.
SIGNATURE = '<div id="sw-paper"'


def paper_html(decision: Decision, *, alone: bool = True) -> str:
    """The paper. One that is not `alone` has no head and no heading of its own."""
    portfolio, sums = decision.portfolio, banded_sums(decision)
    chart = profit_chart(decision, sums)
    environment = Environment(autoescape=True, trim_blocks=True, undefined=StrictUndefined)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.from_string(_read("paper.html")).render(
        alone=alone,
        style=_read("paper.css"),
        script=_read("what-if.js"),
        name=portfolio.name,
        score=portfolio.score,
        short_score=shortened(portfolio.score),
        who=who(portfolio),
        has_today=decision.current is not None,
        words=Words(decision),
        profit_name=tables.profit_name(decision),
        options=tables.options(decision),
        chart=chart,
        # In ems, with room for a minus sign that a what-if may bring.
        axis_room=round(2 + 0.6 * max(len(tick.label) for tick in chart.ticks), 1),
        controls=panel.controls(decision, sums),
        panel_note=panel.panel_note(decision, sums),
        bands=panel.panel_data(decision, sums),
        strategy=tables.strategy(decision, sums),
        vintages=tables.vintages(decision),
        rates=tables.rates(decision),
        workings=[tables.as_text(*table) for table in tables.workings(decision).values()],
    )


def _read(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")
