"""A papermill engine that runs a notebook in this very process, with no kernel and no port.

It records the outputs that a kernel would have sent. A process can run only one notebook.
"""

import io
import json
from collections.abc import Callable, Mapping
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

import nbformat
import pandas as pd
import papermill
from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from jupyter_client.session import json_packer
from papermill.engines import Engine, papermill_engines
from traitlets.config import Config

_ENGINE = "scoreworth"


def execute(
    notebook: nbformat.NotebookNode, parameters: Mapping[str, Any], starting: Callable[[str], None]
) -> nbformat.NotebookNode:
    """Run a notebook, telling `starting` the source of each cell. Raises as papermill does."""
    papermill_engines.register(_ENGINE, _InProcess)
    outputs: dict[int, list[Any]] = {}
    done = papermill.execute_notebook(
        notebook,
        None,
        dict(parameters),
        engine_name=_ENGINE,
        kernel_name="python3",
        language="python",
        progress_bar=False,
        starting=starting,
        outputs=outputs,
    )
    for place, shown in outputs.items():
        done.cells[place].outputs = shown
    return done


class _InProcess(Engine):
    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        config = Config({"HistoryManager": {"enabled": False}})
        shell = _Shell.instance(
            config=config, displayhook_class=_Results, display_pub_class=_Displays
        )
        # What pandas chooses when it is imported under a kernel.
        pd.set_option("display.max_columns", 20)
        for place, cell in enumerate(nb_man.nb.cells):
            if cell.cell_type != "code" or not cell.source.strip():
                continue
            options["starting"](cell.source)
            nb_man.cell_start(cell, place)
            shell.cell, cell.execution_count = cell, shell.execution_count
            with (
                redirect_stdout(_Stream(shell, "stdout")),
                redirect_stderr(_Stream(shell, "stderr")),
            ):
                ran = shell.run_cell(cell.source, store_history=True)
            if not ran.success:
                nb_man.cell_exception(cell, place)
                return
            nb_man.cell_complete(cell, place)
            # Handed over apart, or papermill would spell out every chart for a file that it lacks.
            options["outputs"][place], cell.outputs = cell.outputs, []


class _Shell(InteractiveShell):
    cell: nbformat.NotebookNode

    def add_output(self, kind: str, **content: Any) -> None:
        sent = json.loads(json_packer(content))
        self.cell.outputs.append(nbformat.from_dict({"output_type": kind, **sent}))

    def _showtraceback(self, etype: Any, evalue: Any, stb: Any) -> None:
        self.add_output("error", ename=etype.__name__, evalue=str(evalue), traceback=stb)


class _Displays(DisplayPublisher):
    shell: Any

    def publish(self, data: Any, metadata: Any = None, *_: Any, **__: Any) -> None:
        self.shell.add_output("display_data", data=data, metadata=metadata or {})


class _Results(DisplayHook):
    shell: Any

    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        count = self.shell.cell.execution_count
        self.shell.add_output(
            "execute_result", data=format_dict, metadata=md_dict or {}, execution_count=count
        )


class _Stream(io.TextIOBase):
    def __init__(self, shell: _Shell, name: str) -> None:
        self._shell, self._name = shell, name

    def write(self, text: str) -> int:
        outputs = self._shell.cell.outputs
        if outputs and outputs[-1].get("name") == self._name:
            outputs[-1].text += text
        elif text:
            self._shell.add_output("stream", name=self._name, text=text)
        return len(text)
