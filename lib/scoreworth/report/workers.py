"""The process that does the imports once, and then runs each chapter in a child of its own.

It is not the build's own process, which has threads and so cannot safely fork. It reads two
pickles from its standard input: the notebooks, then their parameters with any loaded portfolio.
So the loans are never written to a file. It answers with pickles of `(event, chapter, detail)`.
"""

import ast
import gc
import multiprocessing
import os
import pickle
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from scoreworth.display import protocol

# The library imports these only when it needs them. They repay loading when many chapters run.
_IMPORTED_LATE = ("scipy.optimize", "scipy.stats", "sklearn.linear_model")
_MANY = 5
_PULSE_SECONDS = 0.25

Event = tuple[str, str, Any]


def main(method: str, at_once: int) -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Nothing that a library prints may fall among the answers.
    notebooks = pickle.load(sys.stdin.buffer)
    if method == "fork":
        _import_for(notebooks)
    parameters, loaded = pickle.load(sys.stdin.buffer)
    gc.freeze()  # Or each child's collector would copy all the memory that it shares.
    for event in _events(method, at_once, notebooks, parameters, loaded):
        # Once the build has gone, this fails and so ends the process and its children.
        pickle.dump(event, answers)
        answers.flush()


def _import_for(notebooks: Mapping[str, NotebookNode]) -> None:
    """Do the notebooks' imports. One that fails here fails again in its cell, and is reported."""
    for name in ("scoreworth.report.engine", *(_IMPORTED_LATE if len(notebooks) >= _MANY else ())):
        import_module(name)
    # The first check of a notebook compiles the schema, which each child would do again.
    nbformat.validate(nbformat.v4.new_notebook())
    cells = (cell for notebook in notebooks.values() for cell in notebook.cells)
    for source in (cell.source for cell in cells if cell.cell_type == "code"):
        with suppress(Exception):
            for line in ast.parse(source).body:
                if isinstance(line, ast.Import | ast.ImportFrom):
                    exec(ast.unparse(line), {})


def _events(
    method: str, at_once: int, notebooks: Mapping[str, NotebookNode], *given: Any
) -> Iterator[Event]:
    context: Any = multiprocessing.get_context(method)
    waiting = list(notebooks)
    running: dict[Any, tuple[str, Any]] = {}
    while waiting or running:
        while waiting and len(running) < at_once:
            name = waiting.pop(0)
            receiver, sender = context.Pipe(duplex=False)
            child = context.Process(
                target=_run, args=(sender, name, notebooks[name], *given), daemon=True
            )
            child.start()
            sender.close()
            running[receiver] = name, child
            yield "started", name, None
        ready: list[Any] = wait(list(running), _PULSE_SECONDS)
        if not ready:
            yield "pulse", "", None
        for receiver in ready:
            try:
                yield receiver.recv()
            except (EOFError, OSError):
                name, child = running.pop(receiver)
                receiver.close()
                child.join()
                yield "ended", name, child.exitcode


def _run(
    sender: Any,
    name: str,
    notebook: NotebookNode,
    parameters: Mapping[str, Any],
    loaded: Mapping[str, Any],
) -> None:
    from papermill import PapermillExecutionError

    from scoreworth.report.engine import execute

    threading.Thread(target=_end_with_parent, daemon=True).start()
    protocol.LOADED.update(loaded)
    try:
        Path(name).mkdir()
        os.chdir(name)
        os.environ["IPYTHONDIR"] = str(Path("ipython").resolve())
        done = execute(notebook, parameters, lambda source: sender.send(("cell", name, source)))
    except PapermillExecutionError as error:
        sender.send(("failed", name, (error.ename, error.evalue)))
    except OSError as error:
        sender.send(("raised", name, error))
    else:
        sender.send(("done", name, done))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
