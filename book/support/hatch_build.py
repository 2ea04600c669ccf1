"""Ship the pages as a package of their own.

The wheel's `sources` cannot, as all of `book` has one destination there, and a plain
force-include would freeze a copy of the pages into an editable install.
"""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Pages(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        support = Path(__file__).parent
        if version != "editable":
            for path in [*support.glob("*/**/*.py"), *support.glob("*/py.typed")]:
                build_data["force_include"][str(path)] = path.relative_to(support).as_posix()
