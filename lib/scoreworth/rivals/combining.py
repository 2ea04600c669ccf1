"""Making one score from several (Thomas, Edelman and Crook 2002, sections 12.3 and 12.4).

Each method is a `Fit`: it takes some loans, and returns a function that scores any others.
"""

import math

import numpy as np
from scipy.special import expit, logit, ndtri

from scoreworth.core.held_out import BANDS, Scorer, fitted_once, forecast_bad_rates
from scoreworth.core.logistic import fit_logistic
from scoreworth.core.panel import ANY_TERMS, Panel
from scoreworth.core.table import Floats, Ints, ScoreTable, places, thinned
from scoreworth.core.weights import middle_ranks
from scoreworth.rivals.limited import binding

ROUNDS, DEPTH = 20, 4
# The places on each score, equally spaced by rank, at which a tree may split.
SPLITS = 40
# What a default may be charged under a cap, for each unit lent, on top of its loss.
CHARGES = (0, 0.125, 0.25, 0.5, 1, 2, 4, 64)


def logistic(panel: Panel) -> Scorer:
    """Log odds that are a straight line in every score.

    A ridge worth a few loans keeps the fit finite when the scores agree or separate perfectly.
    """
    standard = _standardiser(panel.scores, panel.mass)
    model = fit_logistic(standard(panel.scores), ~panel.bad, panel.mass * panel.loans)
    # Unlike a matrix product, this sum gives equal rows exactly equal scores.
    return lambda scores: model.intercept_[0] + (standard(scores) * model.coef_[0]).sum(axis=1)


def expected_profit(panel: Panel) -> Scorer:
    """The logistic chance of each outcome, times a straight line in the scores for its payoff.

    On uniform terms that ranks as the log odds do, and so they are returned.
    """
    log_odds = fitted_once(logistic, panel)
    if panel.own is None:
        return log_odds
    standard, lines = _standardiser(panel.scores, panel.mass), []
    for kind in (~panel.bad, panel.bad):
        x = np.column_stack([np.ones(kind.sum()), standard(panel.scores[kind])])
        weighted = x.T * panel.money[kind]
        # A ridge worth one loan steadies the slopes, as in `logistic`.
        ridge = np.diag([0.0, *np.full(x.shape[1] - 1, 1 / panel.loans)])
        lines.append(np.linalg.lstsq(weighted @ x + ridge, weighted @ panel.own.payoff[kind])[0])

    def scorer(scores: Floats) -> Floats:
        good, bad = (line[0] + (standard(scores) * line[1:]).sum(axis=1) for line in lines)
        return bad + expit(log_odds(scores)) * (good - bad)

    return _charged(panel, scorer, log_odds)


def _charged(panel: Panel, profit: Scorer, log_odds: Scorer) -> Scorer:
    """Expected profit, less the charge on risk that does best under a cap that binds.

    Without it, well-paid risky loans would come first and use up the cap.
    """
    if set(binding(panel, profit(panel.scores), ANY_TERMS)) <= {"min_volume"}:
        return profit
    earned, risk = profit(panel.scores), expit(-log_odds(panel.scores))
    charge = CHARGES[panel.best_score((earned - one * risk for one in CHARGES), ANY_TERMS)]
    return lambda scores: profit(scores) - charge * expit(-log_odds(scores))


def bayesian(panel: Panel) -> Scorer:
    """Log odds updated by one score after another, through normal scores (their 12.6 to 12.9).

    Each score brings its own information odds, corrected for what the earlier ones foretold of it.
    """
    tables = [thinned(table, bands=BANDS) for table in panel.tables]
    prior = math.log(tables[0].odds)
    evidence = [-logit(forecast_bad_rates(table)) - prior for table in tables]
    fitted = _bands(tables, panel.scores)
    kinds = []
    for kind, amounts in (
        (~panel.bad, [table.goods for table in tables]),
        (panel.bad, [table.bads for table in tables]),
    ):
        # A score beyond all those seen is put half a loan from the end.
        edge = 0.5 / panel.count[kind].sum()
        normal = [ndtri(np.clip(middle_ranks(one), edge, 1 - edge)) for one in amounts]
        kinds.append((normal, _dependence(_looked_up(normal, fitted)[kind], panel.mass[kind])))

    def scorer(scores: Floats) -> Floats:
        bands = _bands(tables, scores)
        good, bad = (dependence(_looked_up(normal, bands)) for normal, dependence in kinds)
        return prior + _looked_up(evidence, bands).sum(axis=1) + good - bad

    return scorer


