"""The chapter's figures for results.json."""

from typing import Any

import pandas as pd

from scoreworth.ageing.earnings import Earnings
from scoreworth.ageing.monitor import Monitoring, monitor
from scoreworth.ageing.paradox import Intake, cash_break_even, latest_intake
from scoreworth.ageing.paradox_evidence import Zone, cash_bands, intake
from scoreworth.ageing.periods import Periods, periods
from scoreworth.ageing.responses import cutoffs_by_period, follow, latest_best, totals
from scoreworth.core.estimate import Unavailable
from scoreworth.core.table import ScoreTable
from scoreworth.display.results import interval_column
from scoreworth.ledger.bases import loan_values, on_basis
from scoreworth.portfolio.model import Portfolio


def on_uniform_terms(portfolio: Portfolio, zone: Zone, basis: str) -> dict[str, Any]:
    economics, dated, report = portfolio.economics, periods(portfolio), monitor(portfolio)
    arriving = zone.applicants if basis == "uniform_terms" else intake(portfolio)
    cash = (
        loan_values(portfolio) if basis == "realised_cash" else on_basis(portfolio, "realised_cash")
    )
    bands = pd.DataFrame() if isinstance(cash, Unavailable) else cash_bands(portfolio, cash)
    figures: dict[str, Any] = {
        "paradox_zone": arriving and arriving.in_paradox_zone(economics),
        "applicant_bad_rate": _intake(arriving),
        "break_even_bad_rate": economics.break_even_bad_rate,
        "cash_break_even_bad_rate": None if bands.empty else cash_break_even(bands),
        "periods": [],
    }
    if not (isinstance(dated, Periods) and isinstance(report, Monitoring)):
        return figures
    vintages = dated.vintages
    rows = report.periods.join(cutoffs_by_period(vintages, economics)).drop(columns="policy")
    rows = interval_column(rows, "auc", "auc_low", "auc_high")
    rows = interval_column(rows, "approval_rate", "approval_low", "approval_high")
    hindsight, forward = (totals(follow(vintages, economics, hindsight=h)) for h in (True, False))
    lately = arriving and latest_intake(arriving, vintages)
    return figures | {
        "latest_paradox_zone": lately and lately.in_paradox_zone(economics),
        "periods": rows.rename(columns={"realised_profit": "observed_profit"}),
        "window_months": dated.window,
        "decays": report.decays,
        "decay_p_value": report.p_value,
        "auc_trend": report.auc_trend,
        "latest_best": latest_best(vintages, economics),
        "strategies": {
            "hindsight": hindsight.drop(columns=["low", "high"]).to_dict("index"),
            "walking_forward": interval_column(forward, "lead").to_dict("index"),
        },
    }


def advised(zone: Zone, study: Earnings | Unavailable, table: ScoreTable) -> dict[str, Any]:
    figures: dict[str, Any] = {
        "paradox_zone": zone.inside,
        "latest_paradox_zone": zone.latest_inside,
        "applicant_bad_rate": _intake(zone.applicants),
        "break_even_bad_rate": zone.break_even,
    }
    if isinstance(study, Unavailable):
        return figures | {"periods": [], "strategies": None}
    cutoffs = pd.Series([table.cutoff(index) for index in study.periods["policy"]], dtype=object)
    rows = study.periods.assign(cutoff=cutoffs).drop(columns=["policy", "share"])
    hindsight = {n: vars(r) | {"lead": r.lead.value} for n, r in study.hindsight.responses.items()}
    forward = study.walking_forward.responses if study.walking_forward else {}
    return figures | {
        "periods": interval_column(rows, "approval_rate").rename(
            columns={"adds": "hindsight_gain"}
        ),
        "strategies": {"hindsight": hindsight, "walking_forward": forward},
    }


def _intake(arriving: Intake | None) -> dict[str, Any] | None:
    if arriving is None:
        return None
    figures = dict(vars(arriving))
    figures["bad_rate_interval"] = figures.pop("interval")
    return figures
