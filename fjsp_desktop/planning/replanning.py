"""Replanning from the present, and showing afterwards what moved."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from core.i18n import _
from core.model.project import Project
from core.project.outcome import Command, Outcome, chained
from core.project.searching import Searched, check_pins, replan
from fjsp_desktop.document.document import Performed
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.progress_commands import present_dialog
from fjsp_desktop.planning.steadiness import add_steadiness


class Replanning(QObject):
    """Starts a replan, and compares its result with the plan from before."""

    finished = Signal()

    def __init__(self, context: PlanContext, parent: QObject) -> None:
        super().__init__(parent)
        self._context = context
        self._cause: Outcome | None = None
        """The outcome of the command that started the running search."""
        context.runner.started.connect(self._forget)
        context.runner.concluded.connect(self._compare)

    def ask(self) -> None:
        """Asks for the present time and how much may change, and replans."""
        context = self._context
        hint = _("What is finished or running stays. The rest is planned again.")
        dialog, move_on = present_dialog(context, _("Replan from now"), _("Replan"), hint)
        control = add_steadiness(dialog, context.project.settings.steadiness)

        def read() -> Command:
            # Pins are checked while the dialog, with its box that unpins, is still open.
            return chained(move_on(), check_pins, partial(_set_steadiness, steadiness=control.steadiness()))

        if done := context.ask(dialog, read):
            self.follow(done)

    def follow(self, done: Performed, keep_as: str | None = None) -> None:
        """Replans as part of the undo step of `done`, which stays even if the search fails."""
        self._context.runner.start(_("Replan"), partial(replan, keep_as=keep_as), done.step)
        self._cause = done.outcome

    def _forget(self) -> None:
        self._cause = None

    def _compare(self, searched: Searched) -> None:
        context = self._context
        if self._cause is None:
            return
        name = searched.baseline.name if searched.baseline else None
        baseline = next((plan for plan in context.project.kept_plans if plan.name == name), None)
        context.chart.select(None)
        context.presenter.choose(baseline=baseline, critical=False)
        if baseline:
            self.finished.emit()
        if text := replace(searched, news=(*self._cause.news, *searched.news)).summary():
            context.chart_area.say(text)


def _set_steadiness(project: Project, steadiness: float) -> Outcome:
    return Outcome(replace(project, settings=replace(project.settings, steadiness=steadiness)))