def alternating(panel: Panel) -> Scorer:
    """A linear regression plus a tree, each refitted to what the other leaves (Mertens and Hand).

    A split survives pruning if it passes the Bayesian information criterion, counted as two
    parameters. The rounds stop when the penalised error falls by less than one part in 10,000.
    """
    from sklearn.tree import DecisionTreeRegressor

    standard = _standardiser(panel.scores, panel.mass)
    x, good, root = standard(panel.scores), 1.0 * ~panel.bad, np.sqrt(panel.mass)
    design, loans = np.column_stack([np.ones(len(x)), x]), 1 / panel.squares.sum()
    error = float(panel.mass @ (good - panel.mass @ good) ** 2)
    tree = DecisionTreeRegressor(
        max_depth=DEPTH,
        min_weight_fraction_leaf=0.01,
        ccp_alpha=2 * error * math.log(loans) / loans,
        random_state=0,
    )
    # A tree sees only the mean of the loans that no split can part, so each cell is one row.
    tables = [thinned(table, bands=SPLITS) for table in panel.tables]
    bands, cell = _bands(tables, panel.scores), np.zeros(len(x), np.intp)
    for band in bands:
        _, first, cell = np.unique(cell * SPLITS + band, return_index=True, return_inverse=True)
    cells, sizes = np.column_stack(bands)[first], np.bincount(cell, panel.mass)
    regression, steps = np.linalg.pinv(design * root[:, None]) * root, np.zeros(len(x))
    for _ in range(ROUNDS):
        line = regression @ (good - steps)
        left = good - design @ line
        tree.fit(cells, np.bincount(cell, panel.mass * left) / sizes, sizes)
        steps = tree.predict(cells)[cell]
        penalty = tree.ccp_alpha * (tree.get_n_leaves() - 1)
        before, error = error, float(panel.mass @ (left - steps) ** 2) + penalty
        if error > 0.9999 * before:
            break

    def scorer(scores: Floats) -> Floats:
        straight = line[0] + (standard(scores) * line[1:]).sum(axis=1)
        return straight + tree.predict(np.column_stack(_bands(tables, scores)))

    return scorer


def _standardiser(values: Floats, mass: Floats) -> Scorer:
    centre = np.average(values, axis=0, weights=mass)
    spread = np.sqrt(np.average((values - centre) ** 2, axis=0, weights=mass))
    spread[np.ptp(values, axis=0) == 0] = np.inf
    return lambda rows: (rows - centre) / spread


def _bands(tables: list[ScoreTable], scores: Floats) -> list[Ints]:
    return [places(table, score) for table, score in zip(tables, scores.T, strict=True)]


def _looked_up(columns: list[Floats], bands: list[Ints]) -> Floats:
    return np.column_stack([column[band] for column, band in zip(columns, bands, strict=True)])


def _dependence(normal: Floats, mass: Floats) -> Scorer:
    """The log of each row's joint density over the product of its separate ones.

    Row k of a Cholesky factor is the regression of normal score k on those before it, so one
    factor holds the whole sequence. Ties shrink normal scores, so they are standardised first.
    """
    standard = _standardiser(normal, mass)
    z = standard(normal)
    # Shrinking by a hair keeps a residual for a score that repeats another.
    correlations = 0.999 * (z.T * mass) @ z / mass.sum()
    np.fill_diagonal(correlations, 1)
    factor = np.linalg.cholesky(correlations)
    residuals, log_spreads = np.linalg.inv(factor), np.log(factor.diagonal()).sum()

    def log_ratio(rows: Floats) -> Floats:
        z = standard(rows)
        left = sum((z * weights).sum(axis=1) ** 2 for weights in residuals)
        return ((z**2).sum(axis=1) - left) / 2 - log_spreads

    return log_ratio
