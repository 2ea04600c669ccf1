"""The commands, a module each, and what they share. Heavy imports wait until a command runs.

Each module has an ``add`` that puts its commands in the parser.
"""

import argparse
import contextlib
import os
import signal
import sys
from collections.abc import Callable, Iterator
from typing import Any, TextIO

from scoreworth.portfolio.settings import FIELDS

PORTFOLIO = "a data file, a portfolio YAML or the name of an example (cards, instalments)"
# The settings by purpose, for --help. One that is not listed is shown last.
_GROUPS = {
    "what everyone needs": "score outcome bad loan_rate funding_rate lgd",
    "the file": "data sheet encoding decimal date_order rate_unit term_unit id",
    "scores and outcomes": "higher_is score_order missing_score good outcome_months as_of "
    "default_lag",
    "what the rows stand for": "population accepted good_count bad_count weight weight_kind "
    "population_bad_rate",
    "each loan's terms and dates": "amount term contract_rate repaid loan_lgd issued period months "
    "ended event prepaid",
    "economics": "annual_funding_rate acquisition_cost servicing_cost cross_sell_value equity "
    "risk_free_rate gain loss basis annual_volume",
    "policy": "current_cutoff policy min_volume min_profit max_bad_rate max_loss_rate policy_by "
    "policy_grid refer_share test_from",
    "monthly records": "history history_month history_arrears history_balance history_paid "
    "history_exit bad_arrears economy states balances",
    "pricing, pools and scorecards": "offered_rate took_up rate_cap score_fee default_correlation "
    "features",
    "when to rebuild": "cost_of_capital growth_rate update_cost_ratio decay_rate decay_shape",
    "the report": "currency segment smallest_group simulated seed",
}


def command(
    commands: Any, name: str, run: Callable[[argparse.Namespace], None], about: str, usage: str = ""
) -> argparse.ArgumentParser:
    """Add a command. One with a `usage` takes every setting as a flag."""
    one = commands.add_parser(
        name, help=about, description=about, prog=f"scoreworth {name}", allow_abbrev=False
    )
    one.set_defaults(run=run)
    if usage:
        one.usage = f"%(prog)s {usage} [--SETTING VALUE]..."
        one.description = f"{about}. A flag overrides the YAML; repeat a flag for a list."
        if commands.words is None or name in commands.words:
            _add_settings(one)
    return one


def given_settings(options: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(options, name) for name in FIELDS if getattr(options, name)}
    return {name: values[0] if len(values) == 1 else values for name, values in given.items()}


def _add_settings(parser: argparse.ArgumentParser) -> None:
    unplaced = dict(FIELDS)
    for title, names in (_GROUPS | {"other settings": " ".join(FIELDS)}).items():
        group = parser.add_argument_group(title)
        for name in names.split():
            if field := unplaced.pop(name, None):
                kind = "COLUMN" if field["column"] else "VALUE"
                about = field["about"].replace("%", "%%")
                group.add_argument(flag(name), action="append", metavar=kind, help=about)


def flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")


@contextlib.contextmanager
def interrupted_by(*names: str) -> Iterator[None]:
    """Treat these signals as Ctrl-C, unless they are ignored, as under nohup."""
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    previous = {n: signal.getsignal(n) for n in numbers if signal.getsignal(n) != signal.SIG_IGN}
    for number in previous:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def tell(line: str, stream: TextIO | None = None) -> None:
    """Say how the work is going. It goes on even if no one is listening."""
    stream = stream or sys.stderr
    try:
        print(line, file=stream, flush=True)
    except OSError:
        silence(stream)


def silence(stream: TextIO) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
