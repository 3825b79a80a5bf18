"""Work done off the window's thread."""

import ctypes
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from threading import Event
from typing import Any, ClassVar

from PySide6.QtCore import QDeadlineTimer, QThread, Signal

from core.model.cancellation import Cancelled, cancellable

# The default on macOS, 512 kB, is too little for the compiler.
STACK_BYTES = 16 * 1024 * 1024
NICENESS = 4
PR_SET_TIMERSLACK = 29
SLACK_NANOSECONDS = 8_000_000


def lower_priority() -> None:
    """Lowers the priority of this thread and of those it starts. Call it from work that fills every core.

    Windows and macOS favour the window's thread by themselves.
    """
    if sys.platform == "linux":
        os.nice(NICENESS)  # On Linux this holds for the calling thread alone.


def _let_the_window_go_first() -> None:
    """Makes this thread yield to the window's. Otherwise its Python would double or treble a frame's time."""
    if sys.platform == "linux":
        lower_priority()
        # A thread claims the GIL when a timed wait runs out, so let this one's waits run late.
        ctypes.CDLL(None).prctl(PR_SET_TIMERSLACK, ctypes.c_ulong(SLACK_NANOSECONDS))
        # Otherwise it takes the window's core whenever a call into Qt lets go of the GIL for a moment.
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))


class Task(QThread):
    """Runs `work(task)` once. The work may emit `task.progress` and should poll `task.should_stop`.

    Connect the signals to methods of a QObject, then call `start()`. A task keeps itself alive until it
    has ended, so its owner may be closed at any time; `cancel()` it then.
    """

    progress = Signal(object)
    succeeded = Signal(object)
    failed = Signal(object)
    """Carries the exception. Raise it again if it is not one that was expected."""
    abandoned = Signal()
    """Comes instead of the other two, once a task that was cancelled has ended."""

    active: ClassVar[set["Task"]] = set()

    def __init__(self, work: Callable[["Task"], Any]) -> None:
        super().__init__()
        self.cancelled = False
        self._work: Callable[[Task], Any] | None = work
        self._stop = Event()
        self._result: Any = None
        self._error: Exception | None = None
        self.setStackSize(STACK_BYTES)
        self.finished.connect(self._deliver)

    def start(self, priority: QThread.Priority = QThread.Priority.InheritPriority) -> None:
        """Starts the thread, and keeps the task alive until it has ended."""
        Task.active.add(self)
        super().start(priority)

    def stop(self) -> None:
        """Asks the work to end early. Its result is still delivered."""
        self._stop.set()

    def cancel(self) -> None:
        """Ends the work at its next `raise_if_cancelled`, and delivers nothing."""
        self.cancelled = True
        self.stop()

    def should_stop(self) -> bool:
        """Whether the task was stopped or cancelled."""
        return self._stop.is_set()

    def run(self) -> None:
        assert self._work is not None
        _let_the_window_go_first()
        try:
            with suppress(Cancelled), cancellable(lambda: self.cancelled):
                self._result = self._work(self)
        except Exception as error:
            self._error = error

    @classmethod
    def cancel_all(cls, milliseconds: int) -> bool:
        """Cancels every task, and returns whether all ended in so many milliseconds."""
        deadline = QDeadlineTimer(milliseconds)
        tasks = list(cls.active)
        for task in tasks:
            task.cancel()
        return all(task.wait(deadline) for task in tasks)

    def _deliver(self) -> None:
        self.wait()
        result = self._result
        error = self._error
        self._work = self._result = self._error = None
        if self.cancelled:
            self.abandoned.emit()
        elif error is None:
            self.succeeded.emit(result)
        else:
            self.failed.emit(error)
        Task.active.discard(self)
