"""Writing a simulated loan book and the YAML that describes it."""

import shutil
import uuid
from pathlib import Path

import pandas as pd
import yaml

from scoreworth.errors import InputError, quoted
from scoreworth.examples import monthly
from scoreworth.examples.simulation import AS_OF, simulate

_SUFFIXES = (".csv.gz", ".csv", ".parquet")
_SETTINGS = f"""\
simulated: yes
score: [application_score, bureau_score]
higher_is: safer
outcome: status
bad: Default
good: Repaid
outcome_months: 12
as_of: {AS_OF}
population: applicants
accepted: accepted
offered_rate: offered_rate
took_up: took_up
amount: amount
term: term
contract_rate: rate
repaid: repaid
loan_lgd: lgd
issued: issued
period: year
months: months
event: event
prepaid: prepaid
segment: segment
features: [income, debt_ratio, utilisation, enquiries]

# One year's rates, as bad means default within twelve months.
loan_rate: 14%
funding_rate: 4%
lgd: 60%
equity: 10%
risk_free_rate: 2%
current_cutoff: 555
"""


def write_simulation(path: Path, *, loans: int, seed: int, history: bool = False) -> Path:
    """Write the loans to `path` and return the YAML's path. Only a simulation is overwritten.

    With `history`, their outcomes are in a table of months beside it, and there is an economy.
    """
    suffix = next((end for end in _SUFFIXES if path.name.lower().endswith(end)), None)
    if suffix is None:
        raise InputError(f"{quoted(path.name)} must end in .csv, .csv.gz or .parquet.")
    if seed < 0:
        raise InputError(f"seed is {seed}, but it must be 0 or more.")
    stem = path.name[: -len(suffix)]
    described, files, settings = path.with_name(f"{stem}.yml"), {"data": path.name}, _SETTINGS
    if history:
        files |= {name: f"{stem}-{name}{suffix}" for name in ("history", "economy")}
        kept = (
            one for one in _SETTINGS.splitlines(True) if one.split(":")[0] not in monthly.DERIVED
        )
        settings = yaml.safe_dump(monthly.COLUMNS, sort_keys=False) + "".join(kept)
    body = yaml.safe_dump(files, allow_unicode=True, sort_keys=False) + settings
    try:
        ours = described.is_file() and described.read_bytes().partition(b"\n")[2] == body.encode()
        for existing in (*map(path.with_name, files.values()), described):
            if existing.exists() and not ours:
                raise InputError(
                    f"{quoted(existing.name)} already exists, and is not a simulation as "
                    "this command writes it. Name another file with -o."
                )
        flat = simulate(loans, seed=seed).loans
        frames = [*monthly.two_tables(flat, seed), monthly.economy()] if history else [flat]
        path.parent.mkdir(parents=True, exist_ok=True)
        for name, frame in zip(files.values(), frames, strict=True):
            _write(frame, path.with_name(name), suffix)
        command = f"scoreworth simulate --loans {loans} --seed {seed}"
        heading = f"# Simulated, not real: {command}{' --history' if history else ''}\n"
        described.write_bytes((heading + body).encode())
    except OSError as error:
        raise InputError(f"{quoted(path.name)} cannot be written: {error.strerror}.") from None
    return described


def _write(frame: pd.DataFrame, path: Path, suffix: str) -> None:
    """Write the file whole or not at all."""
    # A folder from tempfile is private, and on Windows a file that is moved out of it stays so.
    folder = path.with_name(f".scoreworth-{uuid.uuid4().hex}")
    folder.mkdir()
    try:
        whole = folder / path.name
        if suffix == ".parquet":
            whole.write_bytes(frame.to_parquet(index=False))
        else:
            # With no time stamp, the same seed gives the same bytes.
            packing = {"method": "gzip", "mtime": 0} if suffix == ".csv.gz" else None
            frame.to_csv(whole, index=False, lineterminator="\n", compression=packing)
        whole.replace(path)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
