"""Notes and warnings, which are written for the analyst, put for a committee."""

import re
from decimal import Decimal

from scoreworth.portfolio.settings import FIELDS

_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")
_INSTRUCTION = re.compile(
    r"(?:(?:If|To) [^.]*?, )?(?:[Ss]et|[Gg]ive|[Aa]dd|[Uu]se|[Cc]opy|[Ff]ill|[Ww]rite|[Nn]ame"
    r"|[Ll]eave|[Ee]xport|The setting) "
)
_REMEDY = re.compile(r": (?:set|add) [\w, ]+ to settle it")
# The return on equity, which these two serve, is not in the paper.
_EQUITY = re.compile(r", equity [\d.]+%( \(assumed\))? and risk-free rate -?[\d.]+%( \(assumed\))?")
_BASIS_POINTS = re.compile(r"(?:(−?\d[\d,.]*) to )?(−?\d[\d,.]*) bp\b")
_PLAINER = {
    "the bads cost more than the goods earn": "defaults cost more than the other loans earn",
    "At 95% confidence, every other cut-off earns less": "Every other cut-off clearly earns less",
    "The data cannot tell it from other policies": (
        "It earns the same, to within chance, as any cut-off"
    ),
    "are not yet seasoned": "are too young to show how they will end",
    "the LGD is assumed": "the loss on a default is assumed",
    "the LGD are assumed": "the loss on a default are assumed",
    "the outcome window": "the period in which defaults are counted",
    "is only noise": "only reflects chance",
    "be only noise": "be chance",
    "held-out loans": "loans that had no say in choosing the cut-off",
    "only fit noise": "only reflect chance",
    "on realised cash": "from the cash that they paid",
    "on projected cash": "from the cash paid and still expected",
    "Open loans, with": "Loans that are still running (open), with",
    "The hazards are": "The monthly chances of default and early repayment are",
    "the volume floor": "the floor on approvals",
    "The volume floor": "The floor on approvals",
    "the min_profit of": "the required",
    ", as funding_rate says": "",
    " (default_lag)": "",
}
# A name in quotes is one of the user's columns.
_SETTING = re.compile(rf"(?<!['\w])(?:{'|'.join(n for n in FIELDS if '_' in n)})(?!['\w])")


def instructions(text: str) -> list[str]:
    """The sentences that tell the analyst what to set or change."""
    return [one for one in _SENTENCE_END.split(text) if _INSTRUCTION.match(one)]


def in_plain_words(text: str) -> str:
    """The text without its instructions, its terms of art or the names of settings.

    Examples
    --------
    >>> in_plain_words("Nothing is charged for servicing_cost. Set it to count it.")
    'Nothing is charged for servicing cost.'
    """
    text = " ".join(one for one in _SENTENCE_END.split(text) if not _INSTRUCTION.match(one))
    text = _EQUITY.sub("", _REMEDY.sub("", text))
    text = _BASIS_POINTS.sub(_in_per_cent, text)
    for term, plainer in _PLAINER.items():
        text = text.replace(term, plainer)
    return _SETTING.sub(lambda name: name[0].replace("_", " "), text).strip()


def _in_per_cent(found: re.Match[str]) -> str:
    ends = (Decimal(end.replace("−", "-").replace(",", "")) for end in found.groups() if end)
    text = " to ".join(f"{end.scaleb(-2):f}%".replace("-", "−") for end in ends)
    return text if found[1] else f"{text} of the money"
