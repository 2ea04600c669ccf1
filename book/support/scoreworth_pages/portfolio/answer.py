"""The headline: how well the score ranks, and a bad rate that is fair to the book."""

from scoreworth.display.output import escaped
from scoreworth.portfolio.model import Portfolio
from scoreworth.ranking.study import LiveBook, Ranking
from scoreworth.wording import counted, number, percent, series, span


def is_weighted(portfolio: Portfolio) -> bool:
    table = portfolio.table
    return table.bad_rate_known or table.totals != (table.good_counts.sum(), table.bad_counts.sum())


def headline(portfolio: Portfolio, found: Ranking, live: LiveBook | None) -> str:
    ranks = _ranks(escaped(portfolio.score), found)
    if live:
        loans = "those finished loans" if live.finished_only else "the outcomes so far"
        return f"{_live_bad_rate(portfolio, live)} On {loans}, {ranks} {_remedy(portfolio, live)}"
    window = portfolio.options.outcome_months
    within = f" within {counted(window, 'month')}" if window else ""
    weighted = " once weighted" if is_weighted(portfolio) else ""
    rows = "No row of the file was left out."
    if portfolio.excluded:
        reasons = "; ".join(f"{why}, {rows:,}" for why, rows in portfolio.excluded.items())
        rows = (
            f"Of the file's {counted(portfolio.rows_read, 'row')}, "
            f"**{portfolio.rows_read - portfolio.rows_used:,} cannot be judged** ({reasons})."
        )
    return (
        f"Of {counted(found.loans, 'loan')}, {found.bads:,} went bad{within}: a bad rate of "
        f"**{percent(portfolio.table.bad_rate, 1)}**{weighted}. On these loans, {ranks} {rows}"
    )


def finding(found: Ranking, live: LiveBook | None) -> str:
    loans = counted(found.loans, "finished loan" if live and live.finished_only else "loan")
    low, high = (number(end, ".3f") for end in found.auc.interval)
    doubt = "" if found.auc.low > 0.5 else ", so it may rank no better than chance"
    return (
        f"On {loans}, the score's AUC is {found.auc.value:.3f} (95% interval {low} to {high})"
        f"{doubt}."
    )


def _ranks(score: str, found: Ranking) -> str:
    share, ends = percent(found.auc.value, 1), f"(95% interval {span(found.auc.interval, 1)})"
    if found.auc.low <= 0.5:
        return (
            f"{score} **cannot be shown to rank better than a coin**: it puts a good and a bad in "
            f"the right order {share} of the time {ends}."
        )
    return (
        f"{score} puts a good and a bad in the right order **{share}** of the time {ends}, which "
        f"is a Gini coefficient of **{number(found.gini.value)}**."
    )


def _live_bad_rate(portfolio: Portfolio, live: LiveBook) -> str:
    table = portfolio.table
    seen, finished = percent(table.bad_rate, 1), counted(table.loans, "finished loan")
    if live.bad_rate is None or live.loans is None:
        return (
            f"The book's **bad rate is not yet known**: some loans are open, and the {seen} among "
            f"the {finished} overstates it, since defaults finish first."
        )
    whole_life = (
        f"Over their whole lives, **{percent(live.bad_rate, 1)}** of "
        f"{counted(live.loans, 'loan')} are expected to go bad"
    )
    if not live.finished_only:
        return f"{whole_life}; only {seen} have so far, since many are still running."
    if table.bad_rate > live.bad_rate:
        return (
            f"{whole_life}; the {seen} among the {finished} is too high, as defaults finish first."
        )
    return f"{whole_life}; the {finished}, at {seen}, are no fair sample of them."


def _remedy(portfolio: Portfolio, live: LiveBook) -> str:
    steps = [f"`outcome_months` to {live.window}"]
    if "issued" not in portfolio.loans:
        steps.append("`issued` to the column of origination dates")
    if "months" not in portfolio.loans:
        steps.append("`months` to each loan's months on book")
    if live.lag:
        steps.append(
            f"`default_lag` to {live.lag}, the reporting lag in months that the file shows"
        )
    elif live.lag is None and portfolio.options.default_lag is None:
        steps.append("`default_lag` to the months that a default takes to reach the file")
    absent = live.finished_only and "open loan" not in portfolio.excluded
    add = "add the open loans to the file and " if absent else ""
    return f"To judge the score on a fair sample, {add}set {series(steps)}."
