"""Whole builds, on the examples and on two awkward portfolios, opened in a browser."""

import json
import os
import re
import sys

import awkward
import nbformat
import openpyxl
import pytest
from browser import chromium, find_chromium, show

from scoreworth import __version__, decide, load_portfolio
from scoreworth.cli import main
from scoreworth.report import contents

OWN = ["hostile", "useless"]
BROKEN = re.compile(
    r"\b(nan|NaN|inf|None(?! of)|undefined|null|Infinity)\b|np\.float|&#\d+;|\*\*|\]\("
)
PROSE = """() => {
    const article = document.querySelector('article.bd-article').cloneNode(true);
    const others = 'script, noscript, .cell_input, code, pre, .math';
    article.querySelectorAll(others).forEach(e => e.remove());
    return [...article.querySelectorAll('p, li, td, th, caption, figcaption, text')]
        .map(e => e.textContent).join(' ');
}"""


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    """Builds a report the first time that it is asked for."""
    folder = tmp_path_factory.mktemp("prêts en cours")

    def report(name):
        if not (folder / name).exists():
            source = [] if name == "examples" else [str(awkward.write(name, folder))]
            assert main(["build", *source, "-o", str(folder / name)]) == 0
        return folder / name

    return report


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser):
    """A tab that fails the test on any script error, dialog or request to the network."""
    tab, faults = browser.new_page(viewport={"width": 1300, "height": 900}), []
    tab.route(
        re.compile("^(?!file:)"), lambda route: (faults.append(route.request.url), route.abort())
    )
    tab.on("requestfailed", lambda request: faults.append(request.url))
    tab.on("pageerror", faults.append)
    tab.on("console", lambda line: line.type == "error" and faults.append(line.text))
    yield tab
    tab.close()
    assert not faults


def results(report):
    return json.loads((report / "results.json").read_text(), parse_constant=pytest.fail)


@pytest.mark.parametrize("name", ["examples", *OWN])
def test_every_page_renders_offline_and_reads_cleanly(name, reports, page):
    report, chapters = reports(name), contents.chapters()
    others = [
        p for p in report.rglob("*.html") if "_static" not in p.parts and p.stem not in chapters
    ]
    charts = equations = 0
    for path in [report / f"{c}.html" for c in chapters] + others * (name == "examples"):
        if path.stem in ("search", "genindex"):
            page.goto(path.as_uri())
            continue
        show(page, path)
        for figure in page.locator("figure.sw-chart").all():
            assert figure.locator("svg .role-mark path").count(), figure.inner_text()
            assert figure.locator("figcaption").inner_text()
            assert len(figure.locator("svg").get_attribute("aria-label")) > 30
            charts += 1
        equations += page.locator("mjx-container svg").count()
        assert not page.locator("[data-mml-node=merror]").count(), path.name
        assert page.evaluate("window.hacked") is None
        if path.stem in chapters:
            prose = " ".join(page.evaluate(PROSE).split())
            # What is left of a hostile name, once it is found whole, must not be markup.
            prose = prose.replace(awkward.HOSTILE, "")
            prose = re.sub(re.escape(awkward.HOSTILE[:8]) + r"[^…]{0,90}…", "", prose)
            assert not BROKEN.search(prose), (path.name, BROKEN.search(prose))
            assert "hacked" not in prose, path.name
    assert charts > len(chapters) and equations > 50


@pytest.mark.parametrize("name", OWN)
def test_a_report_holds_no_path_no_warning_and_no_example_in_place_of_the_loans(name, reports):
    report = reports(name)
    for path in [*report.glob("*.*ml"), *report.glob("*.js*"), *report.glob("notebooks/*")]:
        text = path.read_text(encoding="utf-8")
        assert report.parent.parent.name not in text and sys.prefix not in text, path.name
    for path in report.glob("notebooks/*.ipynb"):
        outputs = [out for cell in nbformat.read(path, 4).cells for out in cell.get("outputs", ())]
        assert not [out for out in outputs if out.get("name") == "stderr"], path.name
        assert "arrears_score" not in json.dumps(outputs)
    found = results(report)
    assert list(found["chapters"]) == contents.chapters()
    expected = decide(load_portfolio(report.with_suffix(".yml")))
    assert found["chapters"]["decision"]["results"] == expected


