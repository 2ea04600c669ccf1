"""The paper on a screen and in print, and its what-if panel against the command line."""

import json
import os
import re

import awkward
import numpy as np
import pytest
import yaml
from browser import chromium, find_chromium
from live_books import SETTINGS, Case, as_seen, lives

import scoreworth as sw
from scoreworth.cli import main
from scoreworth.wording import money, percent

SMALLEST_TYPE = """() => Math.min(...[...document.querySelectorAll('#sw-paper *')]
    .filter(one => one.checkVisibility() && one.textContent)
    .map(one => parseFloat(getComputedStyle(one).fontSize)))"""
FLAGS = {"lgd": "--lgd", "floor": "--min-volume", "cap": "--max-bad-rate"}


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder, case = tmp_path_factory.mktemp("papers"), Case(rate=0.09)
    loans = as_seen(case, lives(case, 4000, seed=4))
    grades = (loans.score // 10 * 10).clip(*loans.score.quantile([0.02, 0.98]) // 10 * 10)
    loans["channel"] = np.resize(["branch", "broker", "web"], len(loans))
    loans.assign(score=grades.mask(loans.index % 9 == 0)).to_csv(folder / "richer.csv", index=False)
    loans.assign(score=grades).to_csv(folder / "cash.csv", index=False)
    described = SETTINGS | {"data": "cash.csv", "currency": "EUR", "current_cutoff": 600}
    (folder / "cash.yml").write_text(yaml.safe_dump(described))
    today = {"score": {"column": "score", "higher_is": "safer"}, "cutoff": 600, "by": "channel"}
    today["groups"] = [{"values": "web", "cutoff": 550}, {"values": "branch", "cutoff": 660}]
    (folder / "today.yml").write_text(yaml.safe_dump({"format": 1, "rule": today}))
    richer = {"data": "richer.csv", "policy": "today.yml", "policy_by": "channel"}
    richer |= {"refer_share": 0.1, "min_volume": 0.9, "currency": "EUR"}
    (folder / "richer.yml").write_text(yaml.safe_dump(SETTINGS | richer))
    found = {name: awkward.write(name, folder) for name in ("hostile", "small", "reject-all")}
    return found | {"cards": "cards", "cash": folder / "cash.yml", "richer": folder / "richer.yml"}


@pytest.fixture(scope="module")
def papers(sources, tmp_path_factory):
    folder = tmp_path_factory.mktemp("written")

    def paper(name):
        if not (path := folder / f"{name}.html").exists():
            assert main(["paper", str(sources[name]), "-o", str(path)]) == 0
        return path.as_uri()

    return paper


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser):
    """A phone in dark mode, which fails the test on a script error or a request for any file."""
    tab, faults = browser.new_page(viewport={"width": 390, "height": 800}, color_scheme="dark"), []
    tab.route(re.compile("^(?!file:)"), lambda route: route.abort())
    tab.on("request", lambda one: one.is_navigation_request() or faults.append(one.url))
    tab.on("pageerror", lambda error: faults.append(error))
    yield tab
    tab.close()
    assert not faults


def ask(page, **settings):
    """The rows of the best cut-off and of the chosen one."""
    page.dispatch_event("#sw-paper button", "click")
    for name, value in settings.items():
        page.fill(f"[name={name}]", str(value))
    found = page.eval_on_selector_all("form td", "all => all.map(one => one.textContent)")
    return found[:4], found[4:]


def cells(cutoff, approved, bad_rate, profit, lent):
    name = {1: "everyone", 0: "no one"}.get(approved, str(cutoff))
    worth = money(profit * lent, "EUR") if lent else percent(profit, 2)
    return [name, percent(approved, 1), percent(bad_rate, 1), worth]


@pytest.mark.parametrize(
    ("name", "funding", "cases"),
    [
        (
            "cards",
            "--funding-rate",
            [
                {},
                {"lgd": 70, "floor": 85},
                {"funding": 7, "lgd": 30, "floor": 0},
                {"floor": 40, "cap": 12, "funding": 2},
                {"floor": 90, "cap": 12},
            ],
        ),
        (
            "cash",
            "--annual-funding-rate",
            [{}, {"funding": 6.5}, {"funding": 6, "floor": 85}, {"funding": 1, "cap": 9}],
        ),
    ],
)
def test_the_panel_agrees_with_the_command(name, funding, cases, sources, papers, page, capsys):
    page.goto(papers(name))
    flags, answers = FLAGS | {"funding": funding}, set()
    for case in cases:
        capsys.readouterr()
        given = [f"{flags[control]}={value}%" for control, value in case.items()]
        assert main(["cutoff", str(sources[name]), "--json", *given]) == 0
        advice = json.loads(capsys.readouterr().out)["recommended"]
        lent = advice["money"] and advice["money"]["lent"]
        figures = (
            advice[k] for k in ("cutoff", "approval_rate", "bad_rate", "profit_per_applicant")
        )
        expected = cells(*figures, lent)
        assert ask(page, **case)[0] == expected, case
        assert ("No cut-off meets" in page.inner_text(".status")) != advice["limits_met"]
        answers.add(expected[0])
        stress = advice["stress"][1]
        best, chosen = ask(page, **case, defaults=stress["default_multiple"])
        assert best[0] == str(stress["best_cutoff"] or "no one"), case
        if not case:
            assert chosen[3] == cells(0, 0, 0, stress["profit_per_applicant"], lent)[3]
    assert len(answers) >= len(cases) - 1


