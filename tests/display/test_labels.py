"""Direct labels, measured in a browser at a phone's width and at a desk's."""

import itertools

import numpy as np
import pytest
import vl_convert
from browser import chromium, find_chromium
from scipy.special import ndtr, ndtri

from scoreworth.display.labels import DESK, Shape, place_labels
from scoreworth.display.parts import Axis, Line, Live, Mark
from scoreworth.display.plot import finished, plot, rows
from scoreworth.display.scales import Scale

LABELS = ["Combined", "arrears_score", "A rather long name for a score", "Peak", "Follows a slider"]
BOXES = "all => all.map(one => one.getBoundingClientRect().toJSON())"


@pytest.mark.skipif(not find_chromium(), reason="Chromium is not installed")
def test_labels_are_whole_inside_the_plot_and_apart():
    x = np.linspace(0, 1, 50)
    chart = plot(
        *(Line(label, x, x**power) for label, power in zip(LABELS, (0.2, 0.3, 0.6), strict=False)),
        Mark(LABELS[3], 1, 1),
        Live("point", {"at": [0.79]}, "datum.at", "0.02", text=repr(LABELS[4])),
        x=Axis("Across", domain=(0, 1)),
        y=Axis("Up", domain=(0, 1)),
        title="Crowded curves",
        alt_text="Three curves that end at one point.",
    )
    with chromium() as browser:
        page = browser.new_page()
        for width in (320, 360, 540, 760):
            page.set_content(vl_convert.vegalite_to_svg(chart.to_dict() | {"width": width}))
            frame = page.locator(".role-frame path.background").evaluate_all(BOXES)[0]
            texts = page.locator(".role-mark text")
            words = {"".join(text.split()) for text in texts.all_text_contents()}
            assert words == {label.replace(" ", "") for label in LABELS}
            boxes = texts.evaluate_all(BOXES)
            for box in boxes:
                assert frame["left"] - 2 < box["left"] < box["right"] < frame["right"] + 2
            for a, b in itertools.combinations(boxes, 2):
                assert any(
                    a[end] <= b[start] or b[end] <= a[start]
                    for start, end in (("left", "right"), ("top", "bottom"))
                )


def test_no_label_and_no_guide_has_a_tooltip():
    spec = plot(
        Live("line", {"curve": [0, 1]}, "datum.curve", "0.5", text="'A curve'"),
        Live("line", {"tangent": [0, 1]}, "datum.tangent", "0.6", guide=True),
        Live("point", {"best": [0.5]}, "datum.best", "0.5"),
        Live("point", {"reading": [0.5]}, "datum.reading", "0.9", text="'A reading'"),
        x=Axis("Across", domain=(0, 1)),
        y=Axis("Up", domain=(0, 1)),
        title="",
        alt_text="",
    ).to_dict()
    tipped = [one for one in spec["layer"] if "tooltip" in one["encoding"]]
    columns = {column for one in tipped for column in spec["datasets"][one["data"]["name"]][0]}
    assert columns == {"curve", "best", "i"}
    assert {one["mark"]["type"] for one in tipped} == {"circle"}
    words = {"field": "words", "type": "nominal"}
    label = {"data": rows({"words": "A"}), "mark": {"type": "text"}}
    chart = finished(
        [label | {"encoding": {"text": words, "tooltip": words}}], title="", alt_text=""
    )
    assert list(chart.to_dict()["layer"][0]["encoding"]) == ["text"]


def test_the_middle_of_three_roc_curves_is_not_labelled_where_they_meet():
    x = np.linspace(0, 1, 200)
    gaps = {"application_score": 0.63, "bureau_score": 0.85, "At random": 0}
    shapes = [Shape(name, np.c_[x, ndtr(ndtri(x) + gap)]) for name, gap in gaps.items()]
    assert 0.1 < place_labels(shapes, DESK, 420)[0].x < 0.7


@pytest.mark.parametrize(
    ("domain", "ticks"),
    [
        ((150, 6000), [200, 500, 1000, 2000, 5000]),
        ((0.001, 1), [0.001, 0.01, 0.1, 1]),
        ((3, 8), None),
    ],
)
def test_a_log_axis_ticks_at_round_numbers(domain, ticks):
    axis = Scale(Axis("Loans", log=True), *domain).encoding("x")["axis"]
    assert axis.get("values") == ticks
