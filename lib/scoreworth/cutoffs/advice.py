"""The recommended cut-off, on the best basis that the data allow."""

from collections.abc import Callable
from dataclasses import dataclass

from scoreworth.core.cutoff import best_cutoff, policy, policy_at
from scoreworth.core.estimate import Interval
from scoreworth.core.intervals import Uncertainty, held_out_profit, uncertainty
from scoreworth.core.payoffs import best_profit_interval, held_out_payoff
from scoreworth.core.resampling import interval
from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs.frontier import best_at_volume
from scoreworth.portfolio.model import Portfolio
from scoreworth.value.payoffs import LoanPayoffs, net_cash, own_terms, tabulated

BASES = {
    "realised_cash": "realised cash net of funding",
    "own_terms": "each loan's own terms",
    "uniform_terms": "uniform terms",
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Advice:
    """Policies are indices of the leading score's table, and profits are on `basis`.

    Attributes
    ----------
    policy, unconstrained
        The most profitable policy that meets any volume floor, and the most profitable of all.
    policies, held_out
        The range and the held-out profit of `unconstrained`.
    interval
        For the profit of `policy`.
    earns, lead
        The profit of any policy, and a 95% interval for what one fixed policy earns over another.
    notes
        Plain sentences on what the basis assumes or leaves out.
    """

    basis: str
    loans: int
    earns: Callable[[int], float]
    policy: int
    unconstrained: int
    policies: tuple[int, int]
    interval: Interval
    held_out: float
    lead: Callable[[int, int], Interval]
    notes: tuple[str, ...]

    @property
    def profit(self) -> float:
        return self.earns(self.policy)

    @property
    def floor_binds(self) -> bool:
        return self.policy != self.unconstrained


def advise(portfolio: Portfolio, uniform: tuple[Uncertainty, float] | None = None) -> Advice:
    """Advice on realised cash, or else on each loan's own terms, or else on uniform terms.

    `uniform` spares finding the intervals and the held-out profit on uniform terms again.
    """
    cash = net_cash(portfolio)
    if isinstance(cash, LoanPayoffs):
        return _on_payoffs(portfolio, "realised_cash", cash, ())
    passed_over = (cash,) if cash else ()
    if own := own_terms(portfolio):
        return _on_payoffs(portfolio, "own_terms", own, passed_over)
    return _on_uniform_terms(portfolio, passed_over, *(uniform or how_sure(portfolio)))


def how_sure(portfolio: Portfolio) -> tuple[Uncertainty, float]:
    """The intervals and the held-out profit of the best cut-off on uniform terms."""
    table, economics, seed = portfolio.table, portfolio.economics, portfolio.seed
    return uncertainty(table, economics, seed=seed), held_out_profit(table, economics, seed=seed)


def _on_payoffs(
    portfolio: Portfolio, basis: str, loans: LoanPayoffs, notes: tuple[str, ...]
) -> Advice:
    payoffs, seed = tabulated(portfolio, loans), portfolio.seed
    free, chosen = payoffs.best(), payoffs.best(portfolio.options.min_volume or 0.0)
    fixed = payoffs.lead(chosen, len(portfolio.table))
    return Advice(
        basis=basis,
        loans=round(float(payoffs.counts.sum())),
        earns=lambda index: float(payoffs.profits[index]),
        policy=chosen,
        unconstrained=free,
        policies=payoffs.cutoff_range(),
        interval=best_profit_interval(payoffs, seed=seed) if chosen == free else fixed,
        held_out=held_out_payoff(payoffs, seed=seed),
        lead=payoffs.lead,
        notes=(*notes, *loans.notes),
    )


def _on_uniform_terms(
    portfolio: Portfolio, notes: tuple[str, ...], sure: Uncertainty, held_out: float
) -> Advice:
    table, economics, seed = portfolio.table, portfolio.economics, portfolio.seed
    free = chosen = best_cutoff(table, economics).index
    if floor := portfolio.options.min_volume:
        chosen = best_at_volume(table, economics, min_volume=floor).index

    def lead(*pair: int) -> Interval:
        def gap(drawn: ScoreTable) -> float:
            one, other = (policy_at(drawn, economics, table.cutoff(index)) for index in pair)
            return one.profit_per_applicant - other.profit_per_applicant

        low, high = interval(table, gap, seed=seed, keep=pair)
        return float(low), float(high)

    return Advice(
        basis="uniform_terms",
        loans=table.loans,
        earns=lambda index: policy(table, economics, index).profit_per_applicant,
        policy=chosen,
        unconstrained=free,
        policies=sure.policies,
        interval=sure.profit_per_applicant if chosen == free else lead(chosen, len(table)),
        held_out=held_out,
        lead=lead,
        notes=notes,
    )
