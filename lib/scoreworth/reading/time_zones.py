"""Dates that were stored as instants: midnight in Berlin is the evening before in UTC."""

import re
import zoneinfo
from collections.abc import Sequence
from datetime import time

import numpy as np
import pandas as pd

from scoreworth.portfolio.calendar import Dates
from scoreworth.reading.notes import Notes

# Midnight falls at one time of day in winter and another in summer, in each of two zones.
MOST_CLOCKS = 4

_STAMP = re.compile(
    r"(?i)[^:]*?\d(?:[t ]+|(?<=[a-z]\d{4}):)(\d\d?):(00|15|30|45)(?::00(?:\.0+)?)?"
    r" ?(z|utc|gmt|\+00(?::?00)?)?"
)


def in_local_time(stamps: Sequence[str], days: Dates, name: str, notes: Notes) -> Dates:
    """The `days` of these cells, moved to the next if every one is a midnight further east.

    A time that states an offset other than UTC's is local already.
    """
    known = np.flatnonzero(~np.isnat(days))
    minutes, in_utc = [], True
    for place in known.tolist():
        if (stamp := _STAMP.fullmatch(stamps[place])) is None:
            return days
        minutes.append(60 * int(stamp[1]) + int(stamp[2]))
        in_utc = in_utc and bool(stamp[3])
    clocks = set(minutes)
    month_ends = (days[known] + 1).astype("datetime64[M]") != days[known].astype("datetime64[M]")
    # No zone is more than 14 hours ahead, and only a change of month can change a result.
    if len(clocks) > MOST_CLOCKS or max(clocks, default=0) < 600 or not month_ends.any():
        return days
    instants = pd.DatetimeIndex(days[known] + np.array(minutes, "timedelta64[m]"), tz="UTC")
    readings = _midnights(instants)
    if all(np.array_equal(reading, days[known]) for reading in readings):
        return days
    example = instants[int(np.argmax(minutes))].strftime("%Y-%m-%d %H:%M")
    # One time of day, with no zone, could as well be the close of business.
    if (in_utc or len(clocks) > 1) and all(np.array_equal(readings[0], r) for r in readings):
        notes.warnings.append(
            f"Column {name} holds local midnights in UTC, such as {example}, and was read as the "
            "local dates. If the times are real, export dates without them."
        )
        local = days.copy()
        local[known] = readings[0]
        return local
    notes.warnings.append(
        f"Column {name} was read as written, but times such as {example} may be local midnights "
        "in UTC. If so, some loans fall a month early: export dates without times."
    )
    return days


def _midnights(instants: pd.DatetimeIndex) -> list[Dates]:
    """The instants as dates, in each time zone in which they are all midnight."""
    readings, first = [], instants[0].to_pydatetime()
    for zone in map(zoneinfo.ZoneInfo, sorted(zoneinfo.available_timezones())):
        if first.astimezone(zone).time() == time(0):
            local = instants.tz_convert(zone).tz_localize(None)
            if local.is_normalized:
                readings.append(local.to_numpy().astype("datetime64[D]"))
    return readings
