"""Whether a portfolio calls for a rebuild cycle, and which."""

from dataclasses import dataclass, replace

from scoreworth.ageing.decay import Decay
from scoreworth.ageing.measured_decay import Measurement, earns, measure
from scoreworth.ageing.monitor import Monitoring, monitor
from scoreworth.ageing.paradox_evidence import beside
from scoreworth.ageing.payoffs import measured_payoffs, money_table, no_screening
from scoreworth.ageing.periods import vintages_of
from scoreworth.ageing.rebuild import Outlook, best_cycle, cycle_range
from scoreworth.ageing.vintages import Vintages, straightened
from scoreworth.core.table import ScoreTable, Z, direction_evidence
from scoreworth.cutoffs.baselines import Baselines, baselines
from scoreworth.cutoffs.limits import Limits, best_within, cutoff_totals
from scoreworth.ledger.bases import is_risk_priced, profit_curve
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.rejects.inference import completions


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    """A rebuild cycle, or the reason for none, with the evidence.

    Attributes
    ----------
    population, has_rejects
        The applicants on whom worth is measured, and whether rejects were added to them.
    decays, measured
        The test's verdict and the worth by period; None without periods.
    earning
        Whether the score earns anything over no screening.
    status, decay, years, interval
        As in `RebuildCycle`, with the given or measured decay.
    """

    population: ScoreTable
    has_rejects: bool
    decays: bool | None
    measured: Measurement | None
    earning: bool
    status: str = "no_worth"
    decay: Decay | None = None
    years: float | None = None
    interval: tuple[float | None, float | None] | None = None

    @property
    def fitted_worth(self) -> float | None:
        """A new score's worth, where a decay was found and fitted."""
        if self.decay and self.decays and self.measured and self.measured.best.start > 0:
            return self.measured.best.start
        return None


def plan_rebuild(portfolio: Portfolio, vintages: Vintages | None, outlook: Outlook) -> Plan:
    """The plan on uniform terms with no limits, on the outcomes of the periods' window."""
    shape = portfolio.options.decay_shape
    economics, booked = portfolio.economics, vintages.whole if vintages else portfolio.table
    completed = with_rejects(portfolio, booked)
    population = completed or booked
    # The score need only have earned when it was new, or on the outcome that a given rate is for.
    witnesses, measured = [population, booked], None
    if vintages:
        witnesses.append(vintages.tables[0])
        if "decay_rate" in portfolio.settings:
            witnesses += filter(None, [portfolio.table, with_rejects(portfolio, portfolio.table)])
        measured = measure(vintages, population, economics, shape=shape, seed=portfolio.seed)
    plan = Plan(
        population=population,
        has_rejects=completed is not None,
        decays=_decays(portfolio),
        measured=measured,
        earning=any(earns(table, economics) for table in witnesses),
    )
    return _dated(plan, portfolio, outlook, shape)


def plan_on_ledger(portfolio: Portfolio, outlook: Outlook, shape: str | None) -> Plan:
    """The plan on the ledger, within any limits. Only observed slopes show the score ageing."""
    booked, decays, measured = money_table(portfolio), _decays(portfolio), None
    completed = with_rejects(portfolio, booked)
    population = completed or booked
    if vintages := vintages_of(portfolio):
        payoffs = measured_payoffs(portfolio, vintages, population)
        measured = measure(vintages, population, payoffs, shape=shape, seed=portfolio.seed)
    earning = limited_baselines(portfolio).proven
    earning |= completed is not None and average_worth(portfolio) > 1e-12
    if decays and measured and not is_risk_priced(portfolio):
        # A score that has decayed may have earned only when it was new.
        earning |= bool(measured.points["low"][0] > 1e-12)
    plan = Plan(
        population=population,
        has_rejects=completed is not None,
        decays=decays,
        measured=measured,
        earning=earning and direction_evidence(portfolio.table) > Z,
    )
    return _dated(plan, portfolio, outlook, shape)


@once
def average_worth(portfolio: Portfolio) -> float:
    """What the best cut-off adds to no screening over the whole ledger, with any rejects."""
    if (completed := with_rejects(portfolio, money_table(portfolio))) is None:
        return limited_baselines(portfolio).score_worth.value
    table = straightened(completed, portfolio.scores[0].is_probability)
    payoffs = measured_payoffs(portfolio, None, completed)
    return payoffs.worth(table.scores, table.goods, table.bads) / sum(table.totals)


@once
def limited_baselines(portfolio: Portfolio) -> Baselines:
    """The ledger's `baselines`, with the best cut-off and no screening both within any limits."""
    curve, limits = profit_curve(portfolio), Limits.of(portfolio)
    free = baselines(curve)
    if not limits.given:
        return free
    best, blind = best_within(portfolio).best, no_screening(limits, cutoff_totals(portfolio))
    if (best, blind) == (free.best.index, free.no_score.index):
        return free
    worth, (scored, unscored) = curve.lead(best, blind), map(curve.policy, (best, blind))
    return replace(free, best=scored, no_score=unscored, score_worth=worth, proven=worth.sign > 0)


def with_rejects(portfolio: Portfolio, booked: ScoreTable) -> ScoreTable | None:
    """`booked`, a table of the leading score, with the rejects added on its own line of log odds.

    None if there are no scored rejects, or no line.
    """
    if (applied := beside(portfolio, booked)) is None:
        return None
    completed = completions(applied, is_probability=portfolio.scores[0].is_probability)
    return completed.get("extrapolated")


def _dated(plan: Plan, portfolio: Portfolio, outlook: Outlook, shape: str | None) -> Plan:
    """A cycle only if the score earns something, and its decay is given or passes the test."""
    if not plan.earning:
        return plan
    if (rate := portfolio.options.decay_rate) is not None:
        decay, interval = Decay(shape or "linear", rate), None
    elif not (plan.decays and plan.measured):
        return replace(plan, status="no_decay" if plan.decays is False else "not_measured")
    elif plan.measured.best.start > 0:
        decay, interval = plan.measured.best.decay, cycle_range(plan.measured.draws, outlook)
    else:
        return plan
    years = best_cycle(decay, outlook)
    status = "rebuild" if years else "never_pays"
    return replace(plan, status=status, decay=decay, years=years, interval=interval)


def _decays(portfolio: Portfolio) -> bool | None:
    report = monitor(portfolio)
    return report.decays if isinstance(report, Monitoring) else None
