"""Running chapters through papermill, side by side."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
import yaml

from scoreworth.display.protocol import record_of
from scoreworth.errors import BuildError, InputError

Progress = Callable[[str], None]

_KERNEL = "scoreworth"
_MOST_AT_ONCE = 4


@dataclass(frozen=True)
class _Run:
    process: subprocess.Popen[bytes]
    started: float


def run_chapters(
    sources: Sequence[Path],
    folder: Path,
    parameters: Mapping[str, Any],
    environment: Mapping[str, str],
    progress: Progress,
) -> dict[str, nbformat.NotebookNode]:
    """Execute notebooks in the scratch `folder`, and return them by name, in the order given."""
    (folder / "parameters.yml").write_text(yaml.safe_dump(dict(parameters)), encoding="utf-8")
    variables = os.environ | _own_kernel(folder) | dict(environment)
    for source in sources:
        (folder / f"{source.stem}.in.ipynb").write_bytes(source.read_bytes())
    names = [source.stem for source in sources]
    waiting, retried = list(names), set()
    running: dict[str, _Run] = {}
    done: dict[str, nbformat.NotebookNode] = {}
    try:
        while waiting or running:
            while waiting and len(running) < min(os.cpu_count() or 1, _MOST_AT_ONCE):
                name = waiting.pop(0)
                running[name] = _start(name, folder, variables)
            time.sleep(0.05)
            for name in [name for name, run in running.items() if run.process.poll() is not None]:
                run = running.pop(name)
                if run.process.returncode == 0:
                    done[name] = _tidied(nbformat.read(folder / f"{name}.ipynb", 4), name)
                    seconds = time.monotonic() - run.started
                    progress(f"[{len(done)}/{len(names)}] {name} ({seconds:.0f} s)")
                elif name not in retried and "Executing Cell" not in _log(name, folder):
                    # Two kernels that start together can pick the same port.
                    retried.add(name)
                    waiting.insert(0, name)
                else:
                    raise _failure(name, folder)
    except KeyboardInterrupt:
        raise KeyboardInterrupt(f"while running {', '.join(running) or 'the chapters'}") from None
    finally:
        for run in running.values():
            run.process.kill()
            run.process.wait()
    return {name: done[name] for name in names}


def _own_kernel(folder: Path) -> dict[str, str]:
    """Variables that make Jupyter start this very Python, whatever kernels are registered."""
    home = folder / "jupyter" / "kernels" / _KERNEL
    home.mkdir(parents=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec = {"argv": argv, "display_name": _KERNEL, "language": "python"}
    (home / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    return {
        "JUPYTER_PATH": str(folder / "jupyter"),
        "IPYTHONDIR": str(folder / "ipython"),
        "PYTHONUTF8": "1",
        # The chapters already fill the cores.
        **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"),
    }


def _start(name: str, folder: Path, variables: Mapping[str, str]) -> _Run:
    command = [sys.executable, "-m", "papermill", f"{name}.in.ipynb", f"{name}.ipynb"]
    command += ["-f", "parameters.yml", "-k", _KERNEL, "--start-timeout", "300", "--log-output"]
    command += ["--no-progress-bar", "--no-request-save-on-cell-execute"]
    with (folder / f"{name}.log").open("wb") as log:
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=variables,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            # An interrupt is for the build to handle and report, not for its children.
            start_new_session=True,
        )
    return _Run(process, time.monotonic())


def _log(name: str, folder: Path) -> str:
    return (folder / f"{name}.log").read_text(encoding="utf-8", errors="replace")


def _failure(name: str, folder: Path) -> Exception:
    path = folder / f"{name}.ipynb"
    cells = nbformat.read(path, 4).cells if path.is_file() else []
    for cell in cells:
        for output in cell.get("outputs", ()):
            if output.output_type == "error" and output.ename == InputError.__name__:
                return InputError(f"Chapter '{name}' cannot run: {output.evalue}")
            if output.output_type == "error":
                start = "\n".join(f"    {line}" for line in cell.source.splitlines()[:3])
                cause = f"{output.ename}: {output.evalue}"
                return BuildError(f"Chapter '{name}' failed with {cause}\nin the cell\n{start}")
    last = _log(name, folder).strip().splitlines()[-1:] or ["its process was killed"]
    return BuildError(f"Chapter '{name}' stopped, perhaps for lack of memory: {last[0]}")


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
