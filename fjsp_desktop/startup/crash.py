"""The log, and what happens on an error that nobody expected."""

import faulthandler
import logging
import os
import sys
import traceback
from contextlib import suppress
from io import TextIOWrapper
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication

from core.i18n import _
from fjsp_desktop.common import messages
from fjsp_desktop.common.state_folder import make_state_folder, save_recovery_copy, tidy_recovery_copies
from fjsp_desktop.document.document import Document

LOG_BYTES = 1_000_000
log = logging.getLogger("fjsp_desktop")


class _PrivateLog(RotatingFileHandler):
    """A log for the user's eyes only, since an error's text may name orders and customers."""

    _crash_descriptor: int | None = None

    def _open(self) -> TextIOWrapper:
        stream = super()._open()
        with suppress(OSError):
            os.chmod(self.baseFilename, 0o600)
        # On Windows `faulthandler` also reports what the system goes on to handle, as in its file dialog.
        if sys.platform != "win32":
            self._send_crashes_to(stream)
        return stream

    def _send_crashes_to(self, stream: TextIOWrapper) -> None:
        """Uses its own descriptor, as the stream's is closed at a rollover and may go to another file."""
        earlier = self._crash_descriptor
        self._crash_descriptor = os.dup(stream.fileno())
        faulthandler.enable(self._crash_descriptor)
        if earlier is not None:
            os.close(earlier)

    def rotate(self, source: str, dest: str) -> None:
        # Windows cannot rename the log while a second window has it open. It then grows on.
        with suppress(PermissionError):
            super().rotate(source, dest)


def start_log() -> Path | None:
    """Starts the log, and returns its path, or None if there is nowhere to write it."""
    for name in ("stdout", "stderr"):
        # A windowed build on Windows has neither.
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
    try:
        path = make_state_folder() / "fjsp-desktop.log"
        handler = _PrivateLog(path, maxBytes=LOG_BYTES, backupCount=1, encoding="utf-8")
    except OSError:
        return None
    logging.basicConfig(handlers=[handler], format="%(asctime)s %(levelname)s %(message)s")
    logging.captureWarnings(True)
    return path


class CrashReporter(QObject):
    """Logs an unexpected error, saves a recovery copy, and tells the user.

    Set `report` as `sys.excepthook`, and `document` to the one that is open.
    """

    _caught = Signal(str)

    def __init__(self, log_path: Path | None) -> None:
        super().__init__()
        self.document: Document | None = None
        self._log_path = log_path
        self._last_report = ""
        self._showing = False
        tidy_recovery_copies()
        # Queued: the error may come from another thread, or from the middle of painting.
        self._caught.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        """Takes an uncaught error from any thread. One that repeats the last is passed over."""
        text = "".join(traceback.format_exception(kind, error, trace))
        if text != self._last_report:
            self._last_report = text
            log.error("Unexpected error\n%s", text)
            self._caught.emit(f"{kind.__name__}: {error}")

    def _tell(self, summary: str) -> None:
        if self._showing:
            return
        lines = [self._save_copy()]
        if self._log_path:
            lines.append(_("The details are in the log: {path}").format(path=self._log_path))
        self._showing = True
        text = _("Something unexpected went wrong. Save your work, then restart the program.")
        messages.warn(QApplication.activeWindow(), text, [*filter(None, lines), "", summary])
        self._showing = False

    def _save_copy(self) -> str:
        if self.document is None:
            return ""
        try:
            path = save_recovery_copy(self.document.project)
        except Exception:
            log.exception("No recovery copy")
            return _("A recovery copy could not be saved.")
        return _("A recovery copy is saved as {path}").format(path=path)
