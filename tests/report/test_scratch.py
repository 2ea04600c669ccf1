import os
import signal
import subprocess
import sys
import time

import pytest

# A command that has unpacked its loans, and is still reading them.
COMMAND = """import pathlib, sys, tempfile, time
from scoreworth import cli
from scoreworth.commands import cutoff

def reading(options):
    pathlib.Path(tempfile.mkdtemp(), "loans.csv").write_text("612,bad")
    print(flush=True)
    time.sleep(600)

cutoff._cutoff = reading
sys.exit(cli.main(["cutoff", "loans.csv.gz"]))"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows lacks these signals")
@pytest.mark.parametrize("name", ["SIGKILL", "SIGTERM"])
def test_a_killed_command_leaves_nothing_in_the_temporary_folder(name, tmp_path):
    with subprocess.Popen(
        [sys.executable, "-c", COMMAND],
        env=os.environ | {"TMPDIR": str(tmp_path)},
        stdout=subprocess.PIPE,
        start_new_session=True,
    ) as command:
        command.stdout.readline()
        unpacked = list(tmp_path.rglob("loans.csv"))
        os.killpg(command.pid, getattr(signal, name))
    assert unpacked
    for _ in range(1200):
        if not any(tmp_path.iterdir()):
            break
        time.sleep(0.05)
    assert not any(tmp_path.iterdir())
