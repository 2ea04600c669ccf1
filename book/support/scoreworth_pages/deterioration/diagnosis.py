"""What a monitoring report says, in Markdown: of the score's power, its bad rate and its mix."""

from scoreworth.ageing.monitor import Monitoring
from scoreworth.ageing.trend import SIGNIFICANCE
from scoreworth.display.output import escaped
from scoreworth.wording import number, p_text, percent, span


def verdict(report: Monitoring, score: str) -> tuple[str, str]:
    """A sentence for the answer, and one for the decision page."""
    change = report.auc_trend
    ends = " to ".join(number(end, "+.3f") for end in change.interval)
    area = f"the AUC of {score} changes by {number(change.value, '+.3f')} a year"
    area += f" (95% interval {ends})"
    if report.decays:
        line = f"The score is decaying, by {number(-change.value, '.3f')} of AUC a year."
        return f"**The score is decaying:** {area}.", line
    if report._diagnosis.auc.falls:
        cause = "but a change in the mix or the bad rate could explain that"
        line = "The AUC falls, but there is no clear evidence that the score itself decays."
        return f"**There is no clear evidence of decay:** {area}, {cause}.", line
    line = f"The score shows no evidence of decay over {len(report.periods)} periods."
    return f"**There is no evidence of decay:** {area}.", line


def power(report: Monitoring) -> str:
    found = report._diagnosis
    flatter = found.slope and found.slope.falls
    text = f"**Power.** The test for a falling AUC gives {p_text(found.auc.p_value)}"
    if found.slope:
        text += f", and that for a falling slope {p_text(found.slope.p_value)}."
    else:
        text += ", and too few periods have a line to test its slope."
    if found.decays:
        return f"{text} The score is losing power."
    if found.auc.falls and flatter:
        return f"{text} But the change in the bad rate could have tilted the line by itself."
    if found.auc.falls:
        return f"{text} The ranking is weaker, but each score may mean what it did."
    if flatter:
        return f"{text} The line has flattened while the ranking holds, so recalibrate."
    if found.auc_p_value < SIGNIFICANCE:
        return f"{text} The periods differ by more than chance, but not in a steady fall."
    return f"{text} The ups and downs are no more than noise would give."


def bad_rate(report: Monitoring) -> str:
    rates, p_value = report.periods["bad_rate"], report._diagnosis.bad_rate_p_value
    text = f"**Bad rate.** It runs from {span((rates.min(), rates.max()), 1)}, which"
    if p_value >= SIGNIFICANCE:
        return f"{text} could be chance ({p_text(p_value)})."
    moved = report.periods.loc[(rates - rates[0]).abs().idxmax()]
    return (
        f"{text} is more than chance ({p_text(p_value)}). In {escaped(moved.period)} it is "
        f"{percent(moved.bad_rate, 1)}, where the mix of scores alone would have made it "
        f"{percent(moved.predicted_bad_rate, 1)}."
    )


def mix(report: Monitoring) -> str:
    drifted = report.periods.loc[report.periods["psi"].idxmax()]
    if drifted.psi < 1e-9:
        return "**Mix.** The mix of scores is the same in every period."
    size = "small" if drifted.psi < 0.1 else "moderate" if drifted.psi <= 0.25 else "large"
    chance = "more" if drifted.psi > drifted.psi_by_chance else "no more"
    return (
        f"**Mix.** The PSI is highest in {escaped(drifted.period)}, at {drifted.psi:.3f}: a {size} "
        f"shift by the rule of thumb, and {chance} than sampling would give."
    )
