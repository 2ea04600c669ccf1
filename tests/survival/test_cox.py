import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.stats import norm

from scoreworth.errors import InputError
from scoreworth.examples import simulation
from scoreworth.survival.cox import fit_cox
from scoreworth.survival.hazards import CENSORED, DEFAULT, PREPAID, Durations

RNG = np.random.default_rng(0)
X = pd.DataFrame({"a": RNG.normal(50, 10, 300), "b": RNG.integers(0, 2, 300)})
WAIT = np.ceil(RNG.exponential(8 * np.exp(2 - 0.04 * X.a - 0.5 * X.b)))
MONTHS = np.minimum(WAIT, RNG.integers(3, 10, 300)).astype(int)
EXIT = np.where(WAIT == MONTHS, DEFAULT, RNG.integers(1, 4, 300))
LOANS = Durations.of(MONTHS, EXIT)
# One row for each month that each loan was at risk.
LONG = X.loc[X.index.repeat(MONTHS)].assign(month=lambda f: f.groupby(level=0).cumcount() + 1)
FELL = (LONG.month == MONTHS[LONG.index]) & (EXIT[LONG.index] == DEFAULT)
DUMMIES = pd.get_dummies(LONG, columns=["month"], dtype=float)


@pytest.mark.parametrize("ties", ["efron", "breslow"])
def test_weights_and_errors_match_statsmodels(ties):
    theirs = sm.PHReg(MONTHS, X, status=EXIT == DEFAULT, ties=ties).fit()
    fit = fit_cox(X, LOANS, ties=ties)
    assert list(fit.weights) == pytest.approx(theirs.params, rel=1e-5)
    assert list(fit.errors) == pytest.approx(theirs.bse, rel=1e-5)


@pytest.mark.parametrize("cause", [DEFAULT, PREPAID])
@pytest.mark.parametrize("ties", ["efron", "breslow"])
def test_counts_and_either_cause_match_statsmodels_on_repeated_rows(ties, cause):
    count = np.arange(300) % 4
    rows = X.index.repeat(count)
    theirs = sm.PHReg(MONTHS[rows], X.loc[rows], status=EXIT[rows] == cause, ties=ties).fit()
    fit = fit_cox(X, Durations.of(MONTHS, EXIT, count), cause, ties=ties)
    assert list(fit.weights) == pytest.approx(theirs.params, rel=1e-4)
    assert list(fit.errors) == pytest.approx(theirs.bse, rel=1e-5)


@pytest.mark.parametrize(("ties", "within"), [("breslow", 1e-5), ("efron", 5e-3)])
def test_sampling_weights_match_statsmodels_on_the_loans_that_they_stand_for(ties, within):
    # Efron's rule takes a step for each tied row, and not for each loan that the row stands for.
    weight = 1 + np.arange(300) % 4
    rows = X.index.repeat(weight)
    theirs = sm.PHReg(MONTHS[rows], X.loc[rows], status=EXIT[rows] == DEFAULT, ties=ties).fit()
    fit = fit_cox(X, Durations.of(MONTHS, EXIT, 1, weight), ties=ties)
    assert list(fit.weights) == pytest.approx(theirs.params, rel=within)


def test_thousands_of_ties_in_one_month_match_statsmodels():
    months, flag, count = np.array([1, 1, 2, 2]), np.array([0, 1, 0, 1]), [900, 1600, 1100, 400]
    theirs = sm.PHReg(
        months.repeat(count), flag.repeat(count), status=months.repeat(count) == 1, ties="efron"
    ).fit()
    loans = Durations.of(months, np.where(months == 1, DEFAULT, CENSORED), count)
    fit = fit_cox(pd.DataFrame({"flag": flag}), loans)
    assert [fit.weights.flag, fit.errors.flag] == pytest.approx([*theirs.params, *theirs.bse], 1e-5)


def test_the_discrete_model_is_a_logit_on_loan_months():
    theirs, fit = sm.Logit(FELL, DUMMIES).fit(disp=0), fit_cox(X, LOANS, ties="logistic")
    assert list(fit.weights) == pytest.approx(list(theirs.params[:2]), rel=1e-5)
    assert list(fit.errors) == pytest.approx(list(theirs.bse[:2]), rel=1e-5)


def test_a_month_in_which_every_loan_defaults_tells_the_discrete_model_nothing():
    # These two loans outlast the rest, and then default or are censored together.
    x, months = pd.concat([X, X[:2]]), np.append(MONTHS, [20, 20])
    fell, censored = (
        fit_cox(x, Durations.of(months, np.append(EXIT, [way, way])), ties="logistic")
        for way in (DEFAULT, CENSORED)
    )
    assert list(fell.weights) == pytest.approx(list(censored.weights), rel=1e-5)


