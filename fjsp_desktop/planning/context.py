"""What every planning command needs: the document, the selection, and a way to act and to report."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from PySide6.QtWidgets import QApplication

from core.i18n import _
from core.model.problems import ProblemError
from core.model.project import Plan, Project
from core.model.schedule import ScheduledOperation
from core.model.validation import validate
from core.planning.matching import match_steps
from fjsp_desktop.common import messages
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.common.waiting import wait_for
from fjsp_desktop.results.centre import Centre
from fjsp_desktop.results.latest import is_small
from fjsp_desktop.results.presenter import Presenter

T = TypeVar("T")


class PlanContext:
    def __init__(self, presenter: Presenter, centre: Centre) -> None:
        self.presenter, self.centre, self.chart = presenter, centre, centre.chart
        self.document, self.runner = presenter.document, presenter.runner

    @property
    def project(self) -> Project:
        return self.document.project

    @property
    def plan(self) -> Plan:
        """Commands that use it are disabled while there is none."""
        assert self.project.plan is not None
        return self.project.plan

    @property
    def selected(self) -> ScheduledOperation:
        assert self.chart.selected is not None
        return self.chart.selected

    @property
    def selected_in_data(self) -> ScheduledOperation | None:
        """With the position that its step has in the tables. None if it has been edited away."""
        item, plan = self.chart.selected, self.project.plan
        if item is None or plan is None:
            return None
        old, new = (
            next((job.operations for job in shop.jobs if job.name == item.job), ())
            for shop in (plan.instance, self.project.instance)
        )
        step = match_steps(old, new).get(item.step)
        return replace(item, step=step) if step else None

    @property
    def quick(self) -> bool:
        """Whether planning answers at once. It does not on a large plan, or before the solver is compiled."""
        return self.runner.engine.ready and self.project.plan is not None and is_small(self.plan)

    def work(self, task: Callable[[], T]) -> T:
        if self.quick:
            return task()
        text = _("Working out the plan…") if self.runner.engine.ready else _("Preparing the solver…")
        return wait_for(QApplication.activeModalWidget() or self.centre, text, task)

    def with_valid_data(self, command: Callable[[], None]) -> None:
        """The data of a current plan is valid; what has been typed since may not be."""
        stale = self.presenter.out_of_date
        if problems := stale and self.work(partial(validate, self.project.instance)):
            messages.warn(self.centre, _("Mend the data in the tables first."), problems)
        else:
            command()

    def change(self, text: str, task: Callable[[], Project]) -> bool:
        """One step that can be undone, or else a message with the reasons."""
        try:
            return self.apply(text, self.work(task))
        except ProblemError as error:
            messages.warn(self.centre, _("That cannot be done."), error.problems)
            return False

    def ask(self, dialog: FormDialog, read: Callable[[], Callable[[], Project]]) -> bool:
        """`read` reads the form, and returns the task that makes the change."""
        return self.apply(dialog.windowTitle(), dialog.ask(lambda: self.work(read())))

    def apply(self, text: str, project: Project | None) -> bool:
        if project:
            self.document.apply(text, project)
        return project is not None
