"""Whole reports, on the examples and on two awkward portfolios, opened in a browser.

Opening a page is the slow part, so `survey` opens each once and makes every check of it.
"""

import base64
import functools
import json
import os
import re
import sys
from collections import Counter, defaultdict
from contextlib import contextmanager
from types import SimpleNamespace
from urllib.parse import quote

import awkward
import nbformat
import openpyxl
import pytest
from browser import chromium, find_chromium, resize, show

from scoreworth import __version__, decide, load_portfolio
from scoreworth.cli import main
from scoreworth.report import build, contents, running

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
# The maths that the authors typed is the same in every report, so only one report typesets it.
ONLY_COMPUTED_MATHS = """document.addEventListener('readystatechange', () => document
    .querySelectorAll('.math:not(.cell_output *)').forEach(one => one.remove()), {once: true})"""
OVERFLOWING = """all => all.filter(one => one.scrollWidth > one.clientWidth + 2)
    .map(one => one.textContent.trim().slice(0, 60))"""
# Puts a chart's sliders at every combination of their ends.
AT_THE_ENDS = """async figure => {
    const sliders = [...figure.querySelectorAll('input[type=range]')];
    const starts = sliders.map(one => one.value), pictures = [], lost = [];
    const move = async values => {
        sliders.forEach((one, i) => {
            one.value = values[i];
            one.dispatchEvent(new Event('input', {bubbles: true}));
        });
        await figure.settled;
    };
    const box = one => one.getBoundingClientRect();
    const within = (a, b) => a.left > b.left - 2 && a.right < b.right + 2
        && a.top > b.top - 2 && a.bottom < b.bottom + 2;
    // A box leaves out the stroke, which reaches a pixel further.
    const meets = (a, b) => a.left < b.right + 1 && b.left < a.right + 1
        && a.top < b.bottom + 1 && b.top < a.bottom + 1;
    for (let corner = 0; corner < 2 ** sliders.length; corner++) {
        await move(sliders.map((one, i) => corner >> i & 1 ? one.max : one.min));
        const svg = figure.querySelector('svg');
        const frame = box(svg.querySelector('.role-frame path.background'));
        const inView = {
            curve: one => within(box(one), frame),
            guide: one => meets(box(one), frame),
            point: one => meets(box(one), frame),
            label: one => one.textContent && within(box(one), box(svg)),
        };
        const at = sliders.map(one => `${one.name} ${one.value}`).join(', ');
        for (const [kind, seen] of Object.entries(inView)) {
            for (const layer of svg.querySelectorAll(`.role-mark[class*=${kind}_]`)) {
                if (!layer.children.length || ![...layer.children].every(seen))
                    lost.push(`${layer.classList[2]} at ${at}`);
            }
        }
        if (!svg.querySelector('[class*=curve_], [class*=guide_], [class*=point_]'))
            lost.push('no part is named as moving');
        pictures.push(svg.innerHTML);
    }
    await move(starts);
    const idle = sliders.filter((_, i) => pictures.every((one, n) => one == pictures[n ^ 1 << i]));
    return {lost, idle: idle.map(one => one.name), sliders: sliders.length};
}"""


@contextmanager
def already_run(notebooks, environment):
    """The committed notebooks, which nbval holds to what the chapters give on their examples.

    One chapter with an example of its own is run, to show that a build leaves it that example.
    """
    for cell in (cell for notebook in notebooks.values() for cell in notebook.cells):
        for output in cell.get("outputs", ()):
            output.get("data", {}).pop("image/png", None)
    with running.runner({"rebuild": notebooks["rebuild"]}, environment) as chapters:
        yield SimpleNamespace(run=lambda *given: notebooks | chapters.run(*given))


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    """Builds a report the first time that it is asked for."""
    folder = tmp_path_factory.mktemp("prêts en cours")

    @functools.cache
    def report(name):
        source = [] if name == "examples" else [str(awkward.write(name, folder))]
        with pytest.MonkeyPatch.context() as patch:
            if not source:
                patch.setattr(build, "runner", already_run)
            assert main(["build", *source, "-o", str(folder / name)]) == 0
        return folder / name

    return report


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with chromium() as running:
        yield running


