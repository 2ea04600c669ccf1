"""The sentences and tables of the chapter strategy."""

from functools import cached_property

import altair as alt
import pandas as pd

from scoreworth.core.estimate import Unavailable
from scoreworth.cutoffs.advice import as_known, judged_later
from scoreworth.cutoffs.decision import Decision, make_decision
from scoreworth.cutoffs.limits import NAMES, limit_names
from scoreworth.cutoffs.rules import by_group, stress
from scoreworth.cutoffs.rules.grid import tested_grid
from scoreworth.cutoffs.rules.referral import referral
from scoreworth.cutoffs.rules.today import rule_policy
from scoreworth.cutoffs.rules.unscored import unscored
from scoreworth.display import richer, verdict
from scoreworth.display.chapter import Chapter
from scoreworth.display.output import escaped, say, warn
from scoreworth.policies.moving import LEAST_GAIN
from scoreworth.strategies import study
from scoreworth.wording import counted, number, percent, series, span
from scoreworth_pages.strategy import charts

_MOST_ROWS, _CAP, _TEST_FROM = 20, 0.06, "2023-08-01"
_COLUMNS = {
    "group": ("Group", ""),
    "segment": ("Group", ""),
    "set": ("Loans that are", ""),
    "cutoff": ("Cut-off", ""),
    "loans": ("Loans", ",.0f"),
    "applicants": ("Scored", ",.0f"),
    "approval_rate": ("Approval", ".1%"),
    "adverse_impact_ratio": ("Adverse-impact ratio", ".2f"),
    "lent": ("Lent", ",.0f"),
    "bad_rate": ("Bad rate", ".1%"),
    "profit_per_unit_lent": ("Return", ".2%"),
    "profit": ("Profit", ",.0f"),
}
_RATES = {"min_volume": "Approval rate", "max_bad_rate": "Bad rate", "max_loss_rate": "Loss rate"}


