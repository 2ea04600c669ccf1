"""Writing a simulated loan book and the YAML that describes it."""

import tempfile
from pathlib import Path

import yaml

from scoreworth.errors import InputError, quoted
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


def write_simulation(path: Path, *, loans: int, seed: int) -> Path:
    """Write the loans to `path` and return the YAML's path. Only a simulation is overwritten."""
    suffix = next((end for end in _SUFFIXES if path.name.lower().endswith(end)), None)
    if suffix is None:
        raise InputError(f"{quoted(path.name)} must end in .csv, .csv.gz or .parquet.")
    if seed < 0:
        raise InputError(f"seed is {seed}, but it must be 0 or more.")
    described = path.with_name(path.name[: -len(suffix)] + ".yml")
    body = yaml.safe_dump({"data": path.name}, allow_unicode=True) + _SETTINGS
    try:
        ours = described.is_file() and described.read_bytes().partition(b"\n")[2] == body.encode()
        for existing in (path, described):
            if existing.exists() and not ours:
                raise InputError(
                    f"{quoted(existing.name)} already exists, and is not a simulation as "
                    "scoreworth wrote it. Name another file with -o."
                )
        frame = simulate(loans, seed=seed).loans
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".scoreworth-", dir=path.parent) as folder:
            whole = Path(folder) / path.name
            if suffix == ".parquet":
                whole.write_bytes(frame.to_parquet(index=False))
            else:
                # With no time stamp, the same seed gives the same bytes.
                packing = {"method": "gzip", "mtime": 0} if suffix == ".csv.gz" else None
                frame.to_csv(whole, index=False, lineterminator="\n", compression=packing)
            whole.replace(path)
        heading = f"# Simulated, not real: scoreworth simulate --loans {loans} --seed {seed}\n"
        described.write_bytes((heading + body).encode())
    except OSError as error:
        raise InputError(f"{quoted(path.name)} cannot be written: {error.strerror}.") from None
    return described
