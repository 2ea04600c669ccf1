"""The recommended cut-off, on the best basis that the data allow."""

from dataclasses import dataclass

from scoreworth.core.arrays import Flags
from scoreworth.core.curve import ProfitCurve
from scoreworth.core.cutoff import Policy
from scoreworth.core.estimate import Estimate, Interval
from scoreworth.core.table import Z, direction_evidence
from scoreworth.cutoffs.firmness import Concern, doubts_about
from scoreworth.cutoffs.limits import Limits, best_within, limit_names, loan_totals
from scoreworth.errors import InputError, quoted
from scoreworth.ledger.bases import is_uniform, loan_values, profit_curve
from scoreworth.ledger.rewind import UNDATED, issued_from, rewound
from scoreworth.portfolio.model import Portfolio, Score, once
from scoreworth.wording import counted


@dataclass(frozen=True, kw_only=True)
class OutOfTime:
    """How a cut-off that was chosen on the earlier loans fares on the later ones.

    Attributes
    ----------
    earlier_loans, forecast
        The loans that chose it, and what it was then expected to earn on them.
    loans, lent, approval_rate, bad_rate, loss_rate, profit_per_applicant, projected_share
        Of the loans issued from `test_from`. `lent` is all their money, if that is known.
    limits_missed
        The limits that it misses on those loans.
    """

    test_from: str
    earlier_loans: int
    forecast: Estimate
    loans: int
    lent: float | None
    approval_rate: float | None
    bad_rate: float | None
    loss_rate: float | None
    profit_per_applicant: Estimate
    projected_share: float
    limits_missed: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Advice:
    """Whom to accept, what that earns, and how sure it is.

    Attributes
    ----------
    curve
        What every cut-off earns, on the basis of the advice.
    policy, unconstrained
        The most profitable policy within the limits, and the most profitable of all. With
        ``test_from``, `policy` is chosen on the earlier loans; its figures are for all the loans.
    limits, prices, limits_met
        The limits; for each that binds, what lifting it alone would add; and whether a cut-off can
        meet them all. If none can, `policy` keeps the caps and comes as near the floor as it can.
    out_of_time
        With ``test_from``, how `policy` fares on the later loans.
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
    limits: Limits
    prices: dict[str, float]
    limits_met: bool
    out_of_time: OutOfTime | None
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
        return "min_volume" in self.prices

    @property
    def binding(self) -> str:
        """The limits that bind, in words: "the volume floor"; empty if none does."""
        return limit_names(self.prices)

    @property
    def constrained(self) -> bool:
        """Whether a limit, or ``test_from``, makes `policy` differ from `unconstrained`."""
        return self.policy.index != self.unconstrained.index

    @property
    def without(self) -> str:
        """What sets `unconstrained` apart: "without the volume floor", or "with hindsight"."""
        words = ["with hindsight"] if self.out_of_time else []
        words += [f"without {self.binding}"] if self.prices else []
        return " and ".join(words) if self.constrained else ""

    @property
    def within(self) -> str:
        """What sets `policy` apart: "that meets the volume floor", or "on the earlier loans"."""
        words = ["on the earlier loans"] if self.out_of_time else []
        words += [f"that meets {self.binding}"] if self.prices else []
        return " ".join(words) if self.constrained else ""

    def __repr__(self) -> str:
        policy, profit = self.policy, self.profit
        return (
            f"<Advice, {'firm' if self.firm else 'indicative'}: cut off at {policy.cutoff}, to "
            f"approve {policy.approval_rate:.1%} and earn {profit.value:.2%} ({profit.low:.2%} to "
            f"{profit.high:.2%}) on {self.basis}>"
        )


def advise(portfolio: Portfolio) -> Advice:
    """The cut-off that earns most over the loans' lives, within any limits.

    Examples
    --------
    >>> from scoreworth import load_portfolio
    >>> advice = advise(load_portfolio("cards"))
    >>> advice.policy.cutoff, advice.floor_binds, advice.firm
    (572, True, True)
    """
    return _advice(portfolio)


def known_loans(portfolio: Portfolio) -> Portfolio:
    """The loans that may choose a policy: all of them, or those known before ``test_from``."""
    # A portfolio that kept itself would hold its memory until the next collection of cycles.
    return portfolio if portfolio.options.test_from is None else _earlier_loans(portfolio)


@once
def _earlier_loans(portfolio: Portfolio) -> Portfolio:
    date, ledger = str(portfolio.options.test_from), loan_values(portfolio)
    if (later := float(ledger.count @ later_loans(portfolio))) < portfolio.smallest_group:
        raise InputError(
            f"test_from is {date}, which leaves {counted(later, 'valued loan')} to test the "
            "policy. Give an earlier date."
        )
    return as_known(portfolio, date)


def as_known(portfolio: Portfolio, date: str) -> Portfolio:
    """The portfolio as it stood before a date, when the score's direction must have been known."""
    earlier = rewound(portfolio, date)
    if not direction_known(earlier, earlier.scores[0]):
        raise InputError(
            f"The outcomes known before {date} do not show that a higher {quoted(earlier.score)} "
            f"is {earlier.table.higher_is}. Set higher_is, or give a later test_from.",
            "higher_is",
        )
    return earlier


