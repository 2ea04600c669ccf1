"""A teacher's answers to the first assignment, for each student's simulated portfolio."""

import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from scoreworth.cutoffs.decision import decide
from scoreworth.errors import InputError, quoted
from scoreworth.examples.writing import write_simulation
from scoreworth.reading.load import load_portfolio

# The first assignment in book/manual/assignments.md asks about these.
HIGHER_LGD, FLOOR = "80%", "95%"


def seeds_in(words: Sequence[str]) -> list[int]:
    """Seeds, from numbers and ranges.

    Examples
    --------
    >>> seeds_in(["3", "10-12"])
    [3, 10, 11, 12]
    """
    seeds: list[int] = []
    for word in words:
        match = re.fullmatch(r"(\d{1,18})(?:-(\d{1,18}))?", word, re.ASCII)
        run = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not 0 < len(run) <= 10_000:
            raise InputError(
                f"{quoted(word)} is neither a seed nor a range of up to 10,000, such as 101-130."
            )
        seeds += run
    return seeds


def answers(seed: int, loans: int) -> dict[str, Any]:
    """What a student with this seed should find, in the order of the questions."""
    with tempfile.TemporaryDirectory(prefix="scoreworth-") as folder:
        path = write_simulation(Path(folder) / "loans.parquet", loans=loans, seed=seed)
        base, harsher, floored, uniform, rival = (
            decide(load_portfolio(path, **changes))
            for changes in (
                {},
                {"lgd": HIGHER_LGD},
                {"min_volume": FLOOR},
                {"min_volume": FLOOR, "basis": "uniform_terms"},
                {"score": "bureau_score"},
            )
        )
    advice, floor, uniform_floor = (one["recommended"] for one in (base, floored, uniform))
    return {
        "seed": seed,
        **{key: base[key] for key in ("loans", "bads", "auc", "cutoff")},
        "cutoff_from": base["intervals"]["cutoff"][0],
        "cutoff_to": base["intervals"]["cutoff"][1],
        **{key: base[key] for key in ("approval_rate", "profit_per_applicant", "relative_roe")},
        "held_out_profit": base["held_out_profit_per_applicant"],
        "cutoff_at_higher_lgd": harsher["cutoff"],
        "bureau_auc": rival["auc"],
        "bureau_profit": rival["profit_per_applicant"],
        "recommended_cutoff": advice["cutoff"],
        "recommended_profit": advice["profit_per_applicant"],
        "floor_cutoff": floor["cutoff"],
        "floor_cost": advice["profit_per_applicant"] - floor["profit_per_applicant"],
        "uniform_floor_cutoff": uniform_floor["cutoff"],
        "uniform_floor_cost": base["profit_per_applicant"] - uniform_floor["profit_per_applicant"],
    }