@contextmanager
def watched_tab(browser):
    """A tab that fails on any script error, dialog or request to the network."""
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


@pytest.fixture
def page(browser):
    with watched_tab(browser) as tab:
        yield tab


def results(report):
    return json.loads((report / "results.json").read_text(), parse_constant=pytest.fail)


def drawing_faults(page):
    for figure in page.locator("figure.sw-chart").evaluate_all(
        """all => all.map(one => ({
            marks: one.querySelectorAll('svg .role-mark path').length,
            caption: one.querySelector('figcaption').lastChild?.textContent.trim(),
            described: one.querySelector('svg').getAttribute('aria-label').length > 30,
        }))"""
    ):
        if not all(figure.values()):
            yield figure
    yield from page.locator("[data-mml-node=merror]").all_text_contents()
    if page.evaluate("window.hacked") is not None:
        yield "A name ran as a script"


def prose_faults(page):
    prose = " ".join(page.evaluate(PROSE).split())
    # What is left of a hostile name, once it is found whole, must not be markup.
    prose = prose.replace(awkward.HOSTILE, "")
    prose = re.sub(re.escape(awkward.HOSTILE[:8]) + r"[^…]{0,90}…", "", prose)
    for found in re.finditer(f"{BROKEN.pattern}|hacked", prose):
        yield prose[max(found.start() - 80, 0) : found.end() + 40]


def numbering_faults(page, name):
    numbered = contents.chapters()[2:]
    number = numbered.index(name) + 1 if name in numbered else None
    title = page.locator("article.bd-article h1").first.text_content()
    if re.findall(r"^\d+\. ", title) != ([f"{number}. "] if number else []):
        yield title
    for kind, selector in (("Figure", ".sw-chart figcaption"), ("Table", ".sw-table caption")):
        for place, caption in enumerate(page.locator(selector).all_text_contents(), 1):
            expected = [f"{kind} {number}.{place} "] if number else []
            if re.findall(r"^\w+ \d+\.\d+ ", caption) != expected:
                yield caption


def link_faults(page, path):
    expected = [f"notebooks/{path.stem}.ipynb"] if path.stem in contents.chapters() else []
    if path.stem == "decision":
        expected = ["paper.html", "results.xlsx", "results.json", *expected]
    links = page.locator(".sw-files a").evaluate_all("all => all.map(a => a.getAttribute('href'))")
    if links != expected or not all((path.parent / link).is_file() for link in links):
        yield links
    if page.locator("nav.bd-docs-nav li.current a[href='#']").count() != 1:
        yield "The list of pages does not mark this one"


def try_sliders(page):
    figures = page.locator("figure.sw-chart:has(input[type=range])").all()
    return [figure.evaluate(AT_THE_ENDS) for figure in figures]


def examine(page, path, counts, *, thoroughly):
    """Each check's name, and what it finds wrong with a page."""
    page.goto("about:blank")  # Or the last page's charts would be drawn again.
    page.set_viewport_size({"width": 1300, "height": 900})
    page.emulate_media(media="screen")
    show(page, path)
    counts["charts"] += page.locator("figure.sw-chart").count()
    counts["equations"] += page.locator("mjx-container svg").count()
    yield "drawing", drawing_faults(page)
    yield "numbering", numbering_faults(page, path.stem)
    yield "links", link_faults(page, path)
    if path.stem not in contents.chapters():
        return
    yield "prose", prose_faults(page)
    for tried in try_sliders(page):
        counts["sliders"] += tried["sliders"]
        yield "sliders", tried["lost"]
        yield "idle sliders", tried["idle"]
    if thoroughly:
        resize(page, 390)
        yield "phone", page.locator("html, div.math").evaluate_all(OVERFLOWING)
        for tried in try_sliders(page):
            yield "sliders", tried["lost"]
        # No sheet of paper is narrower than a phone.
        page.emulate_media(media="print")
        counts["code"] += page.locator("article pre").count()
        yield "print", page.locator("article pre, article .highlight").evaluate_all(OVERFLOWING)


