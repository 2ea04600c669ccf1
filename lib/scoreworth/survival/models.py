"""Life tables and Cox models, for a frame of loans or for a portfolio."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd

from scoreworth.core.estimate import Unavailable
from scoreworth.errors import InputError, listed, quoted, suggestion
from scoreworth.portfolio.model import Portfolio
from scoreworth.survival import hazards
from scoreworth.survival.cox import fit_cox
from scoreworth.survival.hazards import DEFAULT, PREPAID, Durations
from scoreworth.survival.study import survival_study
from scoreworth.survival.ties import TIES

EVENTS = ("default", "prepaid", "matured", "open")


def life_table(loans: pd.DataFrame | Portfolio) -> pd.DataFrame | Unavailable:
    """How loans leave the book, month by month, under competing risks.

    Parameters
    ----------
    loans
        A portfolio, whose ledger settles which loans are open and measures the reporting lag.
        Or a frame with ``months`` on book and an ``event`` (``default``, ``prepaid``, ``matured``
        or ``open``), and optionally each row's ``count`` of loans and their sampling ``weight``.
        A part of a month counts as a month.

    Returns
    -------
    DataFrame
        By ``month``: the loans ``at_risk``, the ``hazard`` of default, its Kaplan–Meier
        ``survival``, and the cumulative incidence of each risk, ``defaulted`` and ``prepaid``.
        `Unavailable` for a portfolio with no usable durations.

    Examples
    --------
    >>> events = ["prepaid", "open", "default", "matured"]
    >>> life_table(pd.DataFrame({"months": [1, 1, 2, 2], "event": events})).defaulted.tolist()
    [0.0, 0.375]
    """
    if not isinstance(loans, Portfolio):
        table = hazards.life_table(_durations(loans))
    elif isinstance(study := survival_study(loans), Unavailable):
        return study
    else:
        table = study.life
    curves = {
        "at_risk": table.loans_at_risk,
        "hazard": table.hazard(DEFAULT),
        "survival": table.survival(DEFAULT),
        "defaulted": table.incidence(DEFAULT),
        "prepaid": table.incidence(PREPAID),
    }
    return pd.DataFrame(curves, pd.Index(table.months, name="month"))


def fit_hazards(
    loans: pd.DataFrame | Portfolio,
    columns: Sequence[str] | None = None,
    *,
    event: Literal["default", "prepaid"] = "default",
    ties: Literal["efron", "breslow", "logistic"] = "efron",
) -> pd.DataFrame | Unavailable:
    """Cox's proportional hazards model of one risk, fitted by partial likelihood.

    Parameters
    ----------
    loans
        As for `life_table`.
    columns
        The frame's characteristics, which must be numbers. Leave it out for a portfolio, whose
        scores (higher is safer) and features are used, with numbers in standard deviations.
    event
        The risk. A loan that leaves in any other way stops being at risk.
    ties
        The rule for exits in one month. ``logistic`` fits the discrete-time logistic hazard.

    Returns
    -------
    DataFrame
        For each column: its ``weight`` and standard ``error``; its ``hazard_ratio``, with 95%
        limits ``low`` and ``high``; and ``drift_p``, the p-value of a test that the weight stays
        the same as loans age. `Unavailable` for a portfolio that cannot support the fit.

    Examples
    --------
    >>> events = ["default", "open", "default", "open"]
    >>> loans = pd.DataFrame({"months": 1, "event": events, "broker": [0, 0, 1, 1]})
    >>> fit = fit_hazards(loans.assign(count=[5, 95, 10, 90]), ["broker"], ties="breslow")
    >>> fit.hazard_ratio.round(3).tolist()
    [2.0]
    """
    for name, value, known in (("event", event, EVENTS[:2]), ("ties", ties, TIES)):
        if value not in known:
            raise InputError(f"{name} is {quoted(value)}. Choose from {listed(known)}.")
    cause = EVENTS.index(event)
    if not isinstance(loans, Portfolio):
        lives = _durations(loans)
        if columns is None or isinstance(columns, str):
            raise InputError("columns must list the characteristics, such as ['income'].")
        _check_has(loans, columns)
        fit = fit_cox(loans[list(columns)], lives, cause, ties=ties)
    elif columns is not None:
        raise InputError("A portfolio's columns are its scores and features. Leave columns out.")
    else:
        study = survival_study(loans)
        found = study if isinstance(study, Unavailable) else study.cox(cause, ties)
        if isinstance(found, Unavailable):
            return found
        fit = found
    ratios = np.exp(pd.DataFrame({"hazard_ratio": fit.weights, "low": fit.low, "high": fit.high}))
    weights = pd.DataFrame({"weight": fit.weights, "error": fit.errors})
    return weights.join(ratios).assign(drift_p=fit.drift_p)


def _durations(loans: pd.DataFrame) -> Durations:
    if not isinstance(loans, pd.DataFrame):
        raise InputError("loans must be a Portfolio, or a DataFrame with months and event.")
    _check_has(loans, ["months", "event"])
    exit = pd.Index(EVENTS).get_indexer(loans["event"].astype(object))
    if (exit < 0).any():
        odd = quoted(loans["event"].iloc[exit.argmin()])
        raise InputError(f"Column 'event' holds {odd}. Each must be one of {listed(EVENTS)}.")
    months, *sizes = (
        pd.to_numeric(loans[name], errors="coerce").astype(float) if name in loans else 1
        for name in ("months", "count", "weight")
    )
    return Durations.of(months, exit, *sizes)


def _check_has(loans: pd.DataFrame, columns: Sequence[str]) -> None:
    for name in columns:
        if name not in loans:
            known = [str(column) for column in loans]
            raise InputError(f"There is no column {quoted(name)}. {suggestion(str(name), known)}")
