"""Choosing the basis on which a portfolio's loans are valued."""

from dataclasses import replace

from scoreworth.core.curve import ProfitCurve, UniformCurve
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Unavailable
from scoreworth.core.table import ScoreTable
from scoreworth.errors import InputError, quoted, suggestion
from scoreworth.ledger.model import Doubt, Ledger
from scoreworth.ledger.one_period import cash_alone, own_terms, uniform_terms
from scoreworth.ledger.whole_life import whole_life
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.wording import series

BASES = {
    "realised_cash": "realised cash",
    "projected_cash": "projected cash",
    "own_terms": "each loan's own terms",
    "uniform_terms": "uniform terms",
}
_COLUMNS = {
    "realised_cash": ("amount", "repaid"),
    "projected_cash": ("amount", "term", "contract_rate", "months"),
}


def loan_values(portfolio: Portfolio) -> Ledger:
    """The ledger: what each loan is worth, on the best basis that the portfolio's columns allow.

    The setting ``basis`` forces another.

    Examples
    --------
    >>> from scoreworth import load_portfolio
    >>> ledger = loan_values(load_portfolio("instalments"))
    >>> ledger.basis, len(ledger.payoff) == ledger.loans
    ('projected_cash', True)
    """
    return _ledger(portfolio)


def profit_curve(source: Portfolio | ScoreTable, economics: Economics | None = None) -> ProfitCurve:
    """What every cut-off earns: on a portfolio's ledger, or on a table with uniform `economics`.

    Examples
    --------
    >>> table = ScoreTable.from_counts([500, 600, 700], [10, 40, 50], [10, 4, 1])
    >>> profit_curve(table, Economics(gain=0.08, loss=0.64))
    <ProfitCurve on uniform_terms: the best cut-off is 600, which approves 82.6% and earns 3.48%>
    """
    if isinstance(source, ScoreTable) and economics is not None:
        return UniformCurve(source, economics)
    if isinstance(source, Portfolio) and economics is None:
        return _curve(source)
    raise InputError("Give a Portfolio alone, or a ScoreTable with its Economics.")


@once
def uniform_curve(portfolio: Portfolio) -> UniformCurve:
    """The leading score's curve on uniform terms, whatever else the portfolio allows."""
    return UniformCurve(portfolio.table, portfolio.economics, seed=portfolio.seed)


def is_uniform(portfolio: Portfolio) -> bool:
    """Whether counts are all that there is to value, which spares building a ledger."""
    forced, columns = portfolio.options.basis, {"amount", "contract_rate", "loan_lgd"}
    return forced == "uniform_terms" or (forced is None and not columns & set(portfolio.loans))


def values_whole_lives(portfolio: Portfolio) -> bool:
    """Whether the ledger follows each loan to its end, and not for one period."""
    return not is_uniform(portfolio) and loan_values(portfolio)._whole_life


def on_basis(portfolio: Portfolio, basis: str) -> Ledger | Unavailable:
    """The ledger on one basis. On a live book, realised cash is that of loans past their term."""
    if basis not in BASES:
        raise InputError(f"There is no basis {quoted(basis)}. {suggestion(basis, BASES)}")
    frame = portfolio.loans
    if missing := [name for name in _COLUMNS.get(basis, ()) if name not in frame]:
        return Unavailable("", *missing)
    if basis == "uniform_terms":
        return uniform_terms(portfolio)
    if basis == "realised_cash":
        return whole_life(portfolio, seasoned=True) if "term" in frame else cash_alone(portfolio)
    if not {"term", "contract_rate"} <= set(frame):
        return own_terms(portfolio)
    found = whole_life(portfolio, use_cash=basis == "projected_cash")
    return found if isinstance(found, Unavailable) else replace(found, basis=basis)


@once
def _curve(portfolio: Portfolio) -> ProfitCurve:
    if is_uniform(portfolio) or _ledger(portfolio).basis == "uniform_terms":
        return uniform_curve(portfolio)
    return _ledger(portfolio).curve()


@once
def _ledger(portfolio: Portfolio) -> Ledger:
    found = _best(portfolio)
    if found._hidden.any():
        note = "The loans were grouped, so intervals allow for the spread of rates in a group."
        found = replace(found, notes=(*found.notes, note))
    if portfolio.economy is None:
        return found
    # This needs SciPy, which takes longer to import than the cutoff command takes to run.
    from scoreworth.ledger.economy import economy_note

    return replace(found, notes=(*found.notes, economy_note(found)))


def _best(portfolio: Portfolio) -> Ledger:
    if forced := portfolio.options.basis:
        if isinstance(found := on_basis(portfolio, forced), Unavailable):
            needs = f"Set {series(found.missing)}, or leave" if found.missing else "Leave"
            reason = found.reason or "The file lacks what that needs."
            raise InputError(f"basis is {forced}. {reason} {needs} basis out.")
        return found
    columns, best = set(portfolio.loans), Unavailable()
    with_cash = {"amount", "repaid"} <= columns
    if with_cash or {"term", "contract_rate"} <= columns:
        tried = (
            whole_life(portfolio, use_cash=with_cash)
            if "term" in columns
            else cash_alone(portfolio)
        )
        if isinstance(tried, Ledger):
            return tried
        best = tried
    found = own_terms(portfolio)
    found = found if isinstance(found, Ledger) else uniform_terms(portfolio)
    if not best.reason:
        return found
    doubt = Doubt("the loans cannot be valued over their whole lives", best.missing)
    return replace(found, notes=(best.reason, *found.notes), _doubts=(doubt,))


@once
def is_risk_priced(portfolio: Portfolio) -> bool:
    """Whether the leading score sets the price: the rates charged follow it closely."""
    if "contract_rate" not in portfolio.loans:
        return False
    sign = 1 if portfolio.table.higher_is == "safer" else -1
    ranks = portfolio.loans[["contract_rate"]].assign(safety=sign * portfolio.scores[0].values)
    return bool(ranks.dropna().corr(method="spearman").iloc[0, 1] < -0.7)
