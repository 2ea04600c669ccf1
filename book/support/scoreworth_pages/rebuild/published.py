"""The part of the page that needs no portfolio: Long's examples."""

from collections.abc import Mapping

import altair as alt
import pandas as pd
from IPython.display import display

from scoreworth.ageing.decay import SHAPES, Decay, fit_decay, inferred_prior
from scoreworth.ageing.outlook import RebuildCycle
from scoreworth.ageing.rebuild import Outlook, best_cycle
from scoreworth.ageing.systems import System, flips
from scoreworth.core.table import Floats
from scoreworth.display.chapter import Chapter
from scoreworth.display.output import say
from scoreworth.wording import series
from scoreworth_pages.rebuild import charts


class Published(Chapter):
    def published(self, linear: RebuildCycle, quadratic: RebuildCycle) -> None:
        cases: list[tuple[str, RebuildCycle, dict[str, float], float]] = [
            ("Reference values", linear, {}, 2.7),
            ("Reference values", quadratic, {}, 3.0),
            ("Growth 4%", linear, {"growth_rate": 0.04}, 1.9),
            ("Growth 4%", quadratic, {"growth_rate": 0.04}, 2.4),
            ("Cost of capital 5%", quadratic, {"cost_of_capital": 0.05}, 2.9),
            ("Cost of capital 10%", quadratic, {"cost_of_capital": 0.10}, 3.3),
        ]
        rows = [
            (case, one.decay_shape, printed, one._years_if(**change))
            for case, one, change, printed in cases
        ]
        frame = pd.DataFrame(rows, columns=["Case", "Decay", "Printed", "Computed"])
        caption = "The best years between rebuilds (Long 1976, section III)"
        self.table("published", frame, {"Printed": ".1f", "Computed": ".3f"}, caption=caption)

    def cycle_curve(self, *cycles: RebuildCycle) -> alt.LayerChart:
        return charts.cycle_curve(tuple(one._decay for one in cycles), cycles[0]._outlook)

    def sensitivity(self, settings: list[str], *cycles: RebuildCycle) -> None:
        decays = tuple(one._decay for one in cycles)
        for setting in settings:
            display(charts.sensitivity(setting, decays, cycles[0]._outlook))

    def published_decay(self, ages: Floats, kept: Floats) -> None:
        fits = {shape: fit_decay(ages, kept, shape) for shape in SHAPES}
        display(charts.published_decay(ages, kept, fits))
        columns = {
            "Decay": list(fits),
            "Printed rate": [0.06088, 0.02418, None],
            "Computed rate": [fit.decay.rate for fit in fits.values()],
            "Printed variance": [1.206, 2.858, None],
            "Computed variance": [1e4 * fit.variance for fit in fits.values()],
            "Best cycle": [best_cycle(fit.decay, Outlook()) for fit in fits.values()],
        }
        formats = dict(zip(columns, ("", ".5f", ".5f", ".3f", ".3f", ".2f"), strict=True))
        caption = "Fits to Long's Table 1. Variances are in ten-thousandths, and cycles in years"
        self.table("published_fits", columns, formats, caption=caption)

    def systems(self, figures: Mapping[str, tuple[float, ...]]) -> None:
        systems = {"No screening": System()} | {n: _system(*one) for n, one in figures.items()}
        display(charts.systems_by_volume(systems, Outlook()))
        steps = [
            f"**{name.lower()}** from {float(f'{volume:.2g}'):,.0f}"
            for volume, name in flips(systems, Outlook())
        ]
        say(
            "The chart spreads each present value evenly over all future applicants. The smallest "
            f"lender should not screen at all. The best choice becomes {series(steps)} applicants "
            "a year. Fixed costs decide for the small lender, and the margin for the large."
        )

    def inferred_prior(self, *, goods: float, bads: float, **when_new: float) -> None:
        columns = {
            "Share": ["Applicants who are good", "Goods rejected", "Bads accepted"],
            "Printed": [0.542, 0.262, 0.131],
            "Computed": inferred_prior(goods, bads, **when_new),
        }
        formats = {"Printed": ".1%", "Computed": ".2%"}
        caption = "Long's example: the later shares that fit those bookings"
        self.table("inferred_prior", columns, formats, caption=caption)


def _system(
    worth: float, running: float, set_up: float, update: float = 0, decay: float = 0
) -> System:
    ageing = Decay("linear", decay)
    return System(
        worth=worth, running_cost=running, set_up=set_up, update_cost=update, decay=ageing
    )
