"""One look for every chart. A colour means the same thing throughout the book.

The hues are Okabe and Ito's colour-blind-safe set, moved to a lightness that reads on white and
on black. Text and axes take the colour of the page around them.
"""

from typing import Any

INK = "currentColor"
BLUE, VERMILION, GREEN = "#2a7fc1", "#d55e00", "#00976e"
AMBER, PURPLE, GREY = "#b98300", "#bd629b", "#7d858d"

SCORE = BLUE
GOOD, BAD = GREEN, VERMILION
PERFECT, NO_SCORE = GREEN, GREY
BEST, CURRENT = INK, AMBER
# For several scores, in the order in which the portfolio lists them.
SCORES = (BLUE, PURPLE, AMBER, VERMILION, GREEN, GREY)

WIDTH, HEIGHT, FONT_SIZE = 620, 330, 12

CONFIG: dict[str, Any] = {
    "font": "system-ui, sans-serif",
    "view": {"stroke": None},
    # The chart's own description speaks for its marks.
    "aria": False,
    "title": {"color": INK, "anchor": "start", "fontSize": 14, "offset": 12},
    "text": {"fontSize": FONT_SIZE},
    "axis": {
        **dict.fromkeys(("labelColor", "titleColor", "gridColor", "domainColor", "tickColor"), INK),
        **dict.fromkeys(("labelFontSize", "titleFontSize"), FONT_SIZE),
        "titleFontWeight": "normal",
        "titlePadding": 8,
        "gridOpacity": 0.1,
        "domainOpacity": 0.4,
        "tickOpacity": 0.4,
        "labelSeparation": 8,
        "labelOverlap": "greedy",
        "tickCount": 7,
    },
    "legend": {"labelColor": INK, "titleColor": INK, "orient": "top"},
}
