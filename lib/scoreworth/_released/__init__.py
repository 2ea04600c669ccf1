"""The import paths of release 804b86e, for the copies of its chapters. Nothing new uses them.

An old module is a stand-in that finds each name in a wrapper, or else in the modules that
`paths.HOMES` lists. The wrappers are the other modules here, and exist only where a name or a
signature has changed.
"""

import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, TypeVar

from scoreworth._released.paths import HOMES

T = TypeVar("T")

_PACKAGES = ("methods", "charts")
_WRAPPED: dict[tuple[str, str], Any] = {}


def was(module: str, name: str = "") -> Callable[[T], T]:
    """Serve something from an old module, under its own name or under `name`."""

    def register(thing: T) -> T:
        _WRAPPED[module, name or getattr(thing, "__name__", "")] = thing
        return thing

    return register


def install() -> None:
    """Come last in line, so that only a path that no longer exists is answered."""
    sys.meta_path.append(_OldPaths())


class _OldPaths:
    def find_spec(self, fullname: str, *_: Any, **__: Any) -> ModuleSpec | None:
        package, _dot, old = fullname.partition(".")
        if package != "scoreworth" or old not in (*HOMES, *_PACKAGES):
            return None
        loader: Any = self
        return ModuleSpec(fullname, loader, is_package=old in _PACKAGES)

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if (old := module.__name__.partition(".")[2]) in HOMES:
            vars(module)["__getattr__"] = lambda name: _found(old, name)


def _found(old: str, name: str) -> Any:
    if not name.startswith("__"):
        if (old, name) in _wrappers():
            return _WRAPPED[old, name]
        for home in HOMES[old].split():
            module = import_module(home if "_pages." in home else f"scoreworth.{home}")
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module 'scoreworth.{old}' has no attribute {name!r}")


@cache
def _wrappers() -> dict[tuple[str, str], Any]:
    from pkgutil import iter_modules

    for module in iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    return _WRAPPED
