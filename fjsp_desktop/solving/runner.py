"""Starts and stops a solve, and puts its plan in the document."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from core.floor.edits import with_floor_of
from core.i18n import _
from core.model.instance import Instance
from core.model.problems import ProblemError
from core.model.project import Plan, Project
from core.model.schedule import Schedule
from core.planning.matching import realigned
from core.solver.outcome import Progress, Result
from fjsp_desktop.common.background import Task
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.engine import Engine
from fjsp_desktop.solving.worker import Request, run


class Runner(QObject):
    started = Signal()
    running_changed = Signal(bool)
    stop_asked = Signal()
    generation = Signal(object)
    """Each generation's `Progress`. They come fast: note them, and repaint on a timer."""
    live_plan = Signal(object)
    """The best `Plan` so far, a few times a second at most."""
    bound_changed = Signal(float)
    finished = Signal(object)
    """The `Result`, once its plan is in the document."""
    refused = Signal(object)
    """The `ProblemError` that left the run with no plan."""

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.engine = Engine(self)
        self.request: Request | None = None
        self.stopping = False
        """From Stop until the best plan has been checked and is in the document."""
        self._document = document
        self._instance_before = document.instance
        self._task: Task | None = None
        self._bound: float | None = None
        self.engine.became_ready.connect(self._launch)
        document.replaced.connect(self.cancel)

    @property
    def running(self) -> bool:
        return self.request is not None

    def solve(self) -> None:
        self.start(_("Solve"), self._document.instance, None)

    def improve(self) -> None:
        plan, instance = self._document.project.plan, self._document.instance
        self.start(_("Improve"), instance, realigned(plan, instance) if plan else None)

    def replan(self, project: Project, steadiness: float, last_plan: Plan | None) -> None:
        """From the project's plan, on its data. Without a `last_plan`, there is known to be news."""
        start_from = realigned(project.plan, project.instance) if project.plan else None
        settings = replace(project.settings, steadiness=steadiness)
        self._begin(
            Request(_("Replan"), project.instance, settings, start_from, project.rate_table, True, last_plan)
        )

    def recalibrate(self) -> None:
        project = self._document.project
        settings = replace(project.settings, algorithm="iga")
        self._begin(Request(_("Recalibrate"), project.instance, settings, None, None))

    def start(self, text: str, instance: Instance, start_from: Schedule | None) -> None:
        """On success, `instance` and its plan become the document's, as one undo step named `text`."""
        project = self._document.project
        self._begin(Request(text, instance, project.settings, start_from, project.rate_table))

    def stop(self) -> None:
        """End the run, keeping the best plan so far."""
        if self._task:
            self._task.stop()
            self.stopping = True
            self.stop_asked.emit()
        else:
            self._end()

    def cancel(self) -> None:
        """End the run, keeping nothing."""
        if self._task:
            self._task.cancel()
        self._end()

    def _begin(self, request: Request) -> None:
        if self.running:
            return
        self.request, self._instance_before, self._bound = request, self._document.instance, None
        self.started.emit()
        self.running_changed.emit(True)
        if self.engine.ready:
            self._launch()
        else:
            self.engine.load()

    def _launch(self) -> None:
        if self.request is None:
            return
        self._task = Task(partial(run, self.request))
        self._task.progress.connect(self._report)
        self._task.succeeded.connect(self._succeed)
        self._task.failed.connect(self._fail)
        self._task.start()

    def _report(self, news: Progress | Plan) -> None:
        if self._task is None or self.sender() is not self._task:
            return
        if isinstance(news, Plan):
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

    def _succeed(self, result: Result) -> None:
        request, project = self.request, self._document.project
        assert request is not None
        # Edits made during the run are kept, and leave the new plan out of date.
        edited = project.instance != with_floor_of(self._instance_before, project.instance)
        solved = with_floor_of(request.instance, project.instance)
        self._note_bound(result.bound)
        if request.is_replan:
            project = replace(
                project, settings=replace(project.settings, steadiness=request.settings.steadiness)
            )
        self._document.apply(
            request.text,
            replace(
                project,
                instance=project.instance if edited else solved,
                plan=Plan(solved, result.schedule),
                rate_table=result.rate_table or project.rate_table,
            ),
        )
        self._end()
        self.finished.emit(result)

    def _fail(self, error: Exception) -> None:
        self._end()
        if not isinstance(error, ProblemError):
            raise error
        self.refused.emit(error)

    def _end(self) -> None:
        if self.running:
            self.request = self._task = None
            self.stopping = False
            self.running_changed.emit(False)
