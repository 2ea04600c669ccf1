"""A notebook as the text of a file that people open and Git stores."""

import json
import re
import uuid

import nbformat

from scoreworth.display.protocol import CHART_TYPE, RECORD_KEY


def notebook_text(notebook: nbformat.NotebookNode) -> str:
    """The notebook with its hidden cells folded, and each chart and its record on one line."""
    notebook = nbformat.from_dict(notebook)  # A copy.
    mark = uuid.uuid4().hex
    lines: list[str] = []
    for cell in notebook.cells:
        tags = set(cell.metadata.get("tags", ()))
        if tags & {"remove-input", "remove-cell"} and "parameters" not in tags:
            # What the book hides, JupyterLab folds to one line.
            cell.metadata["jupyter"] = {"source_hidden": True}
        for output in cell.get("outputs", ()):
            for part, key in (("data", CHART_TYPE), ("metadata", RECORD_KEY)):
                if key in output.get(part, {}):
                    line = json.dumps(output[part][key], separators=(",", ":"), ensure_ascii=False)
                    output[part][key] = f"{mark}-{len(lines)}"
                    lines.append(line)
    text = nbformat.writes(notebook)
    return re.sub(rf'"{mark}-(\d+)"', lambda match: lines[int(match[1])], text) + "\n"
