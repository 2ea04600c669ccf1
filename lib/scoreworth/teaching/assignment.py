"""Writing each student's files for the second assignment, and the key that the teacher keeps."""

import hashlib
import json
import re
import secrets
import tempfile
from collections.abc import Sequence
from pathlib import Path

from scoreworth.errors import InputError, quoted
from scoreworth.examples.simulation import FEWEST
from scoreworth.reading.column import key
from scoreworth.teaching.market import SETTINGS, market

KEY, FORMAT = "key.json", 1
# A student could try every shorter seed until one gave her own files.
_SHORTEST_SEED = 16
_NAME = re.compile(r"\w([\w .'-]{0,58}\w)?")


def write_assignment(
    folder: Path, students: Sequence[str], *, seed: str | None, loans: int, applicants: int
) -> None:
    """Make `folder`, with the key and a folder under ``students`` for each. All or none is made."""
    seed = secrets.token_hex(16) if seed is None else seed
    _check(students, seed, loans, applicants)
    if folder.exists():
        raise InputError(f"{quoted(folder)} already exists, and may hold a key. Name a new folder.")
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".scoreworth-", dir=folder.parent) as scratch:
        whole, truths = Path(scratch) / "assignment", {}
        for student in students:
            own_seed = hashlib.sha256(f"{seed}\n{key(student)}".encode()).hexdigest()
            made, own = market(int(own_seed, 16), loans, applicants), whole / "students" / student
            own.mkdir(parents=True)
            made.past.to_csv(own / "past.csv", index=False, lineterminator="\n")
            made.applicants.to_csv(own / "applicants.csv", index=False, lineterminator="\n")
            (own / "past.yml").write_text(SETTINGS, encoding="utf-8")
            truths[student] = {
                "first_id": int(made.applicants["id"].iloc[0]),
                "profits": made.profits.round(2).tolist(),
            }
        kept = {"format": FORMAT, "seed": seed, "students": truths}
        (whole / KEY).write_text(json.dumps(kept), encoding="utf-8")
        whole.rename(folder)


def _check(students: Sequence[str], seed: str, loans: int, applicants: int) -> None:
    seen = set()
    for student in students:
        if not _NAME.fullmatch(student):
            raise InputError(
                f"{quoted(student)} cannot name a student's folder. Use up to 60 letters and "
                "digits, with any spaces, full stops or hyphens between them."
            )
        if key(student) in seen:
            raise InputError(f"{quoted(student)} is named twice. Give each student another name.")
        seen.add(key(student))
    if len(seed) < _SHORTEST_SEED:
        raise InputError(
            f"A seed of under {_SHORTEST_SEED} characters could be guessed. Give a longer one, or "
            "leave --seed out to have one drawn."
        )
    if min(loans, applicants) < FEWEST:
        raise InputError(f"--loans and --applicants must each be {FEWEST} or more.")
