import chapters
import pytest


@pytest.fixture
def run_chapter():
    """Run a chapter's script on a portfolio, and return its computed prose and its record."""

    def run(name, described):
        shown = chapters.run(name, described)
        return shown.prose, shown.record

    return run
