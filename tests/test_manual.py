"""The manual's page for modellers prints what it shows."""

import doctest

from scoreworth.locations import BOOK


def test_the_notebook_page_runs():
    page = BOOK / "manual" / "notebook.md"
    found = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert found.attempted and not found.failed
