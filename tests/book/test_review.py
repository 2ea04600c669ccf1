"""Each verdict of the review."""

import html
from dataclasses import replace
from types import SimpleNamespace

import chapters
import pandas as pd
import pytest
import yaml
from live_books import SETTINGS, Case, as_seen, lives
from planted_shifts import blurred

from scoreworth import review_policy
from scoreworth.ageing.rebuild import Outlook
from scoreworth.cli import main
from scoreworth.core.estimate import Estimate
from scoreworth.cutoffs.rules.unscored import Unscored
from scoreworth.policies.moving import Move
from scoreworth_pages.review import page as pages

CASE = Case(months=12, growth=0, terms=(12,), rate=0.45)
OLD, NEW = lives(CASE, 3000, seed=2), lives(CASE, 3000, seed=3)


def described(folder, name, *years):
    loans = pd.concat([one.assign(start=one.start + 12 * year) for year, one in enumerate(years)])
    as_seen(CASE, loans, later=40).to_csv(folder / f"{name}.csv", index=False)
    (folder / f"{name}.yml").write_text(yaml.safe_dump(SETTINGS | {"data": f"{name}.csv"}))
    return folder / f"{name}.yml"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("review")
    assert main(["policy", str(described(folder, "old", OLD)), "-o", str(folder / "p.yml")]) == 0
    return folder / "p.yml"


@pytest.mark.parametrize(
    ("later", "verdict", "said"),
    [
        (NEW, "keep", "no clear shift in mix, risk or ranking"),
        (lives(replace(CASE, risk=-0.3), 3000, seed=3), "move", "a tighter cut-off adds"),
        (blurred(NEW, 0), "rebuild", "Rebuild the score**: it ranks"),
    ],
    ids=["keep", "move", "rebuild"],
)
def test_the_verdict_follows_the_later_loans(later, verdict, said, saved, written):
    page = pages.Page(str(described(saved.parent, verdict, OLD, later)), policy=str(saved))
    assert said in written(page) and review_policy(page.portfolio).verdict == verdict


def test_a_policy_is_not_reviewed_on_the_loans_that_chose_it(saved):
    shown = chapters.run("review", saved.with_name("old.yml"), policy=str(saved))
    assert "made from these very loans" in shown.prose and shown.results["verdict"] is None
    assert shown.page.count("   0.034") == 1 and "Formula: 0.034" in shown.page


@pytest.fixture
def written(monkeypatch):
    """All the sentences of a page, on its own review or on another."""
    said = []
    monkeypatch.setattr(pages, "say", lambda *text, **_: said.extend(text))
    monkeypatch.setattr(pages, "display", lambda chart: None)
    monkeypatch.setattr(pages.Page, "headline", lambda _, text, **more: said.append(text))

    def write(page, **changes):
        review = replace(review_policy(page.portfolio), **changes)
        monkeypatch.setattr(pages, "review_policy", lambda _: review)
        page.answer()
        for section in (page.policy, page.mix, page.defaults, page.profit, page.verdict):
            section(review)
        return html.unescape(" ".join(said))

    return write


@pytest.fixture(scope="module")
def unsaved():
    """With no saved policy, the earlier loans choose one."""
    loans = as_seen(CASE, pd.concat([OLD, NEW.assign(start=NEW.start + 12)]), later=15)
    return loans.assign(channel=loans.index % 2, bureau=loans["score"] + loans.index % 40)


@pytest.fixture(scope="module")
def page(unsaved):
    return pages.Page(unsaved, **SETTINGS)


def moved(**changes):
    move = {"cutoff": 590, "tighter": True, "advised": False, "approval_rate": 0.5}
    move |= {"gain": Estimate(-0.01, -0.02, -0.005), "limits_missed": ("max_bad_rate",)}
    return {"verdict": "move", "_move": Move(**move | changes)}


def cycle(status, years=None):
    return SimpleNamespace(status=status, years=years, _outlook=Outlook(update_cost_ratio=0.2))


KEPT = {"verdict": "keep", "_move": None, "_cycle": None, "shifts": ()}
PARTS = {"forecast": 0.05, "actual": 0.02, "change": -0.03, "mix": -0.02, "risk": -0.01, "price": 0}


LOSS = Estimate(-0.02, -0.03, -0.01)


def no_score(decision):
    return {"_no_score": Unscored(decision, 0.1, 400, 0.3, LOSS, lent=1e6)}


def changed(error):
    found = {n: Estimate(x, x - error, x + error) for n, x in PARTS.items()}
    return {"profit": PARTS, "_changes": found}


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, "Keep the earlier loans' policy**: no other cut-off does clearly better"),
        ({"limits_met": False}, "so the floor must give way"),
        (moved(), "Move the earlier loans' cut-off**: the later loans break the cap"),
        (moved(), "100 bp (95% interval 50 to 200 bp). A cut-off of **590** accepts 50% of them"),
        (moved(), "a tighter cut-off costs"),
        (moved(advised=True), "It is the one that the whole file recommends"),
        (moved(cutoff=None), "That means lending to no one"),
        (moved() | {"limits_met": False}, "no cut-off meets all the limits; to keep within"),
        (moved() | {"verdict": "rebuild"}, "Until then, move the cut-off"),
        ({"verdict": "rebuild"}, "Until then, leave the cut-off"),
        ({"_cycle": cycle("rebuild", 2)}, "every 2.0 years, if one costs 20%"),
        ({"_cycle": cycle("never_pays")}, "would not pay"),
        ({"_cycle": cycle("no_decay"), "verdict": "rebuild"}, "rests on the later loans alone"),
        ({"_cycle": cycle("no_worth")}, "does not call for a rebuild"),
        ({"risk": None, "ranking": None}, "no clear shift in mix, though defaults cannot yet"),
        ({"ranking": None}, "The ranking cannot be tested"),
        ({"profit": None}, "cannot be set against the forecast"),
        (
            changed(0.015),
            "Tested at 2%, mix is beyond chance. Mix here weighs each band by its money",
        ),
        (changed(0.005) | {"risk": Estimate(0.9, 0.8, 1.1)}, "need not agree with the count"),
        (changed(0.04), "which could be chance. Its parts are mix −200 bp (95% interval −600 to"),
        (changed(0.019), "none is beyond chance"),
        ({"_changes": changed(0.005)["_changes"] | {"price": LOSS}}, "a good earns) costs 200 bp"),
        ({"_uncovered": (300, -0.01)}, "The other 300 that pass its cut-offs lose"),
        (no_score("accept"), "(95% interval −3.00% to −1.00%), so go on accepting them"),
        (no_score("decline") | {"verdict": "move"}, "policy**: it should no longer accept"),
        (no_score("decline") | moved(), "Set `no_score: decline`"),
        ({"shifts": ("mix",)}, "The mix of scores has shifted"),
    ],
)
def test_each_finding_has_its_words(changes, said, page, written):
    assert said in written(page, **KEPT | changes)


@pytest.mark.parametrize(
    ("rule", "has", "name"),
    [
        ({"policy_by": "channel"}, "differ by channel", "by channel"),
        ({"score": ["score", "bureau"], "policy_grid": True}, "has a grid of cut-offs", "grid"),
    ],
)
def test_a_richer_rule_moves_to_the_one_that_the_decision_gives(rule, has, name, unsaved, written):
    page = pages.Page(unsaved, **SETTINGS | rule)
    said = written(page, **moved(advised=True))
    assert has in said and f"The rule that the whole file recommends ({name})" in said
    assert "Loosening every cut-off as far as **590**" in written(page, **moved(tighter=False))
