"""Update from an export: read the file, show the news, then take it in and replan as one undo step."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from core.i18n import _
from core.model.project import Plan, Project
from core.planning.advance import describe_advance
from fjsp_desktop.common.file_dialogs import ask_to_read
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.kept import free_name


class Updating(QObject):
    finished = Signal()

    def __init__(self, context: PlanContext, parent: QObject) -> None:
        super().__init__(parent)
        self._context = context
        self._updated: Project | None = None
        self._before: Plan | None = None
        self._news = ""
        context.runner.started.connect(self._forget)
        context.runner.finished.connect(self._conclude)

    def ask(self, path: Path | None = None) -> None:
        # The spreadsheet code is imported on first use, so that the window starts sooner.
        from fjsp_desktop.planning.update_dialog import ask_for_update

        context = self._context
        path = path or ask_to_read(context.centre, _("Update from an export"))
        if not path or not (updated := ask_for_update(context, path)):
            return
        old = context.project
        if before := old.plan:
            kept = next((plan for plan in old.kept_plans if replace(plan, name="") == before), None)
            name = free_name(_("Before update {number}"), {plan.name for plan in old.kept_plans})
            before = kept or replace(before, name=name)
            updated = updated if kept else replace(updated, kept_plans=(*old.kept_plans, before))
        # Applied at once, so that the update stands even if the search is refused or cancelled.
        context.apply(_("Update from an export"), updated)
        context.runner.replan(updated, updated.settings.steadiness, old.plan)
        self._updated, self._before = updated, before
        self._news = (
            describe_advance(old.instance, updated.instance)
            if old.instance.start == updated.instance.start
            else ""
        )

    def _forget(self) -> None:
        self._updated = self._before = None

    def _conclude(self) -> None:
        context, updated, before = self._context, self._updated, self._before
        if updated is None:
            return
        self._forget()
        self._join_steps(updated)
        context.chart.select(None)
        context.presenter.choose(baseline=before, critical=False)
        if before:
            self.finished.emit()
        context.centre.say(f"{_('The plan is up to date.')} {self._news}".strip())

    def _join_steps(self, updated: Project) -> None:
        """Makes the update and its replan one undo step, unless something else was done between them."""
        document, final = self._context.document, self._context.project
        if final is updated:
            return
        document.undo_stack.undo()
        if document.project is updated:
            document.undo_stack.undo()
            document.apply(_("Update from an export"), final)
        else:
            document.undo_stack.redo()
