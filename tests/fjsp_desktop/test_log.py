"""The log across a rollover. Each case is a process of its own, since the log is set up once."""

import os
import subprocess
import sys

import pytest

from fjsp_desktop.common import resources

ROLL_OVER = """
import faulthandler, logging, os, sys
from fjsp_desktop.startup import crash

path = crash.start_log()
handler = logging.getLogger().handlers[0]
rotate = handler.rotate

def rotate_and_open_a_shop(source, dest):
    global shop
    rotate(source, dest)
    shop = open(path.with_name("shop.json"), "w")

handler.rotate = rotate_and_open_a_shop
crash.log.error("x" * 1000)
crash.log.error("y" * crash.LOG_BYTES)
"""


def run(script, folder):
    environment = os.environ | {"FJSP_STATE_DIR": str(folder)}
    subprocess.run([sys.executable, "-c", script], env=environment, cwd=resources.FOLDER.parent, check=False)
    return (folder / "fjsp-desktop.log").read_text()


@pytest.mark.skipif(sys.platform == "win32", reason="there crashes are left to the system's event log")
def test_a_crash_after_a_rollover_is_written_to_the_log_and_no_other_file(tmp_path):
    log = run(ROLL_OVER + "faulthandler._sigsegv()", tmp_path)
    assert "Fatal Python error" in log
    assert (tmp_path / "shop.json").read_text() == ""


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has such exceptions")
def test_an_exception_that_windows_handles_is_not_logged(tmp_path):
    script = """
import ctypes
from fjsp_desktop.startup import crash

crash.start_log()
try:
    ctypes.windll.kernel32.RaiseException(0x8001010D, 0, 0, None)
except OSError:
    crash.log.error("handled")
"""
    (line,) = run(script, tmp_path).splitlines()
    assert line.endswith("handled")


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows cannot rename an open file")
def test_a_second_window_does_not_silence_a_full_log(tmp_path):
    with (tmp_path / "fjsp-desktop.log").open("a"):
        assert "yyy" in run(ROLL_OVER, tmp_path)
