"""Whether a portfolio calls for a rebuild cycle, and which."""

from dataclasses import asdict, dataclass, replace

from scoreworth.ageing.decay import Decay
from scoreworth.ageing.measured_decay import Measurement, earns, measure
from scoreworth.ageing.monitoring import diagnose
from scoreworth.ageing.rebuild import Outlook, best_cycle, cycle_range
from scoreworth.ageing.vintages import Vintages
from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs.reject_inference import completions
from scoreworth.cutoffs.rejected_applicants import applicants
from scoreworth.errors import InputError
from scoreworth.portfolio.model import Portfolio


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    """A rebuild cycle, or the reason for none.

    Attributes
    ----------
    status
        "rebuild", "never_pays", "no_worth", "no_decay" or "not_measured".
    population, has_rejects
        The applicants on whom worth is measured, and whether rejects were added to them.
    decays, measured
        The test's verdict and the worth by period; None without periods.
    decay, years, interval
        The given or measured decay, its best cycle and, if measured, that cycle's 95% range.
    """

    status: str
    population: ScoreTable
    has_rejects: bool
    decays: bool | None
    measured: Measurement | None
    decay: Decay | None = None
    years: float | None = None
    interval: tuple[float | None, float | None] | None = None


def plan_rebuild(portfolio: Portfolio, vintages: Vintages | None, outlook: Outlook) -> Plan:
    """A cycle only if the score earns something, and its decay is given or passes the test."""
    rate, shape = (portfolio.settings.get(name) for name in ("decay_rate", "decay_shape"))
    economics, booked = portfolio.economics, vintages.whole if vintages else portfolio.table
    completed = with_rejects(portfolio, booked)
    population = completed or booked
    # The score need only have earned when it was new, or on the outcome that a given rate is for.
    witnesses, decays, measured = [population, booked], None, None
    if vintages:
        witnesses.append(vintages.tables[0])
        if rate is not None:
            witnesses += filter(None, [portfolio.table, with_rejects(portfolio, portfolio.table)])
        decays, seed = diagnose(vintages).decays, portfolio.seed
        measured = measure(vintages, population, economics, shape=shape, seed=seed)
    plan = Plan(
        status="no_worth",
        population=population,
        has_rejects=completed is not None,
        decays=decays,
        measured=measured,
    )
    if not any(earns(table, economics) for table in witnesses):
        return plan
    if rate is not None:
        decay, interval = Decay(shape or "linear", rate), None
    elif not (decays and measured):
        return replace(plan, status="no_decay" if decays is False else "not_measured")
    elif measured.best.start > 0:
        decay, interval = measured.best.decay, cycle_range(measured.draws, outlook)
    else:
        return plan
    years = best_cycle(decay, outlook)
    status = "rebuild" if years else "never_pays"
    return replace(plan, status=status, decay=decay, years=years, interval=interval)


def outlook_of(portfolio: Portfolio) -> tuple[Outlook, list[str]]:
    """The outlook that the settings give, and the names of those that had to be assumed."""
    defaults = asdict(Outlook())
    given = {name: portfolio.settings[name] for name in defaults if name in portfolio.settings}
    assumed = [name for name in defaults if name not in given]
    try:
        return Outlook(**given), assumed
    except InputError as error:
        rates = [f"{name} {defaults[name]:.0%}" for name in assumed if name != "update_cost_ratio"]
        raise InputError(f"{error} Assumed so far: {rates[0]}." if rates else str(error)) from None


def with_rejects(portfolio: Portfolio, booked: ScoreTable) -> ScoreTable | None:
    """`booked`, a table of the leading score, with the rejects added on its own line of log odds.

    None if there are no scored rejects, or no line.
    """
    applied = applicants(portfolio)
    if applied is None or not applied.rejected.sum() > 0:
        return None
    scale = (booked.goods + booked.bads).sum() / (applied.booked.goods + applied.booked.bads).sum()
    applied = replace(applied, booked=booked, rejected=scale * applied.rejected)
    is_probability = portfolio.scores[0].kind == "probability"
    return completions(applied, is_probability=is_probability).get("extrapolated")
