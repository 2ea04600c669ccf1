"""The decision page. Its sentences and tables are the terminal's."""

from functools import cached_property

from scoreworth import __version__
from scoreworth.cutoffs.decision import Decision, as_data, make_decision
from scoreworth.display import provenance, verdict
from scoreworth.display.chapter import Chapter
from scoreworth.display.output import escaped, say, warn
from scoreworth.portfolio.describing import row_account


class Page(Chapter):
    @cached_property
    def decision(self) -> Decision:
        return make_decision(self.portfolio)

    def answer(self) -> None:
        decision = self.decision
        first, *more = map(escaped, verdict.reasons(decision))
        say(f"**{escaped(verdict.headline(decision))}** {first}", box="answer")
        say(" ".join([*more, escaped(verdict.losing_groups(decision))]).strip())
        warnings = provenance.relevant_warnings(self.portfolio, money=True, ranking=False)
        warn(*map(escaped, [*warnings, *decision.cautions]))
        options, caption = verdict.options(decision), verdict.captions(decision)[0]
        self.table("options", options, verdict.option_formats(options), caption=caption)
        if decision.current is None:
            why = "Today's policy is not given."
            self.needs("current_cutoff", to="compare the advice with it", why=why)

    def evidence(self) -> None:
        decision, captions = self.decision, verdict.captions(self.decision)
        self.table("intervals", *verdict.figures(decision), caption=captions[1])
        swings = verdict.swing_table(decision)
        self.table("sensitivity", swings, verdict.SWING_FORMATS, caption=captions[2])
        if not decision.vintages.empty:
            frame, formats, caption = verdict.vintage_table(decision)
            self.table("vintages", frame, formats, caption=caption)
        if decision.groups:
            frame, formats, caption = verdict.group_table(decision)
            self.table("groups", frame, formats, caption=caption)

    def rests_on(self) -> None:
        portfolio, advice = self.portfolio, self.advice
        allow = (
            "chance, and for error in the forecast" if advice.projected_share else "chance alone"
        )
        basis = [
            provenance.portfolio_line(portfolio, advice.curve.loans),
            f"For the AUC and KS, {row_account(portfolio)}.",
            provenance.valuation_line(portfolio),
            *advice.notes,
            f"Future loans are assumed to resemble these, and the intervals allow for {allow}.",
            provenance.BASIS_POINT,
            provenance.assumed_line(portfolio, apart_from=provenance.ECONOMICS),
        ]
        record = (
            f"Settings: {provenance.settings_text(portfolio.settings)}. Data SHA-256 "
            f"{portfolio.data_sha256}. Made with scoreworth {__version__}."
        )
        say(escaped(" ".join(basis)), escaped(record), box="basis")

    def record_results(self) -> None:
        self.record(**as_data(self.decision))
        self.record_advised()
