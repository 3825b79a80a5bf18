"""Says what to do when Qt cannot open a window, where Qt itself would abort."""

import ctypes
import os
import shutil
import subprocess
import sys

from PySide6.QtCore import QMessageLogContext, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from core import i18n
from core.i18n import _
from fjsp_desktop.common.language import system_language
from fjsp_desktop.common.resources import catalogue


def open_application() -> QApplication:
    """Starts Qt. Ends the process, with advice and status 1, if there is no way to show a window."""
    said: list[str] = []

    def listen(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
        said.append(message)
        if kind == QtMsgType.QtFatalMsg:
            i18n.install(catalogue(system_language()))
            _tell(advice(said[0]))
            # Qt aborts as soon as this handler returns.
            os._exit(1)

    previous = qInstallMessageHandler(listen)
    application = QApplication(sys.argv[:1])
    qInstallMessageHandler(previous)
    return application


def advice(qt_reason: str) -> str:
    """Returns what the user can do about Qt's failure to open a window."""
    if sys.platform == "linux" and not _has_display():
        return _(
            "FJSP Desktop needs a display, and this session has none. Start it from a desktop, or connect "
            "with ssh -X. To plan without a window, run: fjsp solve FILE --gantt chart.png"
        )
    if sys.platform == "linux" and not _has_library("libxcb-cursor.so.0"):
        return _(
            "FJSP Desktop needs the system library libxcb-cursor0. On Debian or Ubuntu run: sudo apt install "
            "libxcb-cursor0. On Fedora run: sudo dnf install xcb-util-cursor. Then start it again."
        )
    message = _(
        "FJSP Desktop cannot open its window. Check that the display is running. Qt reports: {reason}"
    )
    return message.format(reason=qt_reason)


def _has_display() -> bool:
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def _has_library(name: str) -> bool:
    try:
        ctypes.CDLL(name)
    except OSError:
        return False
    return True


def _tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
    # Someone who clicked an icon has no terminal to read.
    if _has_display() and not sys.stderr.isatty() and shutil.which("notify-send"):
        subprocess.run(["notify-send", "FJSP Desktop", text], check=False)
