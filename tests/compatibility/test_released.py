"""Release 804b86e's chapters still run, and its results keep their values.

`804b86e/values.json.gz` holds what that release gave on both examples and on `format-1`.
`804b86e/corrected/CHAPTER.yml` lists each value that was wrong there, with the reason.
"""

import gzip
import json
import zipfile
from fnmatch import fnmatch
from pathlib import Path

import awkward
import chapters
import pytest
import yaml

HERE = Path(__file__).parent
VALUES = json.loads(gzip.decompress((HERE / "804b86e" / "values.json.gz").read_bytes()))
PORTFOLIOS = {name: name for name in VALUES} | {"format-1": HERE / "format-1" / "portfolio.yml"}
CHAPTERS = list(VALUES["cards"])
# Sentences may be reworded.
WORDS = ("notes", "warnings", "readings")


def changes(old, new, path=""):
    """The dotted path of every released value that `new` lacks or has changed."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            if key not in new:
                yield f"{path}{key}", old[key], "gone"
            elif key not in WORDS:
                yield from changes(old[key], new[key], f"{path}{key}.")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for pair in zip(old, new, strict=True):
            yield from changes(*pair, path)
    elif new != (pytest.approx(old, rel=1e-5, abs=1e-9) if isinstance(old, float) else old):
        yield path.rstrip("."), old, new


def corrected(name):
    """Each key that is listed, with a portfolio on which it is."""
    path = HERE / "804b86e" / "corrected" / f"{name}.yml"
    entries = yaml.safe_load(path.read_text(encoding="utf-8")) if path.is_file() else []
    assert all(entry["why"] for entry in entries)
    return [(key, where) for e in entries for key in e["keys"] for where in e["portfolios"]]


def covers(key, path):
    return fnmatch(path, key) or fnmatch(path, f"{key}.*")


def unexplained(name, portfolio, changed):
    keys = [key for key, where in corrected(name) if where == portfolio]
    return {
        f"{portfolio}: {path}": f"{old!r:.80} is now {new!r:.80}"
        for path, old, new in changed
        if new == "gone" or not any(covers(key, path) for key in keys)
    }


@pytest.mark.parametrize("name", CHAPTERS)
def test_every_released_value_stands_or_is_listed_as_corrected(name):
    found, paths = {}, set()
    for portfolio, source in PORTFOLIOS.items():
        changed = list(changes(VALUES[portfolio][name], chapters.run(name, source).results))
        found |= unexplained(name, portfolio, changed)
        paths |= {path for path, *_ in changed}
    assert not found, json.dumps(found, indent=1)
    idle = {key for key, _ in corrected(name) if not any(covers(key, path) for path in paths)}
    assert not idle, "these are listed as corrected, but have not changed"


@pytest.mark.parametrize("portfolio", ["cards", "format-1"])
@pytest.mark.parametrize("name", CHAPTERS)
def test_a_copy_of_a_released_chapter_still_runs(name, portfolio):
    with zipfile.ZipFile(HERE / "804b86e" / "chapters.zip") as packed:
        script = packed.read(f"{name}.py").decode()
    shown = chapters.run(name, PORTFOLIOS[portfolio], script=script)
    assert shown.answer
    assert not unexplained(name, portfolio, changes(VALUES[portfolio][name], shown.results))


def test_the_copy_of_profit_scoring_runs_where_too_few_are_turned_away_to_show(tmp_path):
    with zipfile.ZipFile(HERE / "804b86e" / "chapters.zip") as packed:
        script = packed.read("profit-scoring.py").decode()
    shown = chapters.run("profit-scoring", awkward.write("few", tmp_path), script=script)
    assert all(step["turned_away"] is None for step in shown.results["bridge"])
    assert "The largest step" in shown.prose and "worth having" not in shown.prose
