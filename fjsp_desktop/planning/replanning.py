"""Replanning from the present, and showing afterwards what moved."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from core.i18n import _
from core.model.project import Plan
from fjsp_desktop.planning import kept
from fjsp_desktop.planning.desk import Desk
from fjsp_desktop.planning.kept import free_name
from fjsp_desktop.planning.present import advanced, present_dialog


class Replanning(QObject):
    finished = Signal()

    def __init__(self, desk: Desk, parent: QObject) -> None:
        super().__init__(parent)
        self._desk = desk
        self._before: Plan | None = None
        desk.runner.running_changed.connect(self._forget)
        desk.runner.finished.connect(self._compare)

    def ask(self) -> None:
        desk = self._desk
        hint = _(
            "What is finished or running stays. The rest is planned again, changing as little as it can."
        )
        dialog, field = present_dialog(desk, _("Replan from now"), _("Replan"), hint)
        project = dialog.ask(lambda: desk.work(partial(advanced, desk.project, field.units())))
        if project:
            before = self._kept(desk.plan)
            desk.runner.start(_("Replan"), project.instance, before.schedule)
            self._before = before

    def _kept(self, plan: Plan) -> Plan:
        """The plan that is about to be replaced is kept, unless it already is."""
        plans = self._desk.project.kept_plans
        known = next((other for other in reversed(plans) if other.schedule == plan.schedule), None)
        name = free_name(_("Before replan {number}"), {other.name for other in plans})
        return known or kept.keep(self._desk.document, plan, name)

    def _forget(self, running: bool) -> None:
        if running:
            self._before = None

    def _compare(self) -> None:
        before, self._before = self._before, None
        if before:
            self._desk.chart.select(None)
            self._desk.presenter.choose(baseline=before, critical=False)
            self.finished.emit()
