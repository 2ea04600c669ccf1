"""Drafting a portfolio YAML for a data file. Every suggestion is tried before it is made."""

import textwrap
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from scoreworth.errors import InputError, listed, quoted
from scoreworth.portfolio.settings import FIELDS, PAYOFFS, RATES, Settings, check_complete, stored
from scoreworth.portfolio.terms import DEFAULTS
from scoreworth.reading import recognition
from scoreworth.reading.column import Column
from scoreworth.reading.economics import economics_of
from scoreworth.reading.files.formats import read_file
from scoreworth.reading.files.grid import RawTable, locate, matches
from scoreworth.reading.files.labels import labelled
from scoreworth.reading.history.grouping import Monthly
from scoreworth.reading.history.tables import header_of, loan_ids, read_history, recognised, split
from scoreworth.reading.load import blaming, read_rows
from scoreworth.reading.notes import Notes
from scoreworth.reading.sources import UNFILLED, resolve

_MOST_SCORES = 3


@dataclass
class _Draft:
    """Settings that work, those that the user must supply, and remarks on either."""

    table: RawTable
    values: dict[str, Any]
    unfilled: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    doubts: dict[str, str] = field(default_factory=dict)
    monthly: Monthly | None = None

    @cached_property
    def worded(self) -> dict[str, Column]:
        """The columns, with any value labels in place of their codes."""
        return labelled(self.table, Settings(), Notes()).columns

    @property
    def names(self) -> list[str]:
        return list(self.table.columns)

    def fault(self, **more: Any) -> InputError | None:
        """What would stop the portfolio from loading with these further settings."""
        try:
            settings = Settings().updated(self.values | more)
            check_complete(settings)
            places = locate(self.names, settings.columns())
            columns = {name: self.table.columns[self.names[i]] for name, i in places.items()}
            labels = {
                name: self.table.value_labels.get(self.names[i], {}) for name, i in places.items()
            }
            table = RawTable(columns, separator=self.table.separator)
            table.value_labels = {name: one for name, one in labels.items() if one}
            read_rows(labelled(table, settings, Notes()), settings, Notes(), None, self.monthly)
        except InputError as error:
            return error
        return None

    def offer(self, **more: Any) -> None:
        """Add settings if they work, or else say why they do not."""
        fault = None if self.unfilled else self.fault(**more)
        if fault is None:
            self.values |= more
        else:
            name, value = next(iter(more.items()))
            shown = value[-1] if isinstance(value, list) else value
            self.remarks.append(f"{quoted(shown)} is not used as {name}, because {fault}")


def draft(data: str, said: dict[str, Any]) -> str:
    """A commented YAML that keeps the settings in `said`, and works or marks what it lacks."""
    if Path(data).suffix.lower() in (".yml", ".yaml"):
        raise InputError("init writes a portfolio YAML. Give it the file of loans.")
    source, given = resolve(data, said), Settings().updated(said)
    economics_of(given, Notes())
    reading = Settings(sheet=given.sheet, encoding=given.encoding)
    try:
        table = read_file(source.path, reading, Notes())
        for name, why in table.unusable.items():
            table.columns.pop(name, None)
            if matches([name], given.columns()):
                raise InputError(why)
        locate(list(table.columns), given.columns())
    except InputError as error:
        raise InputError(f"{source.path.name}: {error}") from None
    path = str(source.path) if source.example else data
    one = _Draft(table, {"data": path} | stored(given))
    one.remarks += [f"Passed over, because {why}" for why in table.unusable.values()]
    if not _choose_history(one, source.files.get("history"), source.path.name):
        _choose_outcome(one)
    _choose_scores(one)
    _choose_details(one)
    return _text(one)


def _choose_history(one: _Draft, file: Path | None, name: str) -> bool:
    """Name a history's columns and read it. False if there is none, here or in `file`."""
    said, header, columns = Settings().updated(one.values), one.names, one.table.columns
    if file is not None:
        with blaming(file.name):
            header = list(header_of(file))
        shared = [n for n in one.names if matches(header, [n])]
        ids = recognition.candidates("id", shared) or (shared if len(shared) == 1 else [])
        found = ({"id": ids[0]} if ids else {}) | recognition.history_columns(header)
    else:
        found = recognised(header, said, lambda names: _named(columns, names))
        if not found and not said.history_month:
            return False
        one.remarks.append("The file has a row for each loan and month, so it is a history.")
    one.values = found | one.values
    for setting in ("id", "history_month", "history_arrears"):
        if setting not in one.values:
            one.unfilled[setting] = f"The history's columns are {listed(header, 60)}."
    if one.unfilled:
        return True
    said, notes = Settings().updated(one.values), Notes()
    table = RawTable(_named(columns, [*columns, *said.columns()]), separator=one.table.separator)
    try:
        with blaming(file.name if file else name):
            if file is None:
                one.table, one.monthly = split(table, said, notes)
            else:
                one.monthly = read_history(file, loan_ids(table, said), said, notes)
    except InputError as error:
        if not error._settings:
            raise
        one.unfilled[error._settings[0]] = str(error)
    one.remarks += notes.warnings
    return True


def _named(columns: dict[str, Column], names: list[str]) -> dict[str, Column]:
    every = list(columns.values())
    return {name: every[place] for name, place in locate(list(columns), names).items()}


