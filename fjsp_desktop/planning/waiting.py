"""Waits for slow work without freezing the window."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from core.i18n import _
from fjsp_desktop.background import Task

T = TypeVar("T")
PATIENCE_MILLISECONDS = 400


def wait_for(parent: QWidget, text: str, work: Callable[[], T]) -> T | None:
    """Returns or raises what `work` does, on another thread. None if the planner cancels the wait."""
    task, loop = Task(lambda task: work()), QEventLoop()
    dialog = QProgressDialog(text, _("Cancel"), 0, 0, parent)
    dialog.reset()  # or it would show itself
    timer = QTimer(dialog, singleShot=True, interval=PATIENCE_MILLISECONDS)
    results: list[T] = []
    errors: list[Exception] = []
    task.succeeded.connect(results.append)
    task.failed.connect(errors.append)
    for signal in (task.succeeded, task.failed):
        signal.connect(loop.quit)
        signal.connect(dialog.accept)
    timer.timeout.connect(loop.quit)
    task.start()
    timer.start()
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if not results and not errors:
        dialog.exec()
    task.cancel()
    dialog.deleteLater()
    if errors:
        raise errors[0]
    return results[0] if results else None