def test_no_equation_and_no_page_is_wider_than_a_phone(reports, page):
    page.set_viewport_size({"width": 390, "height": 800})
    spare = "all => all.map(one => one.scrollWidth - one.clientWidth)"
    for name in contents.chapters():
        show(page, reports("examples") / f"{name}.html")
        assert max(page.locator("html, div.math").evaluate_all(spare)) <= 2, name


def test_every_slider_moves_its_chart(reports, page):
    moved = 0
    for name in contents.chapters():
        show(page, reports("examples") / f"{name}.html")
        for figure in page.locator("figure.sw-chart:has(input[type=range])").all():
            for slider in figure.locator("input[type=range]").all():
                before = figure.locator("svg").inner_html()
                slider.press(
                    "Home" if slider.input_value() == slider.get_attribute("max") else "End"
                )
                changed = "([figure, before]) => figure.querySelector('svg').innerHTML != before"
                page.wait_for_function(changed, arg=[figure.element_handle(), before])
                moved += 1
    assert moved >= 3


def test_results_json(reports):
    found = results(reports("examples"))
    assert (found["format"], found["version"], found["settings"]["lgd"]) == (1, __version__, 0.45)
    frontier = found["chapters"]["frontier"]
    assert frontier["complete"] and frontier["results"]["volume_floor"]["approval_rate"] >= 0.8
    frontier = results(reports("useless"))["chapters"]["frontier"]
    assert not frontier["complete"] and "current_cutoff" in frontier["missing"]


def test_the_workbook_has_real_numbers_and_no_formula(reports):
    best = results(reports("hostile"))["chapters"]["decision"]["results"]["recommended"]
    book = openpyxl.load_workbook(reports("hostile") / "results.xlsx")
    row = next(row for row in book["decision options"].rows if row[0].value == "Recommended")
    assert (row[1].value, row[1].data_type) == (best["cutoff"], "s")
    assert row[-1].value == pytest.approx(best["profit_per_applicant"], rel=1e-14)
    assert row[-1].number_format == "0.00%"
    assert all(cell.data_type != "f" for sheet in book for row in sheet.rows for cell in row)
    assert [row[0].value for row in book["contents"].rows][1:] == book.sheetnames[1:]


def test_only_builds_the_named_chapter_from_flags(tmp_path):
    awkward.write("small", tmp_path)
    flags = ["--score", "points", "--outcome", "bad", "--lgd", "30%", "--only", "decision"]
    assert main(["build", str(tmp_path / "small.csv"), *flags, "-o", str(tmp_path / "out")]) == 0
    assert list(results(tmp_path / "out")["chapters"]) == ["index", "decision"]
    assert "triangle.html" not in (tmp_path / "out" / "index.html").read_text(encoding="utf-8")
    kept = load_portfolio(tmp_path / "out/notebooks/portfolio.yml", data=tmp_path / "small.csv")
    assert kept.settings == results(tmp_path / "out")["settings"]


CROSSED = """figure => {
    const strokes = [...figure.querySelectorAll('.role-mark.mark-line path')].flatMap(path =>
        Array.from({length: 400}, (_, i) => path.getPointAtLength(path.getTotalLength() * i / 400)
            .matrixTransform(path.getScreenCTM())));
    const inside = (box, {x, y}) =>
        x > box.left && x < box.right && y > box.top + 3 && y < box.bottom - 3;
    return [...figure.querySelectorAll('.role-mark text')].filter(label => {
        const box = label.getBoundingClientRect();
        return strokes.some(point => inside(box, point));
    }).map(label => label.textContent);
}"""


def test_labels_step_aside_for_lines_wherever_a_slider_puts_them(reports, page):
    show(page, reports("examples") / "misclassification.html")
    figure = page.locator("figure.sw-chart:has(input[type=range])").first
    assert not figure.evaluate(CROSSED)
    for _ in range(3):
        figure.locator("input[type=range]").first.press("PageUp")
        page.wait_for_function(f"one => !({CROSSED})(one).length", arg=figure.element_handle())
    figure.locator("text").evaluate_all("all => all.forEach(one => one.style.translate = '')")
    assert figure.evaluate(CROSSED)


def test_the_decision_says_once_that_all_its_loans_are_simulated(tmp_path):
    only = ["--only", "decision", "--only", "triangle", "--only", "portfolio"]
    assert main(["build", "instalments", *only, "-o", str(tmp_path / "out")]) == 0
    text = (tmp_path / "out" / "decision.html").read_text(encoding="utf-8")
    assert text.count("The loans are simulated.") == 1 and "(Simulated loans.)" not in text
