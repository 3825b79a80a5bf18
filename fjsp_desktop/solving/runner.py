"""Starts and stops a solve, and puts its plan in the document."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from core.i18n import _
from core.model.problems import ProblemError
from core.model.project import Plan
from core.model.settings import Settings
from core.project import searching
from core.project.outcome import rebased
from core.project.searching import Searched
from core.solver.outcome import Progress
from fjsp_desktop.common.background import Task
from fjsp_desktop.document.document import Document, UndoStep
from fjsp_desktop.solving.engine import Engine
from fjsp_desktop.solving.worker import Compiling, Request, SearchCommand, run


class Runner(QObject):
    """Runs one search at a time on a worker thread, and signals its progress."""

    started = Signal()
    running_changed = Signal(bool)
    stop_asked = Signal()
    compiling_began = Signal()
    generation = Signal(object)
    """Each generation's `Progress`. They come fast: note them, and repaint on a timer."""
    live_plan = Signal(object)
    """The best `Plan` so far, a few times a second at most."""
    bound_changed = Signal(float)
    finished = Signal(object)
    """The `Result`, once its plan is in the document."""
    concluded = Signal(object)
    """Right after that, the whole `Searched`, with its news."""
    refused = Signal(object)
    """The `ProblemError` that left the run with no plan."""

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.engine = Engine(self)
        self.request: Request | None = None
        self.stopping = False
        """True from Stop until the best plan has been checked and is in the document."""
        self.compiling = False
        """True while the run waits for the solver, and so has no plan yet."""
        self._document = document
        self._step: UndoStep | None = None
        self._task: Task | None = None
        self._bound: float | None = None
        document.replaced.connect(self.cancel)
        document.undo_stack.indexChanged.connect(self._cancel_if_undone)

    @property
    def running(self) -> bool:
        """Whether a search is under way."""
        return self.request is not None

    def solve(self) -> None:
        """Searches for a new plan."""
        self.start(_("Solve"), searching.solve)

    def improve(self) -> None:
        """Searches on from the current plan."""
        self.start(_("Improve"), searching.improve)

    def recalibrate(self) -> None:
        """Finds a new rate table for the improved GA, and solves with it."""
        settings = replace(self._document.project.settings, algorithm="iga")
        self.start(_("Recalibrate"), searching.recalibrate, settings=settings)

    def start(
        self,
        text: str,
        command: SearchCommand,
        step: UndoStep | None = None,
        settings: Settings | None = None,
    ) -> None:
        """Starts a search.

        Its plan becomes an undo step named `text`, or part of the `step` that led to it.
        """
        if self.running:
            return
        project = self._document.project
        self.request = Request(text, command, project, settings or project.settings)
        self._step = step
        self._bound = None
        self.compiling = not self.engine.ready
        self.started.emit()
        self.running_changed.emit(True)
        self._launch()

    def stop(self) -> None:
        """Ends the search, and keeps the best plan so far."""
        if self._task and not self.compiling:
            self._task.stop()
            self.stopping = True
            self.stop_asked.emit()
        else:
            self.cancel()

    def cancel(self) -> None:
        """Ends the search, and keeps nothing."""
        if self._task:
            self._task.cancel()
        self._end()

    def _cancel_if_undone(self) -> None:
        if self._step and not self._document.is_in_effect(self._step):
            self.cancel()

    def _launch(self) -> None:
        if self.request is None:
            return
        self._task = Task(partial(run, self.request))
        self._task.progress.connect(self._report)
        self._task.succeeded.connect(self._succeed)
        self._task.failed.connect(self._fail)
        self._task.start()
        self.engine.load()

    def _report(self, news: Progress | Plan | Compiling) -> None:
        if self._task is None or self.sender() is not self._task:
            return
        self.compiling = isinstance(news, Compiling)
        if isinstance(news, Compiling):
            self.compiling_began.emit()
        elif isinstance(news, Plan):
            # Laying it out now would only hold up the final plan.
            if not self.stopping:
                self.live_plan.emit(news)
        else:
            self._note_bound(news.bound)
            self.generation.emit(news)

    def _note_bound(self, bound: float) -> None:
        if bound != self._bound:
            self._bound = bound
            self.bound_changed.emit(bound)

    def _succeed(self, searched: Searched) -> None:
        request = self.request
        assert request is not None
        self._note_bound(searched.result.bound)
        # Edits made during the run are kept, and leave the new plan out of date.
        with_plan = partial(rebased, request.project, searched.project)
        if self._step:
            self._document.extend(self._step, with_plan)
        else:
            self._document.apply(request.text, with_plan(self._document.project))
        self._end()
        self.finished.emit(searched.result)
        self.concluded.emit(searched)

    def _fail(self, error: Exception) -> None:
        self._end()
        if not isinstance(error, ProblemError):
            raise error
        self.refused.emit(error)

    def _end(self) -> None:
        if self.running:
            self.request = None
            self._task = None
            self._step = None
            self.stopping = False
            self.compiling = False
            self.running_changed.emit(False)
