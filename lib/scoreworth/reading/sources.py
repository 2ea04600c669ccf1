"""What PORTFOLIO can be: the name of an example, a portfolio YAML or a data file."""

import io
import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

from scoreworth.errors import InputError, quoted, suggestion
from scoreworth.locations import DATA
from scoreworth.portfolio.settings import FILES, Settings, setting_name
from scoreworth.reading import limits
from scoreworth.reading.column import key
from scoreworth.reading.files.encodings import find_encoding
from scoreworth.reading.notes import Notes

EXAMPLES = {name: DATA / name / f"{name}.yml" for name in ("cards", "instalments")}
UNFILLED = "FILL_IN"


@dataclass(frozen=True)
class Source:
    """A data file or folder that exists, and the settings that go with it."""

    path: Path
    settings: Settings
    example: str | None
    warnings: tuple[str, ...] = ()
    # Where the other files that the settings name are.
    files: dict[str, Path] = field(default_factory=dict)


def resolve(portfolio: str | os.PathLike[str], overrides: dict[str, Any]) -> Source:
    """Find the data, and lay `overrides` over the settings in any YAML."""
    name = os.fspath(portfolio)
    example = name if name in EXAMPLES and not Path(name).is_file() else None
    path = EXAMPLES[name] if example else existing_file(Path(name).expanduser(), examples=True)
    settings = Settings()
    described = path.suffix.lower() in (".yml", ".yaml") and path.is_file()
    if described:
        try:
            settings = settings.updated(_read_yaml(path, overrides))
        except InputError as error:
            raise InputError(f"{path.name}: {error}") from None
    stored_data, folder = settings.data, path.parent
    settings, warnings = _overridden(settings, overrides)
    if overrides.get("data") is not None:
        if not described:
            raise InputError("Two data files are given. Use --data only to override a YAML's.")
        path, example = existing_file(Path(str(settings.data)).expanduser()), None
    elif described:
        if stored_data is None:
            raise InputError(f"{path.name}: it names no file of loans. Add data: loans.csv")
        # A YAML written on Windows should work elsewhere.
        relative = Path(stored_data.replace("\\", "/")).expanduser()
        path = existing_file(path.parent / relative, f"{path.name}: data is relative to the YAML. ")
    if path.is_dir():
        path = path.resolve()  # "." has no name.
    files = other_files(settings, folder, Settings().updated(overrides))
    names = {name: file.name for name, file in ({"data": path} | files).items()}
    return Source(path, settings.updated(names), example, warnings, files)


def other_files(settings: Settings, folder: Path, overrides: Settings) -> dict[str, Path]:
    """The files named beside the data: from a YAML's `folder`, unless they are `overrides`."""
    files = {}
    for name in FILES[1:]:
        if text := getattr(settings, name):
            start = Path() if getattr(overrides, name) else folder
            files[name] = existing_file(
                start / Path(text.replace("\\", "/")).expanduser(), f"{name}: "
            )
    return files


def _overridden(stored: Settings, overrides: dict[str, Any]) -> tuple[Settings, tuple[str, ...]]:
    """The settings with `overrides`, less a cut-off that belongs to a score that they replace."""
    settings = stored.updated(overrides)
    inherited = stored.current_cutoff and not Settings().updated(overrides).current_cutoff
    if not (inherited and stored.score and settings.score):
        return settings, ()
    if key(stored.score[0]) == key(settings.score[0]):
        return settings, ()
    return replace(settings, current_cutoff=None), (
        f"current_cutoff ({quoted(stored.current_cutoff)}) is on the scale of "
        f"{quoted(stored.score[0])}, so it is not used for {quoted(settings.score[0])}. To compare "
        "with today's policy, give current_cutoff on that score's scale.",
    )


def existing_file(path: Path, context: str = "", *, examples: bool = False) -> Path:
    try:
        # A folder may hold the parts of one Parquet table, which its reader checks.
        if path.is_file() or path.is_dir():
            return path
        beside = [entry.name for entry in path.parent.glob("*") if entry.is_file()]
    except OSError as error:
        raise InputError(f"{context}{quoted(path)} cannot be read: {error.strerror}.") from None
    hint = suggestion(path.name, [*beside, *(EXAMPLES if examples else ())])
    hint = hint if hint.startswith("Did you mean") else "Check its name and folder."
    raise InputError(f"{context}There is no file {quoted(path)}. {hint}")


def _read_yaml(path: Path, overrides: dict[str, Any]) -> dict[str, Any]:
    """The settings in a YAML file, as text.

    Only the document's outline is composed. No tag is ever constructed, and no value is retyped,
    so ``bad: no`` stays a label and ``score: 010`` a column name.
    """
    if path.stat().st_size > limits.YAML_BYTES:
        raise InputError("it is past the limit of 1 MB, far more than settings need.")
    raw = path.read_bytes()
    try:
        text = raw.decode(find_encoding(lambda: io.BytesIO(raw), None, (), Notes()))
        text = text.lstrip("\ufeff").rstrip("\x1a").replace("\xa0", " ").replace("\t", "  ")
        root = yaml.compose(text, yaml.SafeLoader)
    except (yaml.YAMLError, UnicodeError, RecursionError) as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None)
        where = f" near line {mark.line + 1} ({problem})" if mark else ""
        raise InputError(
            f"it is not valid YAML{where}. Write one 'setting: value' on a line, and put single "
            "quotes around a value that holds a colon, a bracket or a backslash."
        ) from None
    if not isinstance(root, yaml.MappingNode):
        raise InputError("it must hold one 'setting: value' on a line, such as 'score: fico'.")
    settings: dict[str, Any] = {}
    for name_node, value in root.value:
        name = setting_name(scalar_text(name_node) or "")
        if name in settings:
            raise InputError(f"{name} is set twice (line {name_node.start_mark.line + 1}).")
        many = isinstance(value, yaml.SequenceNode) and value.tag.endswith(":seq")
        settings[name] = (
            [scalar_text(item) or "" for item in value.value] if many else scalar_text(value)
        )
        if settings[name] in (UNFILLED, [UNFILLED]):
            if overrides.get(name) is None:
                line = value.start_mark.line + 1
                raise InputError(f"{name} is still to be filled in (line {line}).")
            settings[name] = None
    return settings


def scalar_text(node: yaml.Node) -> str | None:
    line = node.start_mark.line + 1
    if not isinstance(node, yaml.ScalarNode) or "python" in node.tag or node.tag.startswith("!"):
        raise InputError(f"line {line} must hold a plain value or a list of them.")
    if node.tag.endswith(":null"):
        return None
    text = str(node.value)
    # Word processors curl the quotation marks that YAML would have removed.
    return text[1:-1] if node.style is None and text[:1] + text[-1:] in ("“”", "‘’") else text