class Page(Chapter):
    @cached_property
    def decision(self) -> Decision:
        return make_decision(self.portfolio)

    @property
    def _illustrates(self) -> bool:
        """On the simulated example alone, settings that are left out are shown by illustration."""
        return self.portfolio.example == "instalments"

    def answer(self) -> None:
        advice, decision = self.advice, self.decision
        keys = ("by_group", "grid", "refer", "no_score", "swap_set", "segments", "overrides")
        self.record_advised(**dict.fromkeys(keys), rule_to_run=None)
        under = f" under {advice.binding}" if advice.binding else ""
        if advice.out_of_time:
            under += f", chosen on what was known before {advice.out_of_time.test_from}"
        action = f"accept **{self.accepts(advice.policy)}**"
        earns = "is expected to earn" if advice.projected_share else "earns"
        action += f", which {earns} {escaped(self.money.earns(advice.profit))}"
        action = "**lend to no one**" if advice.policy.cutoff is None else action
        opening = f"With one cut-off{under}"
        if not advice.limits_met:
            opening = "**The limits cannot all be met** by one cut-off; to keep within the caps"
        stressed, finding = decision.saved if decision.richer else decision, ""
        if (multiple := stressed.break_even["default_multiple"] or 0) > 1:
            policy, times = "rule to run" if decision.richer else "cut-off", number(multiple, ".2f")
            finding = f"The {policy} would earn nothing with {times} times as many defaults."
        said = (f"{opening}, {action}.", self._beyond(), finding)
        self.headline(" ".join(filter(None, said)), finding=finding)
        warn(*map(escaped, decision.protected))

    def _beyond(self) -> str:
        """The one thing that the answer says of a richer rule."""
        decision, portfolio, grid = self.decision, self.portfolio, tested_grid(self.portfolio)
        if decision.by_group:
            by = series(portfolio.options.policy_by)
            said = richer.group_rule(portfolio, decision.by_group, by)
            if decision.richer_meets_limits and not self.advice.limits_met:
                said = f"{said.removesuffix('.')}; it meets all the limits."
            return escaped(said)
        if decision.richer:
            return escaped(richer.rule_to_run(decision, tested=True))
        if decision.referral:
            return escaped(richer.refer_rule(portfolio, decision.referral))
        test = None if isinstance(grid, Unavailable) else grid[1]
        if test is None or not test.clear or test.gain.value < LEAST_GAIN:
            return ""
        adds = escaped(richer.held_out_gain(portfolio, test))
        return f"A grid of two scores {adds}: set `policy_grid` to `yes` to run it."

    def limits(self) -> None:
        advice, rows = self.advice, study.limit_rows(self.portfolio)
        self.record_advised(limits=rows, limits_met=advice.limits_met)
        frame = pd.DataFrame(rows).replace({"limit": _RATES})
        frame.columns = pd.Index(["Measure", "Limit", "Advised cut-off", "Price of the limit"])
        frame = frame.dropna(axis=1, how="all")
        caption = "The advised cut-off on all the loans, beside any limits"
        if (window := self.options.outcome_months) and self.whole_life:
            caption += (
                f". Bads count within {counted(window, 'month')}, and losses over a whole life"
            )
        self.table("limits", frame, dict.fromkeys(frame, ".2%"), caption=caption)
        if not advice.limits.given:
            say(
                "No limit is set. Set `min_volume`, `max_bad_rate` or `max_loss_rate` to price one."
            )
            if self._illustrates:
                say(self._supposed_cap())
        else:
            said = verdict.limits(self.decision)
            if advice.out_of_time and "Price of the limit" in frame:
                said += " Prices are those on the earlier loans."
            say(escaped(said))

    def groups(self, strategy: study.Strategy) -> None:
        portfolio, fitted, frame = self.portfolio, self.decision.by_group, strategy.cutoffs
        by = series(portfolio.options.policy_by)
        if fitted is None and self._illustrates:
            fitted, by = by_group.by_group(portfolio, ["segment"]), "sales channel"
            frame = study.group_rows(portfolio, fitted)
            say("As an illustration, suppose that `policy_by` named the sales channel.")
        if fitted is None:
            self.needs("policy_by", to="give each product, term or channel its own cut-off")
            return
        cells = [richer.cutoff_cell(portfolio, cutoff) for cutoff in frame["cutoff"]]
        caption = f"A cut-off for each {by}, and what it keeps of the {self.who}"
        self._show("cutoffs", frame.assign(cutoff=cells), caption)
        found = study.group_profits(portfolio, fitted)
        said = [
            richer.group_rule(portfolio, fitted, by),
            "On the loans that chose them, which flatter them, these cut-offs earn "
            f"{self._chosen(found.profit_per_applicant)}, against "
            f"{self._chosen(found.unshrunk_profit)} with no shrinkage.",
        ]
        if found.prices:
            costs = (f"{NAMES[n]} costs {self._chosen(price)}" for n, price in found.prices.items())
            said.append(f"With these cut-offs, {series(costs)}.")
        say(*map(escaped, said))
        if self.advice.limits.given:
            self._held_out(fitted.held_out)
        shown = {"by": by, "illustration": not self.options.policy_by, "cutoffs": frame}
        self.record_advised(by_group=shown | vars(found))

    def grid(self) -> alt.LayerChart | None:
        if isinstance(found := tested_grid(self.portfolio), Unavailable):
            self.unavailable(found, to="two columns" if "score" in found.missing else "draw it")
            return None
        grid, test = found
        options = self.options
        if options.policy_grid:
            use = "It is the rule that `scoreworth policy` saves."
        elif test.clear:
            others = [f"`{n}`" for n in ("policy_by", "refer_share") if getattr(options, n)]
            instead = f", and leave out {series(others)}," if others else ""
            use = f"Set `policy_grid` to `yes`{instead} to save and run it."
        else:
            use = "That is no ground for running it."
        approved = rule_policy(self.portfolio, grid.rule, self.curve).approval_rate
        keeps = f"It keeps {percent(approved)} of the {self.who}."
        say(f"{escaped(richer.grid_rule(self.portfolio, grid, test))} {use} {keeps}")
        self.record_advised(grid={"corners": grid.rule.grid, "gain": test.gain})
        return charts.grid_chart(grid)

    def refer(self) -> None:
        found, opening = self.decision.referral, ""
        if found is None and self._illustrates:
            found = referral(self.portfolio, 0.05)
            opening = "As an illustration, suppose that `refer_share` were 5%. "
        if found is None:
            self.needs("refer_share", to="find the band in which a second look is worth most")
            return
        say(opening + escaped(richer.refer_rule(self.portfolio, found)))
        bands = [{"group": group, "scores": band} for group, band in found.bands.items()]
        figures = {"bands": bands, "share": found.share, "gain": found.gain}
        self.record_advised(refer=figures | {"illustration": bool(opening)})

    def no_score(self) -> None:
        found = unscored(self.portfolio)
        self.record_advised(no_score=found)
        if not found.share:
            say("Every row here has a score. With no evidence, the rule declines those with none.")
            return
        say(escaped(richer.no_score_rule(self.portfolio, found)))

    def stress(self) -> alt.LayerChart:
        portfolio, decision = self.portfolio, self.decision
        cases, worst = stress.stress_cases(portfolio), decision.worst_vintage
        points = decision.break_even | {"lgd": stress.break_even_lgd(portfolio)}
        self.record_advised(stress=cases, break_even=points, worst_vintage=worst)
        shown = {"Advice earns": cases["profit_per_applicant"]}
        shown["Best cut-off then"] = [
            richer.cutoff_cell(portfolio, c) for c in cases["best_cutoff"]
        ]
        policy, kind, said = "advice", "cut-off", []
        if decision.richer:
            saved, single = decision.saved, cases["profit_per_applicant"]
            cases, points, worst = pd.DataFrame(saved.cases), saved.break_even, saved.worst_vintage
            found = {"stress": saved.cases, "break_even": points, "worst_vintage": worst}
            self.record_advised(rule_to_run=found | {"profit_per_applicant": saved.profit})
            shown = {"One cut-off earns": single, "Rule earns": cases["profit_per_applicant"]}
            shown["Best rule then"] = [richer.best_rule_cell(portfolio, c) for c in saved.cases]
            policy, kind, said = "rule to run", "rule", [richer.rule_earns(decision)]
        names = list(map(self._case, cases["input"], cases["value"]))
        frame = pd.DataFrame({"Case": names} | shown | {"That earns": cases["best_profit"]})
        caption = f"The {policy}, with one input raised at a time, in shares of all the money"
        if self.advice.out_of_time:
            caption += f". The best {kind} is chosen with hindsight, on all the loans"
        formats = {name: ".2%" for name in frame if name.endswith("earns")}
        self.table("stress", frame, formats, caption=caption)
        said += [_breaks_even(policy, points), verdict.worst_vintage(decision, worst)]
        if (cases["best_profit"] < cases["profit_per_applicant"] - 1e-9).any():
            said.append(
                f"Where the best {kind} earns less, the {policy} has by then broken a limit."
            )
        say(escaped(" ".join(filter(None, said))))
        return charts.stress_chart(cases, points["default_multiple"], kind)

    def out_of_time(self) -> None:
        portfolio, test = self.portfolio, self.advice.out_of_time
        self.record_advised(out_of_time=test)
        if test is not None:
            chosen, opening, rewound = self.advice.policy.index, "", self.advice.notes[-1]
        elif self._illustrates:
            known = as_known(portfolio, _TEST_FROM)
            (chosen, test), rewound = judged_later(portfolio, known, _TEST_FROM), known.readings[0]
            opening = f"As an illustration, suppose that `test_from` were {_TEST_FROM}. "
        else:
            dates = () if "issued" in portfolio.loans else ("issued",)
            self.needs(*dates, "test_from", to="choose on earlier loans and judge on later ones")
            return
        earlier = self.curve.policy(chosen)
        said = [f"The earlier loans' best cut-off accepts {self.accepts(earlier)}."]
        said.append(escaped(f"{verdict.out_of_time(self.money, test)}."))
        if test.limits_missed:
            said.append(f"There it misses {limit_names(test.limits_missed)}.")
        say(opening + " ".join(said), escaped(rewound))

    def swap_set(self) -> None:
        if isinstance(frame := study.swap_set(self.portfolio), Unavailable):
            self.unavailable(frame, to="see whom the new rule lets in and turns away")
            return
        change = self.decision.change
        self.record_advised(swap_set={"sets": frame, "gain": change and change.gain})
        if frame["loans"].any():
            names = {"swap_in": "Swapped in", "swap_out": "Swapped out"}
            caption = "The swap set against today's policy, on all the loans"
            self._show("swap_set", frame.replace({"set": names}), caption)
        if today := self.decision.current:
            name = richer.policy_name(self.portfolio, today)
            said = f"Today's cut-off: {name}. {verdict.against_today(self.decision)}"
            say(escaped(said))

    def segments(self) -> None:
        if isinstance(frame := study.by_segment(self.portfolio), Unavailable):
            self.unavailable(frame, to="compare approval and profit between groups")
            return
        self.record_advised(segments=frame)
        rule = "The rule to run" if self.decision.richer else "The advised cut-off"
        caption = f"{rule} by {self.options.segment}"
        if not self.portfolio.loans["booked"].all():
            caption += ". Approval is of all scored applicants, with those rejected at the time"
        self._show("segments", frame, caption)
        if frame["approval_rate"].any():
            lowest = frame.sort_values("adverse_impact_ratio").iloc[0]
            ratio = number(lowest["adverse_impact_ratio"], ".2f")
            side = "**below**" if lowest["adverse_impact_ratio"] < 0.8 else "not below"
            name = escaped(lowest["segment"])
            say(f"The lowest ratio is {ratio}, for {name}, which is {side} four fifths.")

    def overrides(self) -> None:
        found = self.available(study.overrides(self.portfolio), to="see how overrides fared")
        if found is None:
            return
        self.record_advised(overrides=found)
        fared = "too few to judge"
        if found.profit is not None:
            ends = self.money.interval(span(found.profit.interval, 1))
            fared = f"with a bad rate of {percent(found.bad_rate, 1)} and a return of "
            fared += f"{percent(found.profit.value, 1)} on their money {ends}"
        say(
            f"Low-side overrides: {counted(found.low_side, 'loan')} that today's policy declines, "
            f"{fared}. High-side overrides: {counted(found.high_side, 'rejected applicant')} that "
            "it accepts. If the policy has changed, some of these followed the one of their day."
        )

    def _supposed_cap(self) -> str:
        capped, cost = study.capped_cutoff(self.portfolio, _CAP)
        return escaped(
            f"As an illustration, a cap of {percent(_CAP)} on the bad rate would move the cut-off "
            f"to {richer.policy_name(self.portfolio, capped)}, keep "
            f"{percent(capped.approval_rate)} of the {self.who} and cost {self.money.gap(cost)}."
        )

    def _case(self, name: str, value: float) -> str:
        if name == "default_multiple":
            return f"Defaults × {value:g}" if value > 1 else "As in the file"
        if name == "lgd":
            return f"LGD of {percent(value)}"
        return f"Funding at {percent(value, 1)} a {'year' if self.whole_life else 'period'}"

    def _held_out(self, test: by_group.HeldOut) -> None:
        policies = {"One cut-off": test.single, "By group": test.richer}
        rows = [{"Policy": n, **t.rates(), "Profit": float(t.profit)} for n, t in policies.items()]
        frame = pd.DataFrame(rows).rename(columns=_RATES)
        caption = "Both policies on held-out loans"
        if test.charge:
            caption += (
                f". The gain is charged {percent(test.charge, 2)} for going further past a limit"
            )
        self.table("held_out", frame, dict.fromkeys(frame, ".2%"), caption=caption)

    def _chosen(self, share: float) -> str:
        """A share of the money of the loans that choose the policy."""
        return percent(share, 2) if self.advice.out_of_time else self.money.profit(share)

    def _show(self, name: str, frame: pd.DataFrame, caption: str) -> None:
        if len(frame) > _MOST_ROWS:
            caption += f": the largest {_MOST_ROWS} of {len(frame):,}"
        shown = frame.head(_MOST_ROWS).dropna(axis=1, how="all")
        titles = {column: _COLUMNS[column][0] for column in shown}
        formats = dict(_COLUMNS[column] for column in shown)
        self.table(name, shown.rename(columns=titles), formats, caption=caption)


def _breaks_even(policy: str, found: dict[str, float | None]) -> str:
    multiple, funding, lgd = (found[n] for n in ("default_multiple", "annual_funding_rate", "lgd"))
    if multiple is None or multiple <= 1:
        return f"The {policy} has no profit that more defaults could take away."
    points = [f"with {number(multiple, '.2f')} times its defaults"]
    points += [] if funding is None else [f"with funding at {percent(funding, 2)} a year"]
    if lgd is None or lgd > 1:
        return f"The {policy} breaks even {series(points, 'or')}. It survives an LGD of 100%."
    points.append(f"with an LGD of {percent(lgd)}")
    return f"The {policy} breaks even {series(points, 'or')}."
