"""The decision page, which shows the committee paper."""

from functools import cached_property

from IPython.display import display

from scoreworth.cutoffs.decision import Decision, as_data, make_decision
from scoreworth.display.chapter import Chapter
from scoreworth.display.tables import tabulated
from scoreworth.display.verdict import headline
from scoreworth.paper.document import paper_html
from scoreworth.paper.tables import workings


class Page(Chapter):
    @cached_property
    def decision(self) -> Decision:
        return make_decision(self.portfolio)

    def paper(self) -> None:
        html = paper_html(self.decision, alone=False)
        display({"text/html": html, "text/plain": headline(self.decision)}, raw=True)

    def record_results(self) -> None:
        self.record(**as_data(self.decision))
        self.record_advised()
        for name, table in workings(self.decision).items():
            self._record["tables"][name] = tabulated(*table)
        if self.decision.current is None:
            self._record["missing"] = ["current_cutoff"]
