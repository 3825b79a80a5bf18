"""Collects garbage on the window's thread only: a widget freed on another crashes the process."""

import gc

from PySide6.QtCore import QObject, QTimer

from fjsp_desktop.background import Task

INTERVAL_MS = 100
YOUNG_OBJECTS = 2000
YOUNG_ROUNDS = 5
MIDDLE_ROUNDS = 3


class Collector(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        timer = QTimer(self, interval=INTERVAL_MS)
        timer.timeout.connect(self.collect)
        timer.start()

    def collect(self) -> None:
        young, middle, old = gc.get_count()
        if old >= MIDDLE_ROUNDS and not Task.active:
            # This one walks every object, so it waits until nothing is being solved or loaded.
            gc.collect(2)
        elif young > YOUNG_OBJECTS:
            gc.collect(1 if middle >= YOUNG_ROUNDS else 0)