@pytest.fixture(scope="module")
def survey(reports, browser):
    @functools.cache
    def survey(name):
        report, faults, counts = reports(name), defaultdict(list), Counter()
        paths = [report / f"{chapter}.html" for chapter in contents.chapters()]
        if name == "examples":
            pages = [*report.glob("*.html"), *report.glob("manual/*.html")]
            paths = [path for path in pages if path.stem not in ("search", "paper")]
        with watched_tab(browser) as page:
            if name != "examples":
                page.add_init_script(ONLY_COMPUTED_MATHS)
            for path in paths:
                for check, found in examine(page, path, counts, thoroughly=name == "examples"):
                    faults[check] += [f"{path.stem}: {fault}" for fault in found]
        return SimpleNamespace(faults=dict(faults), counts=counts)

    return survey


@pytest.mark.parametrize("name", ["examples", *OWN])
class TestEveryPage:
    def test_renders_offline_and_reads_cleanly(self, name, survey):
        found = survey(name)
        assert found.faults["drawing"] + found.faults["prose"] == []
        assert found.counts["charts"] > len(contents.chapters())
        assert found.counts["equations"] > 50 or name in OWN

    def test_keeps_curves_and_labels_in_view_at_the_ends_of_its_sliders(self, name, survey):
        assert survey(name).faults["sliders"] == [] and survey(name).counts["sliders"] >= 10

    def test_is_numbered_if_it_is_a_chapter_and_links_to_its_files(self, name, survey):
        assert survey(name).faults["numbering"] + survey(name).faults["links"] == []


def test_every_slider_moves_its_chart(survey):
    assert survey("examples").faults["idle sliders"] == []


def test_no_equation_and_no_page_is_wider_than_a_phone(survey):
    assert survey("examples").faults["phone"] == []


def test_a_printed_chapter_clips_no_code(survey):
    assert survey("examples").faults["print"] == [] and survey("examples").counts["code"] > 20


def search(page, report, query):
    """The address and the words of each result."""
    page.goto(f"{(report / 'search.html').as_uri()}?q={quote(query)}")
    return page.locator("#search-results li").evaluate_all(
        "all => all.map(one => [one.firstChild.getAttribute('href'), one.textContent])"
    )


TAUGHT_IN = {
    "WoE": ("portfolio", "scorecard"),
    "PD": ("portfolio",),
    "EAD": ("securitisation",),
    "IFRS 9": ("securitisation",),
    "Basel": ("securitisation",),
    "PSI": ("deterioration",),
    "swap set": ("model-value",),
    "risk-based pricing": ("pricing",),
}


def test_a_search_leads_first_to_where_a_term_is_taught(reports, page):
    report, with_keys = reports("examples"), 0
    for term, chapters in TAUGHT_IN.items():
        hits = search(page, report, term)
        name, _, anchor = hits[0][0].partition(".html")
        assert name in chapters, (term, hits[0])
        assert term.lower() in page.locator("#search-results a").first.inner_text().lower()
        assert not anchor or f'id="{anchor[1:]}"' in (report / f"{name}.html").read_text("utf-8")
        keys = ["results.html" in address for address, _ in hits]
        assert keys == sorted(keys), term
        with_keys += any(keys)
    assert with_keys


def test_search_finds_functions_and_quotes_no_latex(reports, page):
    report = reports("examples")
    assert search(page, report, "load_portfolio")[0][0].startswith("manual/api.html#")
    assert search(page, report, "<i>zzyzx</i> (") == [] == search(page, report, "mathrm")
    indexed = [
        f"{section['heading']} {section['text']}"
        for one in page.evaluate("PAGES")
        for section in one["sections"]
        if one["address"] != "manual/developing.html"  # It teaches how to type an equation.
    ]
    assert len(indexed) > 200
    assert not re.findall(r".{0,40}(?:\\[a-zA-Z]{2}|[_^]\{).{0,40}", "\n".join(indexed))
    page.goto((report / "manual" / "start.html").as_uri())
    page.keyboard.press("Control+k")
    page.keyboard.type("hazard\n")
    assert "survival.html" in page.locator("#search-results a").first.get_attribute("href")


