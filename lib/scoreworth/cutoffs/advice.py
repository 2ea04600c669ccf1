"""The recommended cut-off, on the best basis that the data allow."""

from dataclasses import dataclass

from scoreworth.core.curve import ProfitCurve
from scoreworth.core.cutoff import Policy
from scoreworth.core.estimate import Estimate, Interval
from scoreworth.cutoffs.firmness import doubts_about
from scoreworth.ledger.bases import is_uniform, loan_values, profit_curve
from scoreworth.portfolio.model import Portfolio, once


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Advice:
    """Whom to accept, what that earns, and how sure it is.

    Attributes
    ----------
    curve
        What every cut-off earns, on the basis of the advice.
    policy, unconstrained
        The most profitable policy that meets any volume floor, and the most profitable of all.
    profit
        What `policy` earns, as a share of all the money.
    doubts, needs
        What could change the advice materially, in words, and the settings that would settle it.
    other_cutoffs, other_profits
        Under those doubts: the loosest and the tightest best cut-off, by index, and the least and
        the most that `policy` earns.
    projected_share
        The share of the money lent whose outcome is partly forecast.
    measured
        What was found from the data: ``lgd`` and ``default_lag``, or None.
    notes
        Plain sentences on what the basis assumes or leaves out.
    """

    curve: ProfitCurve
    policy: Policy
    unconstrained: Policy
    profit: Estimate
    doubts: tuple[str, ...]
    needs: tuple[str, ...]
    other_cutoffs: tuple[int, int]
    other_profits: Interval
    projected_share: float
    measured: dict[str, float | None]
    notes: tuple[str, ...]

    @property
    def basis(self) -> str:
        """How the loans were valued."""
        return self.curve.basis

    @property
    def firm(self) -> bool:
        """False where an assumption, or a doubt about the data, could change the advice."""
        return not self.doubts

    @property
    def floor_binds(self) -> bool:
        """Whether the volume floor rules out the most profitable cut-off."""
        return self.policy.index != self.unconstrained.index

    def __repr__(self) -> str:
        policy, profit = self.policy, self.profit
        return (
            f"<Advice, {'firm' if self.firm else 'indicative'}: cut off at {policy.cutoff}, to "
            f"approve {policy.approval_rate:.1%} and earn {profit.value:.2%} ({profit.low:.2%} to "
            f"{profit.high:.2%}) on {self.basis}>"
        )


def advise(portfolio: Portfolio) -> Advice:
    """The cut-off that earns most over the loans' lives, within any floor on volume.

    Examples
    --------
    >>> from scoreworth import load_portfolio
    >>> advice = advise(load_portfolio("cards"))
    >>> advice.policy.cutoff, advice.floor_binds, advice.firm
    (572, True, True)
    """
    return _advice(portfolio)


@once
def _advice(portfolio: Portfolio) -> Advice:
    curve = profit_curve(portfolio)
    chosen = curve.best(portfolio.options.min_volume or 0.0)
    profit, doubts = curve.profit(chosen), doubts_about(portfolio, curve, chosen)
    cutoffs = [chosen, *(index for doubt in doubts for index in doubt.cutoffs)]
    profits = [profit.value, *(earned for doubt in doubts for earned in doubt.profits)]
    ledger = None if is_uniform(portfolio) else loan_values(portfolio)
    return Advice(
        curve=curve,
        policy=curve.policy(chosen),
        unconstrained=curve.policy(curve.best()),
        profit=profit,
        doubts=tuple(doubt.reason for doubt in doubts),
        needs=tuple(dict.fromkeys(name for doubt in doubts for name in doubt.needs)),
        other_cutoffs=(min(cutoffs), max(cutoffs)),
        other_profits=(min(profits), max(profits)),
        projected_share=ledger.projected_share if ledger else 0.0,
        measured=ledger.measured if ledger else dict.fromkeys(("lgd", "default_lag")),
        notes=ledger.notes if ledger else (),
    )
