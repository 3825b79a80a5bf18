"""Collects garbage on the window's thread only: a widget freed on another crashes the process."""

import gc
from time import thread_time

from PySide6.QtCore import QObject, QTimer

from fjsp_desktop.common.background import Task

INTERVAL_MS = 50
YOUNG_OBJECTS = 2000
"""So many new objects are due for a collection of their own, which is quick."""
DUE_ROUNDS = 3
OVERDUE_ROUNDS = 2000
"""After so many collections of new objects, one of all objects is due; it waits for a rest until overdue."""
REST_INTERVALS = 60
IDLE_SHARE = 0.25
"""The window is at rest while no task runs, and its thread works less than this share of the time."""


class Collector(QObject):
    """Replaces Python's collector. Walking all of a plant's objects takes 0.1 s, so that waits for a rest."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        self._worked = thread_time()
        self._idle_intervals = 0
        timer = QTimer(self, interval=INTERVAL_MS)
        timer.timeout.connect(self.collect)
        timer.start()

    def collect(self) -> None:
        """Runs the collection that is due, if any."""
        young, rounds, _full = gc.get_count()
        is_idle = not Task.active and thread_time() - self._worked < IDLE_SHARE * INTERVAL_MS / 1000
        self._idle_intervals = self._idle_intervals + 1 if is_idle else 0
        is_at_rest = self._idle_intervals >= REST_INTERVALS
        if rounds >= (DUE_ROUNDS if is_at_rest else OVERDUE_ROUNDS):
            gc.collect()
        elif young > YOUNG_OBJECTS:
            gc.collect(0)
        self._worked = thread_time()
