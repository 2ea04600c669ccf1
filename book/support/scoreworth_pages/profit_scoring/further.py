"""The rest of the chapter profit-scoring: the profit score, censored profit and Markov chains."""

from functools import cached_property

import pandas as pd

from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.display.chapter import Chapter
from scoreworth.display.output import escaped, say, warn
from scoreworth.display.results import interval_column
from scoreworth.reading.load import load_portfolio
from scoreworth.value.arrears_chain import Arrears, arrears
from scoreworth.value.profit_score import (
    HURDLE,
    LEAST_RETURN,
    MARKUP,
    OVERHEAD,
    ProfitScore,
    Ranking,
    profit_score,
)
from scoreworth.wording import counted, percent, span
from scoreworth_pages.profit_scoring import charts

_FEW_DEFAULTS = 100
_MIDDLE = ("2nd", "3rd", "4th")
_FITS = {
    "face_value": "Face value",
    "finished": "Finished loans only",
    "buckley_james": "Buckley–James",
}


class GoingFurther(Chapter):
    @cached_property
    def scored(self) -> ProfitScore | Unavailable:
        return profit_score(self.portfolio)

    @cached_property
    def accounts(self) -> Arrears | Unavailable:
        return arrears(load_portfolio("cards") if self._borrows_cards else self.portfolio)

    def rankings(self) -> None:
        if not (scored := self.available(self.scored, to="build a profit score")):
            return
        if ranking := self.available(scored.ranking, to="compare the rankings"):
            curves = {"By risk": ranking.by_risk, "By the profit score": ranking.by_profit}
            charts.rankings(ranking.shares, curves, title=_ranking_verdict(ranking)).display()
            say(
                f"Lending half the money by the profit score, and not by {self.score}, changes "
                f"the profit by {escaped(self.money.gap(ranking.lead))}."
            )
        notes = [note for note in scored.book.notes if note not in self.ledger.notes]
        say(escaped(" ".join(notes)), box="basis")
        warn(*map(escaped, scored.book.warnings))

    def against_cash(self) -> None:
        if not (scored := self.available(self.scored, to="check the profit score")):
            return
        if found := self.available(scored.against_cash, to="check the profit score against cash"):
            bands, _ = found
            charts.predicted_and_realised(bands, bands["band"], self.portfolio.score).display()

    def matrix(self) -> None:
        if not (scored := self.available(self.scored, to="set risk against profit")):
            return
        if scored.matrix is None:
            say("These loans are too few to cut into 25 cells.", box="missing")
            return
        grid = pd.DataFrame(scored.matrix, columns=["Lowest NPV", *_MIDDLE, "Highest NPV"])
        grid.insert(0, "Score", ["Riskiest", *_MIDDLE, "Safest"])
        caption = "Shares of the loans, by fifth of risk and of NPV. A dash is too few to show"
        self.table("matrix", grid, ".1%", caption=caption)
        losing = percent(scored.losing_share(safer_half=True), 1)
        say(f"In the safer half, {losing} of the loans have an expected NPV below zero.")

    def rules(self) -> None:
        if not (scored := self.available(self.scored, to="try these tests on the loans")):
            return
        tests = {
            "contribution": "1. NPV above zero",
            "least_profit": f"2. NPV of {self.money.amount(scored.least_profit)}",
            "markup": f"3. NPV of {percent(MARKUP)} of costs",
            "least_return": f"4. NPV of {percent(LEAST_RETURN)} of the loan",
            "aggregate": f"RAROC of {percent(HURDLE)} a year in aggregate",
            "marginal": f"RAROC of {percent(HURDLE)} a year on each loan",
            "overhead": f"A share of overheads of {percent(OVERHEAD)} of the book",
        }
        rows = [
            (tests[name], share, earn and earn.value, earn and span(earn.interval, 2))
            for name, (share, earn) in scored.refusals.items()
        ]
        self.table(
            "rules",
            pd.DataFrame(rows, columns=["Test", "Loans refused", "What they earn", self._limits]),
            {"Loans refused": ".1%", "What they earn": "+.2%"},
            caption="What the loans that fail each test earn on the ledger, as a share of all the "
            "money. Every threshold is assumed. A dash is too few loans to show",
        )

    def censored(self) -> None:
        to = "regress profit with censoring"
        scored = self.available(self.scored, to=to)
        if not scored or (fits := self.available(scored.censored, to=to)) is None:
            return
        if not (scored.book.loans["live"].any() and self.ledger.open.any()):
            say("No loan is valued as open here, so nothing is censored.", box="missing")
            return
        gaps = fits.loc[list(_FITS), ["margin", "profit"]] - scored.ledger_means
        frame = gaps.rename(index=_FITS, columns=str.capitalize).reset_index(names="Method")
        caption = "How far each method's mean lies from the ledger's, for each unit lent"
        self.table("censored", frame, "+.2%", caption=caption)
        if gaps.isna().any(axis=None):
            say("A dash marks a fit that adds more than the open loans can still earn.")
        if not fits["settled"].all():
            say("The Buckley–James rounds did not settle, so the last one is shown.")

    def markov(self) -> None:
        if not (found := self.available(self.accounts, to="fit a Markov chain of arrears")):
            return
        if self._borrows_cards:
            say(
                "The simulated loans have no monthly arrears, so this section alone uses the real "
                "accounts of the example `cards`, with its illustrative rates."
            )
        labels, terms = list(found.chain.labels), found.terms
        moves = pd.DataFrame(found.chain.matrix, labels, labels).reset_index(names="From")
        self.table("moves", moves, ".1%", caption="The chance of each state next month")
        say(escaped(" ".join(found.notes)), box="basis")
        values = found.values.set_axis(["Chance of default", "Expected loss", "Value"], axis=1)
        self.table(
            "states",
            values.reset_index(names="State"),
            ".1%",
            caption=f"The next twelve months for a steady balance, assuming interest of "
            f"{percent(terms['rate'], 1)} a year, funding at {percent(terms['funding'], 1)} a year "
            f"and an LGD of {percent(terms['lgd'])}",
        )
        say(_chain_verdict(found.check, found.codes.shape[1] - 1))

    def record_results(self) -> None:
        self.declare(
            *("bands", "censored_means", "default_forecast", "forecast_of", "hurdle", "markov"),
            *("loss_making_share", "npv_parts", "overhead", "overhead_rounds", "raroc", "rules"),
            *("predicted_and_realised", "risk_profit_matrix", "safe_but_unprofitable_share"),
            with_intervals=["npv", "ranking_lead"],
        )
        self.record_advised(ranking_lead=None, ranking_lead_interval=None, rules=None)
        if not isinstance(self.scored, Unavailable):
            self._record_score(self.scored)
        if not isinstance(found := self.accounts, Unavailable):
            markov = {
                "data": "cards" if self._borrows_cards else self.portfolio.name,
                "states": found.chain.labels,
                "matrix": found.chain.matrix,
                "values": found.values.reset_index(names="state"),
                "check": found.check.reset_index(names="state"),
            }
            overall = found.latest @ found.values[["expected_loss", "value"]]
            self.record(markov=markov | overall.to_dict())

    @property
    def _limits(self) -> str:
        """The heading of a column of intervals."""
        return "95% interval" if self.advice.firm else "If the assumptions hold"

    @property
    def _borrows_cards(self) -> bool:
        return self.portfolio.example == "instalments" and "states" not in self.portfolio.settings

    def _record_score(self, scored: ProfitScore) -> None:
        book = scored.book
        self.record(
            npv=Estimate(book.means["npv"], *book.npv_interval()),
            npv_parts=book.means.drop(["npv", "default", "years"]).to_dict(),
            loss_making_share=scored.losing_share(),
            safe_but_unprofitable_share=scored.losing_share(safer_half=True),
            default_forecast=scored.forecast,
            forecast_of="live_loans" if book.loans["live"].any() else "new_loans",
            rules=scored.rule_totals,
            hurdle=HURDLE,
            raroc=scored.hurdles.rename(columns={"npv": "total_npv"}).T.to_dict(),
            overhead=scored.overhead,
            overhead_rounds=scored.rounds,
            bands=scored.bands,
            risk_profit_matrix=scored.matrix,
        )
        if not isinstance(scored.against_cash, Unavailable):
            bands, lead = scored.against_cash
            self.record(
                predicted_and_realised=interval_column(bands, "realised"), ranking_lead=lead
            )
        if not isinstance(scored.censored, Unavailable):
            self.record(censored_means=scored.censored[["margin", "profit"]].to_dict())
        rules = {
            name: {"refused_share": share, "turned_away_interval": None, "turned_away": earn}
            for name, (share, earn) in scored.refusals.items()
        }
        self.record_advised(rules=rules)
        if not isinstance(scored.ranking, Unavailable):
            self.record_advised(ranking_lead=scored.ranking.lead)


def _ranking_verdict(ranking: Ranking) -> str:
    if ranking.defaults < _FEW_DEFAULTS:
        return f"{counted(ranking.defaults, 'default')} are too few to say which ranking is ahead"
    winner = {1: "the profit score", 0: "neither ranking", -1: "the risk score"}[ranking.lead.sign]
    return f"With half the money lent, {winner} is clearly ahead"


def _chain_verdict(check: pd.DataFrame, months: int) -> str:
    tested = check.dropna()
    if months < 2 or tested.empty:
        return "These histories are too short or too few to test whether the chain needs a memory."
    row = tested.iloc[0]
    verdict = (
        "Chance could explain the gap."
        if row["by_chance"]
        else "That gap is too wide for chance: either the past matters beyond the present state, "
        "or the chances changed over time. Take the values above as rough."
    )
    return (
        "The chain was fitted one month at a time, so a longer stretch tests it. Of accounts that "
        f"began {tested.index[0].lower()}, it expects {percent(row['predicted'], 1)} to default "
        f"within {months} months, and {percent(row['observed'], 1)} did. {verdict}"
    )
