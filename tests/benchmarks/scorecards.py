"""Held-out AUC and CPU seconds of `fit_scorecard`, beside optbinning's scorecard.

    python tests/benchmarks/scorecards.py PEER_PYTHON [PORTFOLIO]... [--bins N]

PEER_PYTHON belongs to an environment of its own, with optbinning installed. Each card is fitted
on four fifths of the judged loans and scores the rest, five times over. optbinning has its default
binning, and scikit-learn's default logistic regression. Imports and reading are not timed.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import StratifiedKFold


def measured(file, points):
    features = pd.read_csv(file)
    bad, areas, start = features.pop("bad"), [], time.process_time()
    for seen, held in StratifiedKFold(5, shuffle=True, random_state=0).split(features, bad):
        score = points(features.iloc[seen], bad.iloc[seen], features.iloc[held])
        areas.append(roc_auc_score(1 - bad.iloc[held], score))
    return float(np.mean(areas)), time.process_time() - start


def peer(file):
    from optbinning import BinningProcess, Scorecard

    def points(features, bad, held):
        card = Scorecard(BinningProcess(list(features)), LogisticRegression())
        return card.fit(features, bad).predict_proba(held)[:, 0]

    print(json.dumps(measured(file, points)))


def main():
    from scoreworth import fit_scorecard, load_portfolio
    from scoreworth.commands.scorecard import BINS

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer_python")
    parser.add_argument("portfolios", nargs="*", default=["cards", "instalments"])
    parser.add_argument("--bins", type=int, default=BINS)
    options = parser.parse_args()

    def points(features, bad, held):
        return fit_scorecard(features, bad, bins=options.bins).score(held, allow_unseen=True)

    print("| Portfolio | Loans | AUC | optbinning's | CPU seconds | optbinning's |")
    for name in options.portfolios:
        portfolio = load_portfolio(name)
        loans = portfolio.features.assign(bad=portfolio.loans["bad"]).dropna(subset="bad")
        with tempfile.TemporaryDirectory() as folder:
            loans.astype({"bad": int}).to_csv(file := Path(folder) / "loans.csv", index=False)
            run = [options.peer_python, __file__, "--peer", str(file)]
            theirs = json.loads(subprocess.check_output(run).splitlines()[-1])
            ours = measured(file, points)
        figures = f"{ours[0]:.4f} | {theirs[0]:.4f} | {ours[1]:.1f} | {theirs[1]:.1f}"
        print(f"| {Path(name).stem} | {len(loans):,} | {figures} |")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--peer"]:
        peer(sys.argv[2])
    else:
        main()
