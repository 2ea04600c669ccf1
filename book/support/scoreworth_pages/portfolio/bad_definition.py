"""The sections on choosing a definition of bad from a monthly history."""

from functools import cached_property

from IPython.display import display

from scoreworth.cutoffs.limits import Limits
from scoreworth.display import theme
from scoreworth.display.chapter import Chapter
from scoreworth.display.output import say
from scoreworth.display.plot import Axis, Line, plot
from scoreworth.examples.monthly import instalments_by_month
from scoreworth.ledger.bases import BASES, profit_curve, values_whole_lives
from scoreworth.portfolio.history import History
from scoreworth.portfolio.model import Portfolio
from scoreworth.ranking import definitions
from scoreworth.wording import counted, percent, series

KEYS = ("roll_rates", "cure_rates", "definitions")
_COLUMNS = {
    "loans": ("Loans", ",.0f"),
    "bad_rate": ("Bad rate", ".1%"),
    "auc": ("AUC", ".3f"),
    "cutoff_text": ("Cut-off", ""),
    "approval_rate": ("Approval", ".1%"),
    "profit": ("Profit", ".2%"),
}


class BadDefinition(Chapter):
    @cached_property
    def _monthly(self) -> tuple[Portfolio, History] | None:
        """The portfolio's own history or, for an example, the simulated one."""
        book = self.portfolio
        if book.history is None and book.example:
            book = instalments_by_month()
        return None if book.history is None else (book, book.history)

    def _caption(self, text: str) -> str:
        return text if self.portfolio.history else f"Simulated loans: {text[0].lower()}{text[1:]}"

    def _keep(self, **results: object) -> None:
        if self.portfolio.history:
            self.record(**results)

    def roll_rates(self) -> None:
        if self._monthly is None:
            self.needs("id", "history", to="see roll rates, cures and other definitions of bad")
            return
        if self.portfolio.history is None:
            say(
                "These figures are from the monthly history of the example instalments. Its "
                "simulated lender writes a loan off at 90 days, so none cures from there.",
                box="basis",
            )
        rolls = definitions.roll_rates(*self._monthly)
        cures = definitions.cure_rates(*self._monthly)
        shares = rolls.drop(columns=["months", "loans"])
        shown = shares.assign(Months=rolls["months"]).reset_index(names="From")
        formats = dict.fromkeys(shares, ".1%") | {"Months": ",.0f"}
        caption = self._caption("Roll rates, from one month's state to the next")
        self.table("roll rates", shown, formats, caption=caption)
        if len(cures):
            parts = (
                f"{percent(cured)} of the {counted(loans, 'loan')} that first reached {days} days"
                for days, loans, cured in cures.itertuples()
            )
            say(f"A year later, {series(parts)} were up to date or repaid.")
        self._keep(
            roll_rates=shares.to_dict("index"),
            cure_rates={str(days): rate for days, rate in cures["cured"].items()},
        )

    def seasoning(self) -> None:
        if self._monthly is None:
            return
        curves = {days: definitions.seasoning(*self._monthly, days) for days in (60, 90)}
        if len(curve := curves[90]) < 2:
            say("Too few loans reach 90 days to draw the bad rate by months on book.")
            return
        last, rate = int(curve.index[-1]), float(curve.iloc[-1])
        title = f"By month {last}, {percent(rate, 1)} of loans have reached 90 days"
        lines = (
            Line(f"{days} days", one.index.to_numpy(), one.to_numpy(), colour)
            for (days, one), colour in zip(curves.items(), theme.SCORES, strict=False)
        )
        chart = plot(
            *lines,
            x=Axis("Months on book", "d"),
            y=Axis("Cumulative bad rate", ".3~%"),
            title=self._caption(title),
            alt_text=f"The share of loans that has reached 60 and 90 days, by age. {title}.",
        )
        display(chart)
        if last > 24 and len(early := curve.loc[1:24]):
            month, seen = int(early.index[-1]), float(early.iloc[-1])
            say(f"The first {counted(month, 'month')} hold {percent(seen / rate)} of those bads.")

    def definitions(self) -> None:
        if self._monthly is None or (rows := definitions.definitions(*self._monthly)).empty:
            return
        book = self._monthly[0]
        names = [
            f"{days} days, {f'{window} months' if window else 'no window'}"
            + (" (in use)" if own else "")
            for days, window, own in rows[["days", "window", "chosen"]].to_numpy()
        ]
        frame = rows[list(_COLUMNS)].set_axis([title for title, _ in _COLUMNS.values()], axis=1)
        frame.insert(0, "Bad means", names)
        caption = f"The best cut-off under each definition, on {BASES[profit_curve(book).basis]}"
        if set(Limits.of(book).given) - {"min_volume"}:
            caption += ", with no cap on risk"
        caption = self._caption(caption)
        self.table("definitions of bad", frame, dict(_COLUMNS.values()), caption=caption)
        say(
            "Each loan is valued over its real life, whatever it is called."
            if values_whole_lives(book)
            else "The gain and the loss are held fixed here, though a milder bad loses less and a "
            "longer window earns more. Set them for the definition that you choose."
        )
        self._keep(definitions=rows.drop(columns="cutoff_text").to_dict("records"))