def direction_known(portfolio: Portfolio, score: Score) -> bool:
    """Whether a score's direction was stated, is a convention, or shows in these very loans."""
    stated = "higher_is" not in portfolio.assumed or score.kind == "agency ratings"
    return stated or direction_evidence(score.table) >= Z


def later_loans(portfolio: Portfolio, date: str | None = None) -> Flags:
    """The ledger's loans that were issued from a date, or else from ``test_from``."""
    date = date or str(portfolio.options.test_from)
    return issued_from(portfolio, date)[loan_values(portfolio).rows]


@once
def _advice(portfolio: Portfolio) -> Advice:
    curve, known = profit_curve(portfolio), known_loans(portfolio)
    choice = best_within(known)
    chosen, test = choice.best, None
    if date := portfolio.options.test_from:
        chosen, test = judged_later(portfolio, known, date)
    profit, doubts = curve.profit(chosen), doubts_about(portfolio, curve, chosen)
    if UNDATED in known.readings:
        reason = "the earlier loans' outcomes may not have been known by test_from"
        doubts.append(Concern(reason, ("outcome_months",), (), ()))
    cutoffs = [chosen, *(index for doubt in doubts for index in doubt.cutoffs)]
    profits = [profit.value, *(earned for doubt in doubts for earned in doubt.profits)]
    ledger = None if is_uniform(portfolio) else loan_values(portfolio)
    notes = ledger.notes if ledger else ()
    if test:
        notes += (f"The cut-off is chosen as on {test.test_from}. {known.readings[0]}",)
    return Advice(
        curve=curve,
        policy=curve.policy(chosen),
        unconstrained=curve.policy(curve.best()),
        limits=Limits.of(portfolio),
        prices=choice.prices,
        limits_met=choice.met,
        out_of_time=test,
        profit=profit,
        doubts=tuple(doubt.reason for doubt in doubts),
        needs=tuple(dict.fromkeys(name for doubt in doubts for name in doubt.needs)),
        other_cutoffs=(min(cutoffs), max(cutoffs)),
        other_profits=(min(profits), max(profits)),
        projected_share=ledger.projected_share if ledger else 0.0,
        measured=ledger.measured if ledger else dict.fromkeys(("lgd", "default_lag")),
        notes=notes,
    )


def judged_later(portfolio: Portfolio, known: Portfolio, date: str) -> tuple[int, OutOfTime]:
    """The cut-off that the loans `known` before a date choose, by index, and how it then fares."""
    earlier, best = profit_curve(known), best_within(known).best
    chosen = profit_curve(portfolio).table.index(earlier.table.cutoff(best))
    ledger, later = loan_values(portfolio), later_loans(portfolio, date)
    accepted, money = ledger.accepts(chosen), float(ledger.money @ later)
    totals = loan_totals(ledger, later).each(lambda values: values @ accepted)
    approval, bad_rate, loss_rate = totals.rates().values()
    return chosen, OutOfTime(
        test_from=date,
        earlier_loans=earlier.loans,
        forecast=earlier.profit(best),
        loans=round(float(ledger.count @ later)),
        lent=money if ledger.lent else None,
        approval_rate=approval,
        bad_rate=bad_rate,
        loss_rate=loss_rate,
        profit_per_applicant=ledger.gain(accepted, among=later),
        projected_share=float(ledger.money @ (later & ledger.open)) / money,
        limits_missed=Limits.of(portfolio).broken(totals),
    )
