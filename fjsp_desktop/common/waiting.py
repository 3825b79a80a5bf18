"""Slow work that the user has to wait for, such as reading a file, with the window still drawn."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QDialog, QProgressBar, QVBoxLayout, QWidget

from fjsp_desktop.common.background import Task
from fjsp_desktop.common.messages import label

Value = TypeVar("Value")
UNNOTICED_MS = 400


def wait_for(parent: QWidget, text: str, work: Callable[[], Value]) -> Value:
    """Returns what `work` returns on another thread, or raises what it raises. Input waits meanwhile."""
    notice = _Notice(parent, text)
    task = Task(lambda task: work())
    task.succeeded.connect(notice.succeed)
    task.failed.connect(notice.fail)
    task.start()
    notice.loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    notice.close()
    notice.deleteLater()
    if notice.error:
        raise notice.error
    return notice.value


class _Notice(QDialog):
    def __init__(self, parent: QWidget, text: str) -> None:
        super().__init__(parent, Qt.WindowType.Dialog | Qt.WindowType.FramelessWindowHint)
        self.value: Any = None
        self.error: Exception | None = None
        self.loop = QEventLoop(self)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(24, 18, 24, 18)
        layout.addWidget(label(text))
        layout.addWidget(slim_bar(busy=True))
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.show)
        self._timer.start(UNNOTICED_MS)

    def succeed(self, value: object) -> None:
        self.value = value
        self._timer.stop()
        self.loop.quit()

    def fail(self, error: Exception) -> None:
        self.error = error
        self.succeed(None)


def slim_bar(*, busy: bool = False) -> QProgressBar:
    """It counts to 1000, unless it only shows that something is going on."""
    bar = QProgressBar(textVisible=False, maximum=0 if busy else 1000)
    bar.setObjectName("slim")
    return bar
