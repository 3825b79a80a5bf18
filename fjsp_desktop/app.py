"""Starts the window."""

import argparse
import gc
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from core.i18n import _
from fjsp_desktop.common import language
from fjsp_desktop.common.background import Task
from fjsp_desktop.common.icons import icon
from fjsp_desktop.common.theme import Theme
from fjsp_desktop.startup.collector import Collector
from fjsp_desktop.startup.crash import CrashReporter, start_log
from fjsp_desktop.startup.display import open_application
from fjsp_desktop.window.main_window import MainWindow

# How long the window's thread waits for the GIL while another runs Python. The default is 5 ms.
SWITCH_SECONDS = 0.0002
# Windows waits whole milliseconds, so anything shorter would not wait at all, but spin.
WINDOWS_SWITCH_SECONDS = 0.001
EXIT_WAIT_MS = 2000


class Shell(QObject):
    """Holds what outlives a window, since a change of language replaces that."""

    def __init__(self, application: QApplication, log_path: Path | None) -> None:
        super().__init__()
        language.install()
        application.setWindowIcon(icon("app"))
        self.theme = Theme(application)
        self.reporter = CrashReporter(log_path)
        self.window = self._new_window()

    def change_language(self, code: str) -> None:
        """Replaces the window by one in that language, with the same document."""
        language.choose(code)
        old = self.window
        old.docks.remember()
        self.window = self._new_window()
        self.window.session.take_over(old.session)
        self.window.runner.engine.load()
        old.shut_down()
        old.hide()
        old.deleteLater()

    def _new_window(self) -> MainWindow:
        window = MainWindow(self.theme)
        window.language_chosen.connect(self.change_language)
        self.reporter.document = window.document
        window.show()
        return window


def switch_seconds() -> float:
    """Returns how long a thread may keep the GIL while another waits for it."""
    return WINDOWS_SWITCH_SECONDS if sys.platform == "win32" else SWITCH_SECONDS


def start(file: Path | None) -> tuple[QApplication, Shell]:
    """Shows the window. The file opens once the event loop runs."""
    log_path = start_log()
    QApplication.setOrganizationName("fjsp-desktop")
    QApplication.setApplicationName("fjsp-desktop")
    QApplication.setApplicationDisplayName("FJSP Desktop")
    QApplication.setDesktopFileName("fjsp-desktop")
    application = open_application()
    sys.setswitchinterval(switch_seconds())
    Collector(application)
    shell = Shell(application, log_path)
    # The solver's objects live for good, so no later collection need walk them.
    shell.window.runner.engine.became_ready.connect(gc.freeze)
    sys.excepthook = shell.reporter.report
    QTimer.singleShot(0, lambda: shell.window.begin(file))
    return application, shell


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs the window until it is closed, and returns the exit status."""
    parser = argparse.ArgumentParser(prog="fjsp-desktop", description=_("Open the scheduler's window."))
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help=_("a shop to open"))
    application, shell = start(parser.parse_args(arguments).file)
    signal.signal(signal.SIGINT, lambda *ignored: QTimer.singleShot(0, shell.window.close))
    status = application.exec()
    if not Task.cancel_all(EXIT_WAIT_MS):
        # Compiling cannot be interrupted, and Qt aborts if it is shut down under a running thread.
        QSettings().sync()
        os._exit(status)
    return status
