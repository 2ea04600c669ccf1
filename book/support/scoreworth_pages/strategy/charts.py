"""The charts of the chapter strategy."""

import altair as alt
import numpy as np
import pandas as pd

from scoreworth.display import theme
from scoreworth.display.parts import PROFIT, Axis, Line, Mark, Part, Rule
from scoreworth.display.plot import Layer, finished, plot, rows
from scoreworth.strategies.grid import Grid
from scoreworth.wording import cutoff_text, shortened


def grid_chart(grid: Grid) -> alt.LayerChart:
    first, second = (shortened(s.column) for s in (grid.rule.score, grid.rule.second) if s)
    across, down = (
        np.array([cutoff_text(table, int(start)) if start else "riskiest" for start in starts])
        for table, starts in zip(grid.tables, grid.starts, strict=True)
    )
    column, row = np.indices((len(across), len(down))).reshape(2, -1)
    decision = np.where(row >= grid.needs[column], "Accept", "Decline")
    colours = {"domain": ["Accept", "Decline"], "range": [theme.SCORE, theme.AMBER]}
    names = {"x": first, "y": second, "decision": "Decision"}
    cells: Layer = {
        "data": rows({"x": across[column], "y": down[row], "decision": decision}),
        "mark": {"type": "rect"},
        "encoding": {
            "x": _bands("x", across.tolist(), f"{first} from (safer to the right)"),
            "y": _bands("y", down[::-1].tolist(), f"{second} from (safer upwards)"),
            "color": {"field": "decision", "type": "nominal", "scale": colours, "title": None},
            "tooltip": [{"field": f, "type": "nominal", "title": t} for f, t in names.items()],
        },
    }
    return finished(
        [cells],
        title="The best grid in which a safer score never turns an accept into a decline",
        alt_text=f"Bands of {first} against bands of {second}. The grid accepts "
        f"{(decision == 'Accept').sum()} of its {len(decision)} cells.",
    )


def stress_chart(cases: pd.DataFrame, break_even: float | None) -> alt.LayerChart:
    cases = cases[cases["input"] == "default_multiple"]
    parts: list[Part] = [
        Rule("", y=0),
        Line("Cut-off chosen anew", cases["value"], cases["best_profit"], theme.GREY, dashed=True),
        Line("Advised cut-off", cases["value"], cases["profit_per_applicant"]),
    ]
    if break_even is not None and 1 <= break_even <= cases["value"].max():
        parts.append(Mark("Breaks even", break_even, 0))
    return plot(
        *parts,
        x=Axis("Defaults, as a multiple of those in the file", ".2~f"),
        y=PROFIT,
        title="What more defaults cost, with and without a change of cut-off",
        alt_text="Profit against a multiple of the defaults, for the advised cut-off and for the "
        "best cut-off within the limits at each multiple.",
    )


def _bands(field: str, order: list[str], title: str) -> dict[str, object]:
    found = {"field": field, "type": "ordinal", "sort": order, "title": title}
    return found | {"scale": {"paddingInner": 0.06}, "axis": {"labelAngle": 0}}
