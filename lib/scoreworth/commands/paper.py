"""scoreworth paper."""

import argparse
from pathlib import Path
from typing import Any

from scoreworth.commands import PORTFOLIO, command, given_settings, tell
from scoreworth.errors import InputError, quoted


def add(commands: Any) -> None:
    about = "write the committee paper as one HTML file"
    paper = command(commands, "paper", _paper, about, "PORTFOLIO [-o FILE]")
    paper.add_argument("portfolio", metavar="PORTFOLIO", help=PORTFOLIO)
    paper.add_argument(
        "-o",
        "--output",
        type=Path,
        default="paper.html",
        metavar="FILE",
        help="default: %(default)s",
    )


def _paper(options: argparse.Namespace) -> None:
    from scoreworth.cutoffs.decision import make_decision
    from scoreworth.display.terminal import printable
    from scoreworth.paper.document import SIGNATURE, paper_html
    from scoreworth.paper.words import Words
    from scoreworth.policies.writing import replaced
    from scoreworth.reading.load import load_portfolio

    output = options.output.expanduser()
    _check(output, SIGNATURE)
    decision = make_decision(load_portfolio(options.portfolio, **given_settings(options)))
    text = paper_html(decision)
    with replaced(output) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")
    for line in Words(decision).to_do:
        tell(printable(line))
    print(f"Wrote {output}")


def _check(output: Path, signature: str) -> None:
    if output.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"The paper is a web page, so {quoted(output.name)} must end in .html. For a PDF, open "
            "it in a browser and print it."
        )
    if not output.parent.is_dir():
        raise InputError(f"There is no folder {quoted(output.parent)}. Name another file with -o.")
    if output.is_file():
        with output.open("rb") as file:
            if signature.encode() in file.read(4096):
                return
    if output.exists():
        raise InputError(
            f"{quoted(output.name)} already exists and is not a paper that scoreworth made, so it "
            "is left alone. Name another file with -o."
        )
