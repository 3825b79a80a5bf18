"""What the window's benchmarks share: the real application, with settings of its own."""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, QTimer

from fjsp_desktop import app

# Removed when the process ends.
_FOLDER = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
SCRATCH = Path(_FOLDER.name)


def start() -> app.Shell:
    """Starts the application. Where there is no display, set QT_QPA_PLATFORM=offscreen or use xvfb-run."""
    os.environ["FJSP_STATE_DIR"] = str(SCRATCH)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(SCRATCH))
    hook = sys.excepthook
    shell = app.start(None)[1]
    sys.excepthook = hook
    return shell


def run_until(done: Callable[[], object]) -> None:
    """Runs Qt's event loop until `done` returns something true."""
    loop = QEventLoop()
    timer = QTimer(interval=5)
    timer.timeout.connect(lambda: loop.quit() if done() else None)
    timer.start()
    loop.exec()
    timer.stop()


def run_for(seconds: float) -> None:
    """Runs Qt's event loop for so many seconds."""
    end = time.perf_counter() + seconds
    run_until(lambda: time.perf_counter() >= end)