ROWS_OF_PIXELS = """async png => {
    const image = Object.assign(new Image(), {src: `data:image/png;base64,${png}`});
    await image.decode();
    const pen = new OffscreenCanvas(image.width, image.height).getContext('2d');
    pen.drawImage(image, 0, 0);
    return Array.from({length: image.height}, (_, y) => {
        const blues = pen.getImageData(0, y, image.width, 1).data.filter((_, i) => i % 4 == 2);
        const share = test => blues.filter(test).length / image.width;
        return {white: share(blue => blue == 255), dark: share(blue => blue < 80)};
    });
}"""


def test_a_chart_is_saved_dark_on_white_from_dark_mode(reports, page):
    page.emulate_media(color_scheme="dark")
    show(page, reports("examples") / "triangle.html")
    assert page.locator("html").get_attribute("data-theme") == "dark"
    with page.expect_download() as saving:
        page.get_by_role("button", name="Save as a picture").first.click()
    assert saving.value.suggested_filename == "triangle-1.png"
    picture = saving.value.path().read_bytes()
    assert picture.startswith(b"\x89PNG")
    rows = page.evaluate(ROWS_OF_PIXELS, base64.b64encode(picture).decode())
    assert len(rows) > 2 * page.locator("figure.sw-chart svg").first.bounding_box()["height"]
    assert sum(row["white"] for row in rows) > 0.8 * len(rows)
    # The caption is in the top rows, and the title of an axis in the bottom ones.
    assert all(max(row["dark"] for row in part) > 0.02 for part in (rows[:70], rows[-70:]))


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
    decision = found["chapters"]["decision"]["results"]
    assert {key: decision[key] for key in expected} == expected
    assert decision.keys() - expected.keys() <= {"basis", "advised"}


def test_the_decision_links_each_chapter(reports):
    text = (reports("useless") / "decision.html").read_text(encoding="utf-8")
    findings = text.partition('id="from-the-chapters"')[2].partition("</section>")[0]
    linked = re.findall(r'<li><p><a [^>]*href="([\w-]+)\.html"', findings)
    assert linked == contents.chapters()[2:]


def test_results_json(reports):
    found = results(reports("examples"))
    assert (found["format"], found["version"], found["settings"]["lgd"]) == (1, __version__, 0.45)
    assert found["chapters"]["rebuild"]["data"] != found["chapters"]["decision"]["data"]
    frontier = found["chapters"]["frontier"]
    assert frontier["complete"] and frontier["results"]["volume_floor"]["approval_rate"] >= 0.8
    frontier = results(reports("useless"))["chapters"]["frontier"]
    assert not frontier["complete"] and "current_cutoff" in frontier["missing"]


def test_the_workbook_has_real_numbers_and_no_formula(reports):
    best = results(reports("hostile"))["chapters"]["decision"]["results"]["recommended"]
    book = openpyxl.load_workbook(reports("hostile") / "results.xlsx")
    row = next(row for row in book["decision options"].rows if row[0].value == "Recommended")
    assert (row[1].value, row[1].data_type) == (best["cutoff"], "s")
    assert row[4].value == pytest.approx(best["profit_per_applicant"], rel=1e-14)
    assert row[5].value == pytest.approx(best["money"]["profit"])
    assert row[4].number_format == "0.00%"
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


def test_part_of_the_book_keeps_its_numbers_and_says_once_that_its_loans_are_simulated(tmp_path):
    only = ["--only", "decision", "--only", "triangle", "--only", "frontier"]
    assert main(["build", "instalments", *only, "-o", str(tmp_path / "out")]) == 0
    text = (tmp_path / "out" / "decision.html").read_text(encoding="utf-8")
    assert text.count("The loans are simulated.") == 1 and "(Simulated loans.)" not in text
    number = contents.chapters().index("frontier") - 1
    text = (tmp_path / "out" / "frontier.html").read_text(encoding="utf-8")
    assert number > 2 and f"<h1>{number}. " in text and f"Figure {number}.1<" in text
