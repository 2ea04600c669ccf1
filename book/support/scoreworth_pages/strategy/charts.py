"""The charts of the chapter strategy."""

import altair as alt
import numpy as np
import pandas as pd

from scoreworth.cutoffs.rules.grid import Grid
from scoreworth.display import theme
from scoreworth.display.parts import ZERO, Axis, Line, Mark
from scoreworth.display.plot import Layer, finished, plot, rows
from scoreworth.wording import cutoff_text, shortened

_FURTHEST = 4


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


def stress_chart(cases: pd.DataFrame, break_even: float | None, kind: str) -> alt.LayerChart:
    """`kind` is "cut-off" or "rule"."""
    cases = cases[cases["input"] == "default_multiple"]
    multiples, advised = cases["value"].tolist(), cases["profit_per_applicant"].tolist()
    marks = []
    if break_even is not None and 1 <= break_even <= _FURTHEST:
        marks.append(Mark("Breaks even", break_even, 0))
        if break_even > multiples[-1]:
            multiples, advised = [*multiples, break_even], [*advised, 0]
    return plot(
        ZERO,
        Line("Chosen anew", cases["value"], cases["best_profit"], theme.GREY, dashed=True),
        Line(f"Advised {kind}", multiples, advised),
        *marks,
        x=Axis("Defaults, as a multiple of those in the file", ".2~f"),
        y=Axis("Profit (% of all the money)", ".1%"),
        title=f"What more defaults cost, with and without a change of {kind}",
        alt_text=f"Profit against a multiple of the defaults, for the advised {kind} and for the "
        f"best {kind} within the limits at each multiple.",
    )


def _bands(field: str, order: list[str], title: str) -> dict[str, object]:
    found = {"field": field, "type": "ordinal", "sort": order, "title": title}
    return found | {"scale": {"paddingInner": 0.06}, "axis": {"labelAngle": 0}}
