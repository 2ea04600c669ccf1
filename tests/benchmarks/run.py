"""Time scoreworth, its peers and a release side by side, and print the table of benchmarks.md.

Linux and macOS only.
"""

import argparse
import compileall
import functools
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
ROOT = HERE.parents[1]
PEERS = ROOT / "_build" / "peers"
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


def sources(checkout):
    return [path for path in (checkout / "lib", checkout / "book" / "support") if path.is_dir()]


def once(*command, tree=False, checkout=ROOT):
    """The wall time and peak memory of a process or, with `tree`, of all that it starts."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sources(checkout)))}
    start, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile("w+") as output:
        process = psutil.Popen(
            [*map(str, command)], stdout=output, stderr=subprocess.DEVNULL, env=environment
        )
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


def beside(release, *command, words=str):
    """Our best run of three, and the release's in words. The two take turns."""
    checkouts = [ROOT, release] if release else [ROOT]
    runs = [[once(*command, checkout=one) for one in checkouts] for _ in range(3)]
    ours, *theirs = map(min, zip(*runs, strict=True))
    return ours, words(theirs[0]) if theirs else ""


def peer_python():
    python, uv = PEERS / "bin" / "python", [sys.executable, "-m", "uv", "--quiet"]
    if not python.exists():
        subprocess.run([*uv, "venv", "--python", sys.executable, PEERS], check=True)
    install = ["pip", "install", "--compile-bytecode", "--python", python, "-r", HERE / "peers.txt"]
    subprocess.run([*uv, *install], check=True)
    return python


def row(work, ours, released="", peer="", comparison=""):
    print(f"| {' | '.join((work, ours, released, peer, comparison))} |", flush=True)


def agree(ours, theirs):
    if abs(ours - theirs) > 1e-9:
        raise RuntimeError(f"The answers differ: ours is {ours}, and the peer's is {theirs}.")


def in_memory(folder, release):
    python = peer_python()

    @functools.cache
    def timed(work, kind, size=10 * MILLION, checkout=ROOT):
        runner = sys.executable if work.startswith("our_") else python
        return json.loads(once(runner, WORK, work, size, kind, checkout=checkout).output)

    def released(work, kind, size=10 * MILLION):
        if not release:
            return ""
        theirs = timed(work, kind, size, release)
        agree(timed(work, kind, size)["answer"], theirs["answer"])
        return f"{theirs['seconds']:.2f} s"

    for title, work, kind, peer in (
        ("Best cut-off", "our_cutoff", "continuous", "roc_curve"),
        ("Best cut-off", "our_cutoff", "continuous", "mpcs_score"),
        ("Best cut-off", "our_cutoff", "points", "roc_curve"),
        ("Expected maximum profit", "our_expected_profit", "continuous", "empcs_score"),
        ("The full decision", "our_decision", "continuous", "roc_curve"),
        ("The full decision", "our_decision", "points", "roc_curve"),
    ):
        ours, theirs = timed(work, kind, 10 * MILLION), timed(peer, kind)
        agree(ours["answer"], theirs["answer"])
        mine, other = ours["seconds"], theirs["seconds"]
        cells = f"`{peer}`: {other:.2f} s", f"{other / mine:.1f}× as fast"
        title += f", 10 million scores, {KINDS[kind]}"
        row(title, f"{mine:.2f} s", released(work, kind), *cells)
    for title, work in (("Best cut-off", "our_cutoff"), ("The full decision", "our_decision")):
        small, large = (timed(work, "continuous", n * MILLION)["seconds"] for n in (10, 100))
        title += ", 100 million scores, all different"
        earlier = released(work, "continuous", 100 * MILLION)
        row(title, f"{large:.2f} s", earlier, "", f"{large / small:.1f}× the time of 10 million")


