import os
import sys

import pytest

from scoreworth import InputError
from scoreworth.report.folder import replacing


def fill(target, text):
    with replacing(target, print) as folder:
        (folder / text).write_text(text)


def names(folder):
    return sorted(path.name for path in folder.iterdir() if not path.name.startswith(".scoreworth"))


def test_a_report_is_replaced_whole(tmp_path):
    fill(tmp_path / "report", "old")
    fill(tmp_path / "report", "new")
    assert names(tmp_path / "report") == ["new"] and names(tmp_path) == ["report"]


@pytest.mark.parametrize("stop", [RuntimeError, KeyboardInterrupt])
def test_a_failure_leaves_the_previous_report(stop, tmp_path):
    fill(tmp_path / "report", "old")
    with pytest.raises(stop), replacing(tmp_path / "report", print) as folder:
        (folder / "half").touch()
        raise stop
    assert names(tmp_path / "report") == ["old"] and names(tmp_path) == ["report"]


def test_an_empty_folder_may_be_used(tmp_path):
    fill(tmp_path, "new")
    assert names(tmp_path) == ["new"]


def test_what_the_user_made_is_never_overwritten(tmp_path):
    fill(tmp_path / "report", "old")
    (tmp_path / "report" / "minutes.txt").touch()
    with pytest.raises(InputError, match=r"did not make: 'minutes\.txt'"):
        fill(tmp_path / "report", "new")
    for target in (tmp_path, tmp_path / "report" / "minutes.txt"):
        with pytest.raises(InputError, match="left alone"):
            fill(target, "new")
    assert names(tmp_path / "report") == ["minutes.txt", "old"]


def test_each_round_of_edits_is_kept_apart(tmp_path, capsys):
    for edit in ("first", "second"):
        fill(tmp_path / "report", "results.xlsx")
        (tmp_path / "report" / "results.xlsx").write_text(edit)
    fill(tmp_path / "report", "results.xlsx")
    kept = [(tmp_path / f"report-edited-{n}" / "results.xlsx").read_text() for n in (1, 2)]
    assert kept == ["first", "second"]
    assert f"'results.xlsx' are kept in {tmp_path / 'report-edited-2'}" in capsys.readouterr().out


def test_a_file_that_was_only_touched_or_deleted_is_no_edit(tmp_path):
    fill(tmp_path / "report", "old")
    os.utime(tmp_path / "report" / "old", (2e9, 2e9))
    fill(tmp_path / "report", "new")
    (tmp_path / "report" / "new").unlink()
    fill(tmp_path / "report", "newer")
    assert names(tmp_path) == ["report"]


def test_edits_to_a_report_of_the_first_release_are_kept(tmp_path):
    (tmp_path / "report").mkdir()
    for name, saved in (("index.html", 100), (".scoreworth", 200), ("results.xlsx", 300)):
        (tmp_path / "report" / name).write_text("index.html\nresults.xlsx")
        os.utime(tmp_path / "report" / name, (saved, saved))
    fill(tmp_path / "report", "new")
    assert names(tmp_path / "report-edited-1") == ["results.xlsx"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not show its rights as a mode")
def test_a_report_is_not_staged_in_a_private_folder(tmp_path):
    """Windows would hand that folder's rights down to the report."""
    (tmp_path / "plain").mkdir()
    with replacing(tmp_path / "report", print) as folder:
        assert folder.parent.stat().st_mode == (tmp_path / "plain").stat().st_mode
