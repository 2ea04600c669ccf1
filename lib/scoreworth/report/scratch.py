"""A command's temporary files, which go when it does, even if it is killed."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

# Its input closes when the command ends, in whatever way.
_SWEEPER = "import shutil, sys; sys.stdin.read(); shutil.rmtree(sys.argv[1], ignore_errors=True)"


@contextmanager
def swept() -> Iterator[None]:
    """Gather what `tempfile` makes, such as unpacked loans, for another process to remove."""
    with (
        tempfile.TemporaryDirectory(prefix="scoreworth-", ignore_cleanup_errors=True) as folder,
        subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _SWEEPER, folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            # Out of reach of a signal to the command's whole group.
            start_new_session=True,
        ),
    ):
        usual, tempfile.tempdir = tempfile.tempdir, folder
        try:
            yield
        finally:
            tempfile.tempdir = usual