def files(folder, release):
    python = peer_python()
    for kind, words in KINDS.items():
        once(sys.executable, WORK, "write", path := folder / "loans.csv", 10 * MILLION, kind)
        ours, earlier = beside(release, *OURS, "cutoff", path, *FLAGS)
        theirs = best(python, WORK, "pandas_script", path)
        agree(*(json.loads(run.output)["profit_per_applicant"] for run in (ours, theirs)))
        ratios = theirs.seconds / ours.seconds, ours.megabytes / theirs.megabytes
        verdict = "{:.1f}× as fast, in {:.0%} of the memory".format(*ratios)
        title = f"`cutoff`, CSV of 10 million, {words}"
        row(title, str(ours), earlier, f"pandas script: {theirs}", verdict)
    for size in (10, 100):
        path = folder / "loans.parquet"
        once(sys.executable, WORK, "write", path, size * MILLION, "points")
        ours, earlier = beside(release, *OURS, "cutoff", path, *FLAGS)
        row(f"`cutoff`, Parquet of {size} million, whole points", str(ours), earlier)


def live(folder, release):
    """Simulated books of which most are still open. The release cannot value them."""
    for size in (42_500, MILLION):
        once(sys.executable, WORK, "write_live", folder / "live.yml", size)
        row(
            f"`cutoff`, CSV of {size:,} live loans", str(best(*OURS, "cutoff", folder / "live.yml"))
        )


def start(folder, release):
    def words(run):
        return f"{run.seconds:.2f} s"

    for arguments in (["--help"], ["cutoff", "cards"]):
        ours, earlier = beside(release, *OURS, *arguments, words=words)
        row(f"`scoreworth {' '.join(arguments)}`", words(ours), earlier)


def book(folder, release):
    def built(name, *source, checkout=ROOT):
        """Each into a new folder, since an earlier report would lend its pages."""
        run = once(*OURS, "build", *source, "-o", folder / name, tree=True, checkout=checkout)
        pages = sum(page.stat().st_size for page in (folder / name).glob("*.html")) / 2**20
        return run.seconds, f"{run.seconds:.0f} s, {run.megabytes:,.0f} MB; pages {pages:.1f} MB"

    (examples, words), earlier, share = built("examples"), "", ""
    if release:
        seconds, earlier = built("released", checkout=release)
        share = f"{examples / seconds:.0%} of the release's time"
    row("The whole book on the examples", words, earlier, "", share)
    refreshed = best(*OURS, "build", "--only", "triangle", "-o", folder / "examples")
    row("One chapter refreshed in that report", f"{refreshed.seconds:.1f} s")
    once(sys.executable, WORK, "write_live", folder / "live.yml", MILLION)
    live = built("live", folder / "live.yml")
    once(*OURS, "simulate", "-o", folder / "simulated.parquet", "--loans", MILLION)
    simulated = built("simulated", folder / "simulated.yml")
    earlier = ""
    if release:
        (folder / "old").mkdir()
        path = folder / "old" / "simulated.parquet"
        once(*OURS, "simulate", "-o", path, "--loans", MILLION, checkout=release)
        earlier = built("old-simulated", path.with_suffix(".yml"), checkout=release)[1]
    for (seconds, words), loans, released in (
        (live, "live loans", ""),
        (simulated, "simulated applications", earlier),
    ):
        times = f"{seconds / examples:.1f}× the examples' time"
        row(f"The whole book on {MILLION:,} {loans}", words, released, "", times)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (in_memory, files, live, start, book)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=parts)
    parser.add_argument("--release", type=Path, help="a checkout of a release, to time beside ours")
    options = parser.parse_args()
    release = options.release and options.release.resolve()
    if release and not (release / "lib" / "scoreworth").is_dir():
        parser.error(f"{release} is not a checkout of scoreworth")
    # As an installer would, or every command would begin by compiling the library.
    for path in sources(ROOT) + (sources(release) if release else []):
        compileall.compile_dir(path, quiet=1)
    memory = psutil.virtual_memory().total / 2**30
    print(f"{os.cpu_count()} cores, {platform.machine()}, {memory:.0f} GB, {platform.system()}\n")
    print("| Work | scoreworth | The release | Peer | Comparison |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory(prefix="scoreworth-") as scratch:
        for name in options.only or parts:
            parts[name](Path(scratch), release)
