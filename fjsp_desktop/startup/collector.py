"""Collects garbage on the window's thread only: a widget freed on another crashes the process."""

import gc
from time import thread_time

from PySide6.QtCore import QObject, QTimer

from fjsp_desktop.common.background import Task

INTERVAL_MS = 50
YOUNG_OBJECTS = 2000
YOUNG_ROUNDS = 15
"""After so many collections of new objects, one of all objects is due."""
IDLE_ROUNDS = 3
OVERDUE_ROUNDS = 2000
IDLE_SHARE = 0.25


class Collector(QObject):
    """Walking a large shop's objects takes several frames' time, so that waits for a pause."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        self._worked = thread_time()
        timer = QTimer(self, interval=INTERVAL_MS)
        timer.timeout.connect(self.collect)
        timer.start()

    def collect(self) -> None:
        young, rounds, _full = gc.get_count()
        idle = thread_time() - self._worked < IDLE_SHARE * INTERVAL_MS / 1000
        if rounds >= (OVERDUE_ROUNDS if Task.active else IDLE_ROUNDS if idle else YOUNG_ROUNDS):
            gc.collect()
        elif young > YOUNG_OBJECTS:
            gc.collect(0)
        self._worked = thread_time()