def test_an_interaction_matches_statsmodels_on_loan_months():
    columns = LONG[["a", "b"]].assign(bt=LONG.b * LONG.month)
    theirs = sm.PHReg(LONG.month, columns, status=FELL, entry=LONG.month - 0.5, ties="efron").fit()
    fit = fit_cox(X, LOANS, varying={"bt": lambda month, rows: month * X.b.to_numpy()[rows]})
    assert list(fit.weights) == pytest.approx(theirs.params, rel=1e-5)
    assert list(fit.errors) == pytest.approx(theirs.bse, rel=1e-5)
    # The drift test is the score test of that interaction, at the fit without it.
    plain = fit_cox(X, LOANS)
    at = np.append(plain.weights, 0)
    slope = theirs.model.score(at)
    statistic = slope @ np.linalg.solve(-theirs.model.hessian(at), slope)
    assert plain.drift_p.b == pytest.approx(2 * norm.sf(np.sqrt(statistic)), rel=1e-4)


def test_the_drift_test_is_the_score_test_of_an_interaction():
    theirs = sm.GLM(FELL, DUMMIES, sm.families.Binomial()).fit()
    fit = fit_cox(X, LOANS, ties="logistic")
    for name in X:
        p_value = theirs.score_test(exog_extra=(LONG[name] * LONG.month).to_numpy()[:, None])[1]
        assert fit.drift_p[name] == pytest.approx(p_value, rel=1e-4)


@pytest.mark.parametrize("ties", ["efron", "breslow", "logistic"])
def test_counts_are_repeated_loans(ties):
    count = np.arange(300) % 4
    rows = X.index.repeat(count)
    counted = fit_cox(X, Durations.of(MONTHS, EXIT, count), ties=ties)
    repeated = fit_cox(X.loc[rows], LOANS[rows], ties=ties)
    for name in ("weights", "errors", "drift_p"):
        assert list(getattr(counted, name)) == pytest.approx(list(getattr(repeated, name)), 1e-5)


def test_sampling_weights_get_the_variance_of_the_infinitesimal_jackknife():
    weight = np.random.default_rng(1).uniform(1, 9, 50)

    def fit(weights):
        return fit_cox(X[:50], Durations.of(MONTHS[:50], EXIT[:50], 1, weights), ties="breslow")

    whole = fit(weight)
    pulls = [(fit(weight * (1 + 0.01 * row)).weights - whole.weights) / 0.01 for row in np.eye(50)]
    assert list(whole.errors) == pytest.approx(np.linalg.norm(pulls, axis=0), rel=0.01)


def test_the_simulated_truth_is_recovered():
    book = simulation.simulate(30_000, seed=1).loans.dropna().reset_index(drop=True)
    exit = book.event.map({"default": DEFAULT, "prepaid": PREPAID}).fillna(CENSORED)
    loans, issued = Durations.of(book.months, exit), pd.to_datetime(book.issued)
    start = (12 * (issued.dt.year - 2020) + issued.dt.month - 1).to_numpy()
    book = book.assign(log_income=np.log(book.income)).join(pd.get_dummies(book.segment))
    truth = simulation.DEFAULT_EFFECTS | {n: w for n, w in simulation.SEGMENT_EFFECTS.items() if w}
    economy = {"economy": lambda month, rows: simulation.unemployment(start[rows] + month)}
    default = fit_cox(book[list(truth)], loans, varying=economy)
    term = book.term.to_numpy(float)
    nearness = {"nearness": lambda month, rows: np.log1p(2 * np.exp((month - term[rows]) / 6))}
    # No loan is prepaid in its last month.
    early = Durations.of(np.minimum(book.months, term - 1), exit)
    prepaid = fit_cox(book[list(simulation.PREPAYMENT_EFFECTS)], early, PREPAID, varying=nearness)
    truth |= {"economy": simulation.UNEMPLOYMENT_EFFECT}
    for fit, true in ((default, truth), (prepaid, simulation.PREPAYMENT_EFFECTS | {"nearness": 1})):
        # 95% for all thirteen weights together.
        assert ((fit.weights - pd.Series(true)).abs() < norm.isf(0.025 / 13) * fit.errors).all()


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (7.1, "'c' is the same for all"),
        (3 * X.a - X.b, "'c' is collinear with 'a', 'b'"),
        ((EXIT == CENSORED) * 1, "'c' foretells exactly"),
        (-MONTHS + 0.5 * (EXIT == DEFAULT), "'c' foretells exactly"),
        (X.a.where(X.b == 1), "'c' must hold a number"),
        ("word", "'c' must hold a number"),
    ],
)
@pytest.mark.parametrize("ties", ["efron", "logistic"])
def test_a_useless_column_is_named(column, message, ties):
    with pytest.raises(InputError, match=message):
        fit_cox(X.assign(c=column), LOANS, ties=ties)


def test_other_bad_input_is_named():
    with pytest.raises(InputError, match="'date' is the same for all"):
        fit_cox(X, LOANS, varying={"date": lambda month, rows: np.full(len(rows), month)})
    with pytest.raises(InputError, match="No loan's exit is 'prepaid'"):
        fit_cox(X, Durations.of(MONTHS, EXIT * 0), PREPAID)
    with pytest.raises(InputError, match="at least one column"):
        fit_cox(X[[]], LOANS)


def test_a_ridge_shares_the_weight_of_a_repeated_column():
    fit, plain = fit_cox(X.assign(c=X.a, d=1), LOANS, ridge=1e-3), fit_cox(X, LOANS).weights
    assert list(fit.weights) == pytest.approx([plain.a / 2, plain.b, plain.a / 2, 0], rel=1e-3)
