"""Slow work that the user has to wait for, such as reading a file, with the window still drawn."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QDialog, QProgressBar, QPushButton, QVBoxLayout, QWidget

from core.i18n import _
from core.model.cancellation import Cancelled
from fjsp_desktop.common.background import Task
from fjsp_desktop.common.messages import label

Value = TypeVar("Value")
ShowProgress = Callable[[float], object]
"""Takes the share of the work that is done."""
UNNOTICED_MS = 400
BAR_STEPS = 1000


def wait_for(parent: QWidget | None, text: str, work: Callable[[], Value]) -> Value:
    """Returns what `work` returns on another thread, or raises what it raises. Input waits meanwhile."""
    notice = _Notice(parent, text, Task(lambda task: work()))
    timer = QTimer(notice, singleShot=True)
    timer.timeout.connect(notice.show)
    timer.start(UNNOTICED_MS)
    notice.loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    timer.stop()
    return notice.take_outcome()


def wait_or_cancel(parent: QWidget | None, text: str, work: Callable[[ShowProgress], Value]) -> Value:
    """Like `wait_for`, but shows the work's progress and a Cancel button, which raises `Cancelled`."""
    notice = _Notice(parent, text, Task(lambda task: work(task.progress.emit)))
    cancel = QPushButton(_("Cancel"))
    cancel.clicked.connect(notice.reject)
    notice.column.addWidget(cancel, alignment=Qt.AlignmentFlag.AlignRight)
    QTimer.singleShot(UNNOTICED_MS, notice, notice.loop.quit)
    notice.loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if not notice.has_ended:
        notice.exec()
    return notice.take_outcome()


class _Notice(QDialog):
    """Starts the task, and keeps its outcome."""

    def __init__(self, parent: QWidget | None, text: str, task: Task) -> None:
        super().__init__(parent, Qt.WindowType.Dialog | Qt.WindowType.FramelessWindowHint)
        self.loop = QEventLoop(self)
        self.has_ended = False
        self._task = task
        self._value: Any = None
        self._error: Exception | None = None
        self._bar = slim_bar(busy=True)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(24, 18, 24, 18)
        self.column.addWidget(label(text))
        self.column.addWidget(self._bar)
        task.progress.connect(self._show_progress)
        task.succeeded.connect(self._succeed)
        task.failed.connect(self._fail)
        task.start()

    def take_outcome(self) -> Any:
        """Closes the notice, and returns or raises what the task did. One that has not ended is cancelled."""
        self.close()
        self.deleteLater()
        if not self.has_ended:
            self._task.cancel()
            raise Cancelled
        if self._error:
            raise self._error
        return self._value

    def _show_progress(self, share: float) -> None:
        self._bar.setMaximum(BAR_STEPS)
        self._bar.setValue(round(share * BAR_STEPS))

    def _succeed(self, value: object) -> None:
        self._value = value
        self.has_ended = True
        self.loop.quit()
        self.accept()

    def _fail(self, error: Exception) -> None:
        self._error = error
        self._succeed(None)


def slim_bar(*, busy: bool = False) -> QProgressBar:
    """Returns a thin progress bar. It counts to `BAR_STEPS`, unless it only shows that work is going on."""
    bar = QProgressBar(textVisible=False, maximum=0 if busy else BAR_STEPS)
    bar.setObjectName("slim")
    return bar
