"""Loads the solver, and compiles it on the first start, while the window is already in use."""

from importlib import import_module

from PySide6.QtCore import QObject, Signal

from fjsp_desktop.common.background import Task


class Engine(QObject):
    """Loads the solver in the background. That takes seconds, so the window's thread waits for `ready`."""

    state_changed = Signal()
    became_ready = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.ready = False
        self.loading = False
        self._task: Task | None = None

    def load(self) -> None:
        """Starts loading, unless that has been done."""
        if self.ready or self.loading:
            return
        self._task = task = Task(_warm_up)
        task.succeeded.connect(self._loaded)
        task.failed.connect(self._failed)
        task.start()
        self.loading = True
        self.state_changed.emit()

    def shut_down(self) -> None:
        """Cancels the loading."""
        if self._task:
            self._task.cancel()

    def _loaded(self) -> None:
        self.ready = True
        self.loading = False
        self.state_changed.emit()
        self.became_ready.emit()

    def _failed(self, error: Exception) -> None:
        # Runs that wait for it go ahead, and so end with the error instead of waiting for ever.
        self._loaded()
        raise error


def import_solver() -> None:
    """Imports the solver. Every thread calls this first, so that one imports while the others wait."""
    import_module("core.solver.run")


def _warm_up(task: Task) -> None:
    import_solver()
    from core.solver.compiler.warm_up import warm_up

    warm_up(give_way=True)