def test_on_cash_every_control_acts_together(sources, papers, page):
    """The command cannot override a measured LGD, but the ledger can."""
    ledger = sw.loan_values(sw.load_portfolio(sources["cash"]))
    curve = ledger.revalued(funding_rate=0.05, lgd=0.4).curve().stressed(1.3)
    policies = [curve.policy(index) for index in range(len(curve.table))]
    page.goto(papers("cash"))
    for floor, cap in ((0, 100), (97, 100), (10, 13)):
        within = [p for p in policies if p.approval_rate >= floor / 100 and p.bad_rate <= cap / 100]
        best = within[np.argmax([policy.profit_per_applicant for policy in within])]
        figures = (best.cutoff, best.approval_rate, best.bad_rate, best.profit_per_applicant)
        found, _ = ask(page, funding=5, lgd=40, defaults=1.3, floor=floor, cap=cap)
        assert found == cells(*figures, ledger.lent)


def test_sliders_redraw_the_chart_on_screen_alone_and_can_be_reset(papers, page):
    page.goto(papers("cash"))
    labels, start = page.locator(".plot > svg:visible .marks text"), ask(page)
    printed = labels.all_text_contents()
    for slider in page.locator("[type=range]").all():
        ask(page)
        slider.press("Home" if slider.input_value() == slider.get_attribute("max") else "End")
        assert page.locator("form td").all_inner_texts() != start[0] + start[1]
        assert labels.all_text_contents()[1] == f"Best: {page.inner_text('form .best td')}"
    page.emulate_media(media="print")
    assert labels.all_text_contents() == printed
    page.emulate_media(media="screen")
    ask(page, floor=120)
    assert "100" in page.inner_text(".status") and not page.is_visible("form .best td")
    assert ask(page) == start and labels.all_text_contents() == printed


def assert_prints_on_two_sheets(page):
    page.emulate_media(media="print")
    for size in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format=size))) == 2
    assert page.evaluate(SMALLEST_TYPE) >= 12  # Pixels: 9 points.
    colour = page.locator(".sw-answer p").evaluate("one => getComputedStyle(one).color")
    assert colour == "rgb(0, 0, 0)"
    # Any wider than A4, and the browser would shrink the type to fit.
    page.set_viewport_size({"width": 695, "height": 900})
    assert page.evaluate("document.documentElement.scrollWidth") <= 695
    assert not re.search(r"\b[Ss]et [a-z_]+|What if|From the chapters", page.inner_text("body"))


@pytest.mark.parametrize("name", ["cards", "cash", "richer", "hostile", "small", "reject-all"])
def test_it_fits_a_phone_and_two_sheets(name, papers, page):
    page.goto(papers(name))
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.evaluate("window.hacked") is None
    assert (awkward.HOSTILE in page.inner_text(".sw-answer")) == (name == "hostile")
    assert_prints_on_two_sheets(page)


def test_it_reads_with_scripts_off(papers, browser):
    with browser.new_context(java_script_enabled=False) as context:
        tab = context.new_page()
        tab.goto(papers("cards"))
        assert "Accept arrears_score of 572 and above." in tab.inner_text("body")
        assert tab.is_visible("path.allowed") and not tab.is_visible("form")


def test_a_report_holds_the_paper_and_shows_it_as_the_decision(papers, browser, tmp_path):
    report = tmp_path / "report"
    only = ["--only", "decision", "--only", "triangle"]
    assert main(["build", "cards", *only, "-o", str(report)]) == 0
    with browser.new_context(color_scheme="dark") as context:
        tab, texts = context.new_page(), []
        for address in (
            papers("cards"),
            *((report / f"{n}.html").as_uri() for n in ("paper", "decision")),
        ):
            tab.goto(address)
            texts.append(tab.locator("#sw-paper").inner_text().partition("Computed on")[2])
        assert texts[0] == texts[1] == texts[2] != ""
        assert ask(tab, lgd=70, floor=85)[0] != ask(tab)[0]
        assert tab.is_visible("#from-the-chapters li a[href='triangle.html']")
        assert_prints_on_two_sheets(tab)
