"""Replanning from the present, and showing afterwards what moved."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from core.i18n import _
from core.model.project import Plan
from core.planning.advance import describe_advance
from fjsp_desktop.planning import kept
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.kept import free_name
from fjsp_desktop.planning.present import advanced, present_dialog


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
        hint = _(
            "What is finished or running stays. The rest is planned again, changing as little as it can."
        )
        dialog, field = present_dialog(context, _("Replan from now"), _("Replan"), hint)
        project = dialog.ask(lambda: context.work(partial(advanced, context.project, field.units())))
        if project:
            before = self._kept(context.plan)
            self._advance = describe_advance(context.project.instance, project.instance)
            context.runner.start(_("Replan"), project.instance, before.schedule)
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
            if self._advance:
                self._context.centre.say(self._advance)
