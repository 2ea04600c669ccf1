"""Running chapters through papermill, side by side."""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import joblib
import nbformat

from scoreworth.display.protocol import record_of
from scoreworth.errors import BuildError, InputError

Progress = Callable[[str], None]
Notebooks = dict[str, nbformat.NotebookNode]

_MOST_AT_ONCE = 4
# Windows has no fork, and the system libraries of macOS do not survive one.
_START_METHOD = "spawn" if sys.platform in ("win32", "darwin") else "fork"


@contextmanager
def runner(notebooks: Notebooks, environment: Mapping[str, str]) -> Iterator["Runner"]:
    """A runner for these notebooks, which starts on their imports at once."""
    # joblib heeds the process's affinity and its container's quota.
    at_once = min(joblib.cpu_count(), _MOST_AT_ONCE)
    # The chapters already fill the cores.
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    with (
        tempfile.TemporaryDirectory(prefix="scoreworth-", ignore_cleanup_errors=True) as folder,
        tempfile.TemporaryFile() as log,
    ):
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "scoreworth.report.workers", _START_METHOD, str(at_once)],
            cwd=folder,
            env=os.environ | threads | {"PYTHONUTF8": "1", **environment},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            # An interrupt is for the build to handle and report, not for its children.
            start_new_session=True,
        )
        try:
            yield Runner(process, log, notebooks)
        finally:
            process.kill()
            with suppress(OSError), process:  # Closes its pipes, and waits.
                pass


class Runner:
    """The build's end of the pipes to `workers`."""

    def __init__(self, process: Any, log: Any, notebooks: Notebooks) -> None:
        self._process, self._log, self._names = process, log, list(notebooks)
        self._send({name: _inputs(notebook) for name, notebook in notebooks.items()})

    def run(
        self, parameters: Mapping[str, Any], loaded: Mapping[str, Any], progress: Progress
    ) -> Notebooks:
        """The executed notebooks, in the order given. `loaded` becomes `protocol.LOADED`."""
        started: dict[str, float] = {}
        cells: dict[str, str] = {}
        done: Notebooks = {}
        try:
            self._send((parameters, loaded))
            while len(done) < len(self._names):
                event, name, detail = self._receive()
                if event == "started":
                    started[name] = time.monotonic()
                elif event == "cell":
                    cells[name] = detail
                elif event == "done":
                    done[name] = _tidied(detail, name)
                    seconds = time.monotonic() - started.pop(name)
                    progress(f"[{len(done)}/{len(self._names)}] {name} ({seconds:.0f} s)")
                elif event == "failed":
                    raise _failure(name, cells[name], *detail)
                elif event == "raised":
                    raise detail
                elif event == "ended" and name not in done:
                    raise self._stopped(f"Chapter '{name}'", cells.get(name, ""))
        except KeyboardInterrupt:
            running = ", ".join(started) or "the chapters"
            raise KeyboardInterrupt(f"while running {running}") from None
        return {name: done[name] for name in self._names}

    def _send(self, message: object) -> None:
        with suppress(OSError):  # If the process has ended, `_receive` says why.
            pickle.dump(message, self._process.stdin, pickle.HIGHEST_PROTOCOL)
            self._process.stdin.flush()

    def _receive(self) -> tuple[str, str, Any]:
        try:
            return pickle.load(self._process.stdout)
        except (EOFError, pickle.UnpicklingError):
            self._process.wait()
            raise self._stopped("The chapters", "") from None

    def _stopped(self, what: str, cell: str) -> BuildError:
        self._log.seek(0)
        lines = self._log.read().decode(errors="replace").strip().splitlines()
        cause = lines[-1] if lines else "the process was killed"
        return BuildError(f"{what} stopped, perhaps for lack of memory: {cause}{_where(cell)}")


def _inputs(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    cells = [cell | {"outputs": []} if "outputs" in cell else cell for cell in notebook.cells]
    return nbformat.from_dict(notebook | {"cells": cells})


def _failure(name: str, cell: str, kind: str, message: str) -> Exception:
    if kind == InputError.__name__:
        return InputError(f"Chapter '{name}' cannot run: {message}")
    return BuildError(f"Chapter '{name}' failed with {kind}: {message}{_where(cell)}")


def _where(cell: str) -> str:
    start = "".join(f"\n    {line}" for line in cell.splitlines()[:3])
    return f"\nin the cell{start}" if start else ""


def _tidied(notebook: nbformat.NotebookNode, name: str) -> nbformat.NotebookNode:
    """The notebook without timings or anything else of this machine."""
    if record_of(notebook) is None:
        raise BuildError(f"Chapter '{name}' ended without recording its results.")
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    language = {"name": "python", "file_extension": ".py", "pygments_lexer": "ipython3"}
    notebook.metadata = nbformat.from_dict({"kernelspec": kernel, "language_info": language})
    for place, cell in enumerate(notebook.cells):
        tags = cell.metadata.get("tags")
        cell.id, cell.metadata = (
            f"{name}-{place}",
            nbformat.from_dict({"tags": tags} if tags else {}),
        )
        for output in cell.get("outputs", ()):
            if output.get("name") == "stderr":
                # Python's warnings begin with the path of the file that gave them.
                for home in sorted({*sys.path, sys.prefix, str(Path.home())}, key=len)[::-1]:
                    output.text = output.text.replace(home, "…") if len(home) > 1 else output.text
    return notebook
