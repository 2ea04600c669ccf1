"""Simulated portfolios on which every chapter must still run and tell the truth.

Run as a script, it writes them to the folder that is named.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from scipy.special import expit

from scoreworth.examples.simulation import simulate
from scoreworth.locations import DATA
from scoreworth.portfolio.settings import FIELDS

ECONOMICS = {"loan_rate": "12%", "funding_rate": "4%", "lgd": "60%"}
HOSTILE = "=1+<script>window.hacked=1</script> {include} $x$ \\(y\\) \"a.b\" [c](d) *e* 'f' {{g}}"


def loans(size, separation=1.2, odds=9.0, seed=0):
    """Loans with a log-odds score that is true by construction, and a noisier second score."""
    rng = np.random.default_rng(seed)
    bad = rng.random(size) < 1 / (1 + odds)
    signal = separation * np.where(bad, -0.5, 0.5) + rng.standard_normal(size)
    return pd.DataFrame(
        {
            "log_odds": np.log(odds) + separation * signal,
            "points": np.round(600 + 40 * signal),
            "bureau": np.round(700 + 25 * (signal + rng.standard_normal(size))),
            "bad": bad.astype(int),
        }
    )


def _small():
    return loans(200)[["points", "bad"]], {"score": "points"}


def _useless():
    settings = {"score": ["points", "bureau"], "higher_is": "safer", "min_volume": 0.5}
    return loans(5000, separation=0, odds=8, seed=3), settings | ECONOMICS


def _reject_all():
    frame = loans(4000, separation=0.6, odds=3).assign(points=lambda f: f.points // 40 * 40)
    frame["points"] = frame.points.clip(520, 640)
    settings = {"score": "points", "current_cutoff": 600, "min_volume": 0.6}
    return frame, settings | {"gain": "2%", "loss": "90%"}


def _accept_all():
    frame = loans(4000, separation=0.7, odds=20)
    frame["grade"] = pd.qcut(-frame.log_odds, 6, labels=list("ABCDEF"))
    settings = {"score": "grade", "current_cutoff": "D", "min_volume": 0.9}
    return frame, settings | ECONOMICS | {"loan_rate": "40%", "lgd": "30%"}


def _banded():
    frame = loans(50_000)
    names = ["<540", "540-569", "570-599", "600-629", "630-659", "660+"]
    band = pd.cut(frame.points, [0, 540, 570, 600, 630, 660, 2000], labels=names, right=False)
    counts = pd.crosstab(band.rename("band"), frame.bad).set_axis(["goods", "bads"], axis=1)
    settings = {"score": "band", "good_count": "goods", "bad_count": "bads", "min_volume": 0.9}
    return counts.reset_index(), settings | {"outcome": None, "bad": None} | ECONOMICS


def _weighted():
    """All applicants, with a true probability of default and one good in five kept."""
    frame = loans(30_000).assign(pd=lambda f: expit(-f.log_odds))
    frame = frame[(frame.bad == 1) | (frame.index % 5 == 0)].assign(w=lambda f: 5 - 4 * f.bad)
    frame.loc[frame.index % 3 > 0, "bureau"] = np.nan
    settings = {"score": ["pd", "bureau"], "weight": "w", "population": "applicants"}
    return frame, settings | {"current_cutoff": 0.2, "min_volume": 0.9} | ECONOMICS


def _rejects():
    frame = loans(12_000).assign(booked=lambda f: (f.points >= 590).astype(int))
    frame["bad"] = frame.bad.astype("Int64").where(frame.booked == 1)
    settings = {"score": "log_odds", "accepted": "booked", "population": "applicants"}
    return frame, settings | ECONOMICS


def every_column(size):
    """The simulator's book, with the settings of the example that it makes."""
    settings = yaml.safe_load(
        (DATA / "instalments" / "instalments.yml").read_text(encoding="utf-8")
    )
    del settings["data"]
    return simulate(size, seed=1).loans, settings


def _few_with_every_column():
    frame, settings = every_column(600)
    frame = frame.rename(columns={"application_score": "points"})
    return frame, settings | {"score": ["points", "bureau_score"]}


def _loosened():
    """A live book whose riskiest scores are all too young for the outcome window."""
    frame, settings = every_column(5000)
    frame = frame.rename(columns={"application_score": "points"})
    frame = frame[(frame.points >= 600) | (frame.issued >= "2024-08")]
    return frame, settings | {"score": ["points", "bureau_score"], "current_cutoff": 570}


def _hostile():
    """Every column, with markup in each name and label."""
    frame, settings = every_column(5000)
    grades = [f"{HOSTILE} {n}" for n in range(7)]
    frame["application_score"] = pd.qcut(frame.application_score, 7, labels=grades)
    frame["status"] = frame.status.astype("str").replace(
        {"Default": f"{HOSTILE} bad", "Repaid": "www.example.org"}
    )
    frame["segment"] = np.where(frame.index % 2, HOSTILE, "@SUM(A1)")
    frame["enquiries"] = np.where(frame.enquiries > 1, f"{HOSTILE} many", f"{HOSTILE} few")
    names = {name: f"{HOSTILE} {name}" for name in frame}
    for setting, value in settings.items():
        if FIELDS[setting]["column"]:
            settings[setting] = (
                [names[v] for v in value] if isinstance(value, list) else names[value]
            )
    settings |= {"score_order": grades, "bad": f"{HOSTILE} bad", "good": "www.example.org"}
    return frame.rename(columns=names), settings | {"current_cutoff": grades[1], "min_volume": 0.8}


def _banded_by_period():
    frame, _ = every_column(20_000)
    frame = frame[frame.status.isin(["Default", "Repaid"])]
    keys = [frame.issued.astype(str).str[:4], frame.segment, frame.application_score // 20 * 20]
    counts = pd.crosstab(keys, frame.status.astype(str)).reset_index()
    counts.columns = ["year", "channel", "band", "bads", "goods"]
    settings = {"score": "band", "good_count": "goods", "bad_count": "bads", "issued": "year"}
    return counts, settings | {"segment": "channel", "outcome": None, "bad": None} | ECONOMICS


MAKERS = {
    "small": _small,
    "useless": _useless,
    "reject-all": _reject_all,
    "accept-all": _accept_all,
    "banded": _banded,
    "weighted": _weighted,
    "rejects": _rejects,
    "few": _few_with_every_column,
    "periods": _banded_by_period,
    "loosened": _loosened,
    "hostile": _hostile,
}


def write(name, folder):
    """Write one portfolio's data and YAML, and return the YAML's path."""
    frame, settings = MAKERS[name]()
    data = "=prêts $a$ {include} [x] 'y'.csv" if name == "hostile" else f"{name}.csv"
    frame.to_csv(folder / data, index=False)
    settings = {"data": data, "outcome": "bad", "bad": 1} | settings
    path = folder / f"{name}.yml"
    path.write_text(yaml.safe_dump({k: v for k, v in settings.items() if v is not None}))
    return path


if __name__ == "__main__":
    target = Path(sys.argv[1])
    target.mkdir(parents=True, exist_ok=True)
    print(*(write(name, target) for name in MAKERS), sep="\n")