def _choose_outcome(one: _Draft) -> None:
    if "good_count" in one.values or "bad_count" in one.values:
        return
    if "outcome" not in one.values:
        goods, bads = (recognition.candidates(n, one.names) for n in ("good_count", "bad_count"))
        if goods and bads:
            one.values |= {"good_count": goods[0], "bad_count": bads[0]}
            if "event" in bads[0].casefold():
                one.doubts["bad_count"] = "An event is taken to be a default."
            return
        found = recognition.outcome_columns(one.worded)
        if not found:
            few = (
                name for name in one.names if 1 < len(recognition.labels_of(one.worded[name])) <= 10
            )
            one.unfilled["outcome"] = f"Columns with few values: {listed(few, 20) or 'none'}."
            return
        one.values["outcome"] = found[0]
        if found[1:]:
            one.doubts["outcome"] = (
                f"The outcome could also be {listed(found[1:])}. Every figure depends on which."
            )
    place = locate(one.names, [one.values["outcome"]])[one.values["outcome"]]
    bad, good = recognition.bad_and_good(one.worded[one.names[place]])
    if bad and good and not {"bad", "good"} & set(one.values):
        one.values |= {"bad": bad, "good": good}


def _choose_scores(one: _Draft) -> None:
    found = [] if "score" in one.values else recognition.candidates("score", one.names)
    if any(name.casefold().startswith("sub") for name in found):
        found = [name for name in found if name.casefold() != "grade"]
    if "score" not in one.values and not found:
        one.unfilled["score"] = f"The columns are {listed(one.names, 60)}."
        return
    if found:
        works = (name for name in found if one.fault(score=[name]) is None)
        one.values["score"] = [next(works, found[0])]
    _set_aside_unscored(one)
    if not one.unfilled and (fault := one.fault()):
        if not fault._settings:
            raise fault
        one.unfilled = dict.fromkeys(fault._settings, "") | {fault._settings[0]: str(fault)}
    for name in found:
        if name not in one.values["score"] and len(one.values["score"]) < _MOST_SCORES:
            if one.unfilled:
                one.remarks.append(f"{quoted(name)} may be a score too.")
            else:
                one.offer(score=[*one.values["score"], name])


def _set_aside_unscored(one: _Draft) -> None:
    """Name the rows such as Special and Missing, which a table of bins has beside its bands."""
    (place,) = locate(one.names, one.values["score"][:1]).values()
    unscored = recognition.unscored_labels(one.worded[one.names[place]])
    if unscored and "missing_score" not in one.values and one.fault():
        one.values["missing_score"] = unscored


def _choose_details(one: _Draft) -> None:
    for setting, name in recognition.optional_columns(one.names).items():
        if setting in one.values or name in Settings().updated(one.values).columns():
            continue
        if "history_month" in one.values and setting in ("months", "event", "repaid"):
            continue  # The history gives these.
        if setting == "weight":
            # It would change every figure, and its name does not say which kind it is.
            one.remarks.append(f"If {quoted(name)} holds weights, set weight and weight_kind.")
        elif setting == "event" and (early := recognition.prepaid_labels(one.worded[name])):
            one.offer(event=name, prepaid=one.values.get("prepaid", early))
        else:
            one.offer(**{setting: name})


def _text(one: _Draft) -> str:
    lines = _comment("Save this as a .yml file in the folder where you ran scoreworth init.")
    if one.unfilled:
        lines += _comment(f"Then replace each {UNFILLED}.")
    lines.append("")
    for name, about in ((name, FIELDS[name]["about"]) for name in FIELDS):
        if name in one.unfilled:
            lines += [*_comment(one.unfilled[name]), f"{name}: {UNFILLED}  # {about}"]
        elif name in one.doubts:
            lines += _comment(f"CHECK: {one.doubts[name]}")
            lines.append(f"{name}: {_flow(one.values[name])}  # CHECK: {about}")
        elif name in one.values:
            lines.append(f"{name}: {_flow(one.values[name])}  # {about}")
    unset = [name for name in DEFAULTS if name not in one.values]
    unset = [n for n in unset if n not in RATES or not set(PAYOFFS) & set(one.values)]
    if unset:
        lines += ["", *_comment("These are assumed, and marked so, until you set your own.")]
        lines += [f"# {n}: {DEFAULTS[n]:.0%}  # {FIELDS[n]['about']}" for n in unset]
    if unset := [n for n in ("population", "current_cutoff", "min_volume") if n not in one.values]:
        lines += ["", *(f"# {name}:  # {FIELDS[name]['about']}" for name in unset)]
    for remark in one.remarks:
        lines += ["", *_comment(remark)]
    return "\n".join(lines) + "\n"


def _flow(value: Any) -> str:
    """A value as YAML on one line, quoted where its text needs it."""
    single = value[0] if isinstance(value, list) and len(value) == 1 else value
    text = yaml.safe_dump([single], default_flow_style=True, allow_unicode=True, width=10**9)
    if "\n" in text.strip():
        text = yaml.safe_dump([single], default_flow_style=True, default_style='"', width=10**9)
    return text.strip()[1:-1]


def _comment(text: str) -> list[str]:
    return [f"# {line}" for line in textwrap.wrap(text, 96, break_on_hyphens=False)]
