"""scoreworth simulate."""

import argparse
from pathlib import Path
from typing import Any

from scoreworth.commands import command


def add(commands: Any) -> None:
    simulate = command(commands, "simulate", _simulate, "write a simulated loan book and its YAML")
    simulate.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FILE", help=".csv, .csv.gz or .parquet"
    )
    simulate.add_argument("--seed", type=int, default=0, metavar="S", help="default: %(default)s")
    simulate.add_argument(
        "--history",
        action="store_true",
        help="write applications, monthly performance and an economy, in place of one flat file",
    )
    add_size(simulate)


def add_size(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--loans",
        type=int,
        default=40_000,
        metavar="N",
        help="rows: applications, of which about 60%% become loans (default: %(default)s)",
    )


def _simulate(options: argparse.Namespace) -> None:
    from scoreworth.examples.writing import write_simulation

    described = write_simulation(
        options.output, loans=options.loans, seed=options.seed, history=options.history
    )
    print(f"Wrote {options.loans:,} simulated applications to {options.output}, and {described}")
    if options.history:
        print(
            "That names the files of monthly performance and of the economy, which are beside it."
        )
