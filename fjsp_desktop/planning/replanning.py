"""Replanning from the present, and showing afterwards what moved."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from core.analysis.changes import changes
from core.analysis.pin_conflicts import pin_conflicts
from core.i18n import _
from core.model.project import Plan, Project
from core.planning.advance import describe_advance
from core.planning.pins import advising_to_unpin
from core.problem.derive import derive
from fjsp_desktop.planning import kept
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.kept import free_name
from fjsp_desktop.planning.present import present_dialog
from fjsp_desktop.planning.steadiness import add_steadiness


class Replanning(QObject):
    finished = Signal()

    def __init__(self, context: PlanContext, parent: QObject) -> None:
        super().__init__(parent)
        self._context = context
        self._before: Plan | None = None
        self._advance = ""
        context.runner.running_changed.connect(self._forget)
        context.runner.finished.connect(self._compare)

    def ask(self) -> None:
        context = self._context
        hint = _("What is finished or running stays. The rest is planned again.")
        dialog, read = present_dialog(context, _("Replan from now"), _("Replan"), hint)
        control = add_steadiness(dialog, context.project.settings.steadiness)
        if answer := dialog.ask(lambda: (context.work(partial(_plannable, read())), control.steadiness())):
            project, steadiness = answer
            before = self._kept(context.plan)
            self._advance = describe_advance(context.project.instance, project.instance)
            context.runner.replan(project, steadiness, context.plan)
            self._before = before

    def _kept(self, plan: Plan) -> Plan:
        """The plan that is about to be replaced is kept, unless it already is."""
        plans = self._context.project.kept_plans
        known = next((other for other in reversed(plans) if other.schedule == plan.schedule), None)
        name = free_name(_("Before replan {number}"), {other.name for other in plans})
        return known or kept.keep(self._context.document, plan, name)

    def _forget(self, running: bool) -> None:
        if running:
            self._before = None

    def _compare(self) -> None:
        before, self._before = self._before, None
        if before:
            self._context.chart.select(None)
            self._context.presenter.choose(baseline=before, critical=False)
            self.finished.emit()
            news = [self._advance]
            if not changes(before.schedule, self._context.plan.schedule):
                news.append(_("Nothing had to move. Improve looks for a better plan."))
            if any(news):
                self._context.centre.say(" ".join(news).strip())


def _plannable(move_on: Callable[[], Project]) -> Project:
    """Refuses pins that no search can keep while the dialog, with its box that unpins, is still open."""
    project = move_on()
    is_pinned = any(step.pin for job in project.instance.jobs for step in job.operations)
    if is_pinned and (conflicts := pin_conflicts(derive(project.instance))):
        raise advising_to_unpin(conflicts)
    return project
