"""Time scoreworth and its peers side by side, and print a Markdown table. Linux and macOS only."""

import argparse
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

HERE = Path(__file__).resolve().parent
PEERS = HERE.parents[1] / "_build" / "peers"
WORK = HERE / "workloads.py"
OURS = [sys.executable, "-m", "scoreworth"]
FLAGS = ["--score", "risk", "--outcome", "bad", "--gain", "0.08", "--loss", "0.64", "--json"]
MILLION = 10**6
KINDS = {"continuous": "all different", "rounded": "to six places", "points": "whole points"}


@dataclass(order=True)
class Run:
    seconds: float
    megabytes: float
    output: str

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


def once(*command, tree=False):
    """The wall time and peak memory of a process or, with `tree`, of all that it starts."""
    start, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile("w+") as output:
        process = psutil.Popen([*map(str, command)], stdout=output, stderr=subprocess.DEVNULL)
        while not (ended := os.wait4(process.pid, os.WNOHANG if tree else 0))[0]:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(one.memory_info().rss for one in family))
            time.sleep(0.2)
        seconds = time.perf_counter() - start
        if ended[1]:
            raise RuntimeError(f"This failed: {' '.join(map(str, command))}")
        own = ended[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        output.seek(0)
        return Run(seconds, max(peak, own) / 2**20, output.read())


def best(*command):
    return min(once(*command) for _ in range(3))


def peer_python():
    python, uv = PEERS / "bin" / "python", [sys.executable, "-m", "uv", "--quiet"]
    if not python.exists():
        subprocess.run([*uv, "venv", "--python", sys.executable, PEERS], check=True)
    install = ["pip", "install", "--compile-bytecode", "--python", python, "-r", HERE / "peers.txt"]
    subprocess.run([*uv, *install], check=True)
    return python


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def agree(ours, theirs):
    if abs(ours - theirs) > 1e-9:
        raise RuntimeError(f"The answers differ: ours is {ours}, and the peer's is {theirs}.")


def in_memory(folder):
    python, found = peer_python(), {}

    def timed(work, kind, size=10 * MILLION):
        if (key := (work, kind, size)) not in found:
            runner = sys.executable if work.startswith("our_") else python
            found[key] = json.loads(once(runner, WORK, work, size, kind).output)
        return found[key]

    for title, work, kind, peer in (
        ("Best cut-off", "our_cutoff", "continuous", "roc_curve"),
        ("Best cut-off", "our_cutoff", "continuous", "mpcs_score"),
        ("Best cut-off", "our_cutoff", "points", "roc_curve"),
        ("Expected maximum profit", "our_expected_profit", "continuous", "empcs_score"),
        ("The full decision", "our_decision", "continuous", "roc_curve"),
        ("The full decision", "our_decision", "points", "roc_curve"),
    ):
        ours, theirs = timed(work, kind), timed(peer, kind)
        agree(ours["answer"], theirs["answer"])
        mine, other = ours["seconds"], theirs["seconds"]
        cells = f"{mine:.2f} s", f"`{peer}`: {other:.2f} s", f"{other / mine:.1f}× as fast"
        row(f"{title}, 10 million scores, {KINDS[kind]}", *cells)
    for title, work in (("Best cut-off", "our_cutoff"), ("The full decision", "our_decision")):
        small, large = (timed(work, "continuous", n * MILLION)["seconds"] for n in (10, 100))
        title += ", 100 million scores, all different"
        row(title, f"{large:.2f} s", "", f"{large / small:.1f}× the time of 10 million")


def files(folder):
    python = peer_python()
    for kind, words in KINDS.items():
        once(sys.executable, WORK, "write", path := folder / "loans.csv", 10 * MILLION, kind)
        ours, theirs = (
            best(*OURS, "cutoff", path, *FLAGS),
            best(python, WORK, "pandas_script", path),
        )
        agree(*(json.loads(run.output)["profit_per_applicant"] for run in (ours, theirs)))
        ratios = theirs.seconds / ours.seconds, ours.megabytes / theirs.megabytes
        verdict = "{:.1f}× as fast, in {:.0%} of the memory".format(*ratios)
        row(f"`cutoff`, CSV of 10 million, {words}", str(ours), f"pandas script: {theirs}", verdict)
    for size in (10, 100):
        once(
            sys.executable,
            WORK,
            "write",
            path := folder / "loans.parquet",
            size * MILLION,
            "points",
        )
        ours = best(*OURS, "cutoff", path, *FLAGS)
        row(f"`cutoff`, Parquet of {size} million, whole points", str(ours), "", "")


def live(folder):
    """Simulated books of which about three quarters are still open."""
    for size in (42_500, MILLION):
        once(sys.executable, WORK, "write_live", folder / "live.yml", size)
        run = best(*OURS, "cutoff", folder / "live.yml")
        row(f"`cutoff`, CSV of {size:,} live loans", str(run), "", "")


def start(folder):
    for arguments in (["--help"], ["cutoff", "cards"]):
        row(
            f"`scoreworth {' '.join(arguments)}`",
            f"{best(*OURS, *arguments).seconds:.2f} s",
            "",
            "",
        )


def book(folder):
    def built(*source):
        run = once(*OURS, "build", *source, "-o", folder / "report", tree=True)
        pages = sum(page.stat().st_size for page in (folder / "report").glob("*.html")) / 2**20
        return run.seconds, f"{run.seconds:.0f} s, {run.megabytes:,.0f} MB; pages {pages:.1f} MB"

    examples, words = built()
    row("The whole book on the examples", words, "", "")
    refreshed = once(*OURS, "build", "--only", "triangle", "-o", folder / "report")
    row("One chapter refreshed in that report", f"{refreshed.seconds:.1f} s", "", "")
    once(*OURS, "simulate", "-o", folder / "simulated.parquet", "--loans", MILLION)
    seconds, words = built(folder / "simulated.yml")
    title = f"The whole book on {MILLION:,} simulated applications"
    row(title, words, "", f"{seconds / examples:.1f}× the examples' time")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (in_memory, files, live, start, book)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=parts)
    chosen = parser.parse_args().only or parts
    memory = psutil.virtual_memory().total / 2**30
    print(f"{os.cpu_count()} cores, {platform.machine()}, {memory:.0f} GB, {platform.system()}\n")
    print("| Work | scoreworth | Peer | Comparison |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory(prefix="scoreworth-") as scratch:
        for name in chosen:
            parts[name](Path(scratch))
