"""Collects garbage on the window's thread only: a widget freed on another crashes the process.

Walking objects takes time: for a plant, 30 ms for what one action leaves, and 100 ms for all. So the older
the objects, the longer the user must have rested before they are collected.
"""

import ctypes
import gc
import sys
from time import thread_time

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from fjsp_desktop.common.background import Task

INTERVAL_MS = 50
YOUNG_OBJECTS = 2000
YOUNG_OBJECTS_OF_A_TASK = 100_000
"""Most of what a task makes is gone when it ends, so collecting sooner would only slow it down."""
SHORT_REST = 6
LONG_REST = 200
"""Both count intervals in which no task ran, and the window's thread hardly worked."""
IDLE_SHARE = 0.25
OVERDUE = 2000
"""After so many collections of one generation, the next is collected without a rest."""


class Collector(QObject):
    """Replaces Python's own collector, which would run on any thread and at any moment."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        self._worked = thread_time()
        self._rest = 0
        timer = QTimer(self, interval=INTERVAL_MS)
        timer.timeout.connect(self.collect)
        timer.start()

    def collect(self) -> None:
        """Runs the collection that is due, if any."""
        young_objects, young_rounds, middle_rounds = gc.get_count()
        is_idle = not Task.active and thread_time() - self._worked < IDLE_SHARE * INTERVAL_MS / 1000
        self._rest = self._rest + 1 if is_idle else 0
        # A dialog holds whole plans, in cycles. Were it collected while open, it would count as old.
        has_paused = self._rest >= SHORT_REST and QApplication.activeModalWidget() is None
        if middle_rounds >= OVERDUE or (middle_rounds and self._rest >= LONG_REST):
            gc.collect()
        elif young_rounds >= OVERDUE or (young_rounds and has_paused):
            gc.collect(1)
            _give_memory_back()
        elif young_objects > (YOUNG_OBJECTS_OF_A_TASK if Task.active else YOUNG_OBJECTS):
            gc.collect(0)
        self._worked = thread_time()


def _give_memory_back() -> None:
    """The C library of most Linux systems keeps what each thread has freed, until it is asked."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
