"""Validates the shop after each edit, off the window's thread."""

from PySide6.QtCore import QObject, QTimer, Signal

from core.model.instance import Instance
from core.model.problems import Problem
from core.model.validation import validate
from fjsp_desktop.common.background import Task
from fjsp_desktop.document.document import Document

DELAY_MS = 80


class Checker(QObject):
    """Keeps `problems` up to date with the document, and signals when they may differ."""

    checked = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.problems: list[Problem] = []
        self._busy = False
        self._document = document
        self._instance: Instance = document.instance
        # A moment later, so that it does not compete with redrawing the tables.
        timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        timer.timeout.connect(self._check)
        document.changed.connect(timer.start)

    def _check(self) -> None:
        instance = self._document.instance
        if self._busy or instance is self._instance:
            return
        self._busy = True
        self._instance = instance
        task = Task(lambda task: validate(instance))
        task.succeeded.connect(self._receive)
        task.failed.connect(self._fail)
        task.start()

    def _receive(self, problems: list[Problem]) -> None:
        self._busy = False
        if self._instance is not self._document.instance:
            self._check()
        elif problems or self.problems:
            self.problems = problems
            self.checked.emit()

    def _fail(self, error: Exception) -> None:
        self._busy = False
        raise error
