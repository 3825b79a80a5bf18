"""Work of which only the newest request matters."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Signal

from core.model.project import Plan
from fjsp_desktop.common.background import Task

SMALL_PLAN = 400
"""So many operations are studied in less time than a frame or two, so at once."""


def is_small(plan: Plan) -> bool:
    """Tells whether work on this plan is quick enough for the window's thread."""
    return len(plan.schedule.operations) <= SMALL_PLAN


class LatestTask(QObject):
    """Runs one request at a time off the window's thread; a newer one replaces any that is waiting."""

    done = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._task: Task | None = None
        self._waiting: Callable[[], Any] | None = None

    @property
    def busy(self) -> bool:
        """Whether an answer is still to come."""
        return self._waiting is not None or (self._task is not None and not self._task.cancelled)

    def ask(self, work: Callable[[], Any], at_once: bool = False) -> None:
        """Does the work after the request that is running, whose answer is still delivered."""
        if at_once:
            self.cancel()
            self.done.emit(work())
        else:
            self._waiting = work
            self._start_next()

    def ask_instead(self, work: Callable[[], Any], at_once: bool = False) -> None:
        """Cancels the request that is running, and does the work once that has ended."""
        self.cancel()
        self.ask(work, at_once)

    def cancel(self) -> None:
        """Ends the request that is running, and forgets the one that is waiting."""
        if self._task:
            self._task.cancel()
        self._waiting = None

    def _start_next(self) -> None:
        work = self._waiting
        if self._task is None and work is not None:
            self._task = Task(lambda task: work())
            self._waiting = None
            self._task.succeeded.connect(self._succeed)
            self._task.failed.connect(self._fail)
            self._task.abandoned.connect(self._go_on)
            self._task.start()

    def _go_on(self) -> None:
        self._task = None
        self._start_next()

    def _succeed(self, result: object) -> None:
        self._go_on()
        self.done.emit(result)

    def _fail(self, error: Exception) -> None:
        self._go_on()
        raise error
