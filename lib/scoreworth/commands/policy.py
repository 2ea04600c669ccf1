"""scoreworth policy and scoreworth apply."""

import argparse
from pathlib import Path
from typing import Any

from scoreworth.commands import PORTFOLIO, command, flag, given_settings, tell
from scoreworth.errors import InputError, quoted
from scoreworth.portfolio.settings import FIELDS, Settings

_OF_THE_FILE = ("sheet", "encoding", "decimal")


def add(commands: Any) -> None:
    about = "save the advised policy with its forecasts"
    policy = command(commands, "policy", _policy, about, "PORTFOLIO [-o FILE]")
    policy.add_argument("portfolio", metavar="PORTFOLIO", help=PORTFOLIO)
    policy.add_argument("-o", "--output", type=Path, metavar="FILE", help="write it to a new file")

    apply = command(commands, "apply", _apply, "decide on applicants by a saved policy")
    apply.usage = "%(prog)s POLICY APPLICANTS -o FILE\n       %(prog)s POLICY --sql"
    apply.add_argument("policy", metavar="POLICY", help="a file that scoreworth policy saved")
    apply.add_argument("applicants", metavar="APPLICANTS", nargs="?", help="a file of applicants")
    apply.add_argument("-o", "--output", type=Path, metavar="FILE", help="where the decisions go")
    apply.add_argument("--sql", action="store_true", help="print the rule as a CASE expression")
    for name in _OF_THE_FILE:
        apply.add_argument(flag(name), metavar="VALUE", help=FIELDS[name]["about"])


def _policy(options: argparse.Namespace) -> None:
    from scoreworth.cutoffs.decision import make_decision
    from scoreworth.display.terminal import saved_rule_text
    from scoreworth.policies.saving import as_yaml, saved_policy
    from scoreworth.policies.writing import replaced
    from scoreworth.reading.load import load_portfolio

    output = options.output and options.output.expanduser()
    if output is not None and output.exists():
        raise InputError(f"{quoted(output.name)} already exists. Name a new file with -o.")
    portfolio = load_portfolio(options.portfolio, **given_settings(options))
    text = as_yaml(saved_policy(portfolio))
    tell(saved_rule_text(make_decision(portfolio)))
    if output is None:
        print(text, end="")
        return
    with replaced(output) as draft:
        draft.write_text(text, encoding="utf-8")
    print(f"Wrote {output}. Read its rule before you use it.")


def _apply(options: argparse.Namespace) -> None:
    from scoreworth.reading.policy_file import policy_bytes, read_policy

    of_the_file = {name: getattr(options, name) for name in _OF_THE_FILE}
    if options.sql and any([options.applicants, options.output, *of_the_file.values()]):
        raise InputError("--sql prints the rule alone. Give it no applicants and no other flag.")
    if not options.sql and not (options.applicants and options.output):
        raise InputError("Give a file of applicants and -o decisions.csv, or else --sql.")
    saved = Path(options.policy).expanduser()
    rule = read_policy(policy_bytes(saved), saved.name).rule
    if options.sql:
        from scoreworth.policies.sql import as_sql

        print(as_sql(rule))
    elif options.output.exists() and options.output.samefile(saved):
        raise InputError(f"{quoted(saved.name)} holds the policy. Name another file with -o.")
    else:
        applicants = Path(options.applicants).expanduser()
        _decide(rule, applicants, options.output, Settings().updated(of_the_file))


def _decide(rule: Any, applicants: Path, output: Path, settings: Settings) -> None:
    import numpy as np

    from scoreworth.policies.applying import OUTCOMES, apply_rule
    from scoreworth.reading.notes import Notes
    from scoreworth.wording import counted

    notes = Notes()
    decided = apply_rule(rule, applicants, output, settings, notes)
    for line in notes.readings:
        tell(line)
    for line in notes.warnings:
        tell(f"Warning: {line}")
    for reason, rows in decided.table.excluded.items():
        tell(f"Warning: no decision for {counted(rows, 'row')} ({reason}).")
    counts = np.bincount(decided.chosen, minlength=len(OUTCOMES))
    print(f"Wrote {output}, with decisions on {counted(counts.sum(), 'applicant')}.")
    for (decision, reason), count in zip(OUTCOMES, counts, strict=True):
        if count:
            print(f"  {decision:8}{reason:17}{count:12,}{count / counts.sum():8.1%}")
