"""What every planning command needs: the document, the selection, and a way to act and to report."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from PySide6.QtWidgets import QApplication

from core.analysis.timeline import step_name_in
from core.i18n import _
from core.model.problems import ProblemError
from core.model.project import Plan, Project
from core.model.schedule import ScheduledOperation
from core.model.validation import validate
from core.planning.edits import refuse
from core.planning.matching import same_step
from core.project.outcome import Command, Outcome
from fjsp_desktop.common import messages
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.common.waiting import wait_for
from fjsp_desktop.document.document import Performed
from fjsp_desktop.planning.cached_commands import cached_command
from fjsp_desktop.results.chart_area import ChartArea
from fjsp_desktop.results.latest_task import is_small
from fjsp_desktop.results.presenter import Presenter

T = TypeVar("T")


class PlanContext:
    """Gives a command the plan and the selection, runs it as an undo step, and reports what it did."""

    def __init__(self, presenter: Presenter, chart_area: ChartArea) -> None:
        self.presenter = presenter
        self.chart_area = chart_area
        self.chart = chart_area.chart
        self.document = presenter.document
        self.runner = presenter.runner

    @property
    def project(self) -> Project:
        return self.document.project

    @property
    def plan(self) -> Plan:
        """The document's plan. Commands that use it are disabled while there is none."""
        assert self.project.plan is not None
        return self.project.plan

    @property
    def selected(self) -> ScheduledOperation:
        """The operation that is selected. Commands that use it are disabled while there is none."""
        assert self.chart.selected is not None
        return self.chart.selected

    @property
    def selected_in_data(self) -> ScheduledOperation | None:
        """The selected operation, with its step's position in the tables. None if it has been edited away."""
        item = self.chart.selected
        plan = self.project.plan
        if item is None or plan is None:
            return None
        step = same_step((item.job, item.step), plan.instance, self.project.instance)
        return replace(item, step=step[1]) if step else None

    @property
    def selected_name(self) -> str:
        """The selected operation as a sentence names it."""
        return step_name_in(self.plan.instance, self.selected.job, self.selected.step)

    def on_selected(
        self, function: Callable[..., Outcome], *arguments: Hashable, **named: Hashable
    ) -> Command:
        """Binds `command` to the step that is selected now, even if its position changes before it runs."""
        seen = self.plan.instance
        key = self.selected.job, self.selected.step
        name = self.selected_name

        def run(project: Project) -> Outcome:
            step = same_step(key, seen, project.instance)
            if step is None:
                refuse(name, _("is not an operation of this shop"))
            return cached_command(function, step, *arguments, **named)(project)

        return run

    @property
    def quick(self) -> bool:
        """Whether planning answers at once. It does not on a large plan, or before the solver is compiled."""
        return self.runner.engine.ready and self.project.plan is not None and is_small(self.plan)

    def work(self, task: Callable[[], T]) -> T:
        """Runs `task` at once if it is quick, or else in the background behind a progress dialog."""
        if self.quick:
            return task()
        self.presenter.postpone_bound()
        text = _("Working out the plan…") if self.runner.engine.ready else _("Preparing the solver…")
        return wait_for(QApplication.activeModalWidget() or self.chart_area, text, task)

    def with_valid_data(self, command: Callable[[], None]) -> None:
        """Runs `command`, unless what was typed since the plan was made has problems, which it then shows."""
        stale = self.presenter.out_of_date
        if problems := stale and self.work(partial(validate, self.project.instance)):
            messages.warn(self.chart_area, _("Please correct the data in the tables first."), problems)
        else:
            command()

    def change(self, text: str, command: Command) -> Performed | None:
        """Performs `command` as one undo step. If it is refused, it shows why and returns None."""
        try:
            return self.document.perform(text, command, self.work)
        except ProblemError as error:
            messages.warn(self.chart_area, _("That cannot be done."), error.problems)
            return None

    def ask(self, dialog: FormDialog, read: Callable[[], Command]) -> Performed | None:
        """Shows `dialog`, and performs the command that `read` makes of it. Returns None on Cancel."""
        return dialog.ask(lambda: self.document.perform(dialog.windowTitle(), read(), self.work))

    def report(self, done: Performed | None, advice: str = "") -> None:
        """Says under the chart what a command did."""
        if done and (text := f"{done.outcome.summary()} {advice}".strip()):
            self.chart_area.say(text)
