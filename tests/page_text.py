"""What one section of a page shows, with no chapter round it."""

import json
import os
from unittest import mock

from chapters import text_of
from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display
from IPython.utils.capture import capture_output

from scoreworth.display import protocol


def shown_by(section, *arguments):
    """The sentences and tables as plain text, with each chart as its title and then its spec."""
    InteractiveShell.instance()
    with mock.patch.dict(os.environ, {protocol.NO_PICTURES: "1"}), capture_output() as shown:
        if (chart := section(*arguments)) is not None:
            display(chart)
    parts = []
    for output in shown.outputs:
        if spec := output.data.get(protocol.CHART_TYPE):
            parts += [*spec["title"]["text"], json.dumps(spec, ensure_ascii=False)]
        else:
            parts.append(text_of(output.data.get("text/markdown") or output.data["text/html"]))
    return " ".join(parts)
