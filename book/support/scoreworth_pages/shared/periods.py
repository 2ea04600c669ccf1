"""What the pages on an ageing score share."""

from scoreworth.ageing.periods import WINDOW_TERMS, Periods
from scoreworth.display.output import escaped, say, warn

AGE = "Date of issue (years since the first loan)"


def periods_note(dated: Periods) -> None:
    say(escaped(" ".join(dated.notes)), box="basis")
    warn(*(escaped(line) for line in dated.warnings if not line.startswith(WINDOW_TERMS)))
