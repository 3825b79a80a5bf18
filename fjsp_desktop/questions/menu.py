"""The Questions menu. A question shows only where the shop's data gives it a meaning, and so does the menu.

Promising and remedies load the compiler, so their dialogs are imported where they are used.
"""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from core.formats.export.handouts import save_planned_dates
from core.i18n import _
from core.model.project import Plan
from fjsp_desktop.common import messages
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.common.file_dialogs import ask_to_write, try_to_write
from fjsp_desktop.common.waiting import wait_for
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.questions import lists_dialog
from fjsp_desktop.questions.load_window import LoadWindow


class _When(NamedTuple):
    shown: Callable[[], object]
    enabled: Callable[[], object]


class Questions(QObject):
    """Holds the commands of the Questions menu, and shows and enables each where it applies."""

    step_chosen = Signal(str, int)

    def __init__(self, context: PlanContext, parent: QObject) -> None:
        super().__init__(parent)
        self.menu = QMenu(_("&Questions"), context.chart_area)
        self._context = context
        self._when = dict[QAction, _When]()
        self.load_window: LoadWindow | None = None
        dated = _When(self._is_dated, self._has_dated_plan)
        promising = _When(
            lambda: self._is_dated() or self._has_due_dates(), lambda: context.presenter.can_edit_plan
        )
        late = _When(self._has_due_dates, self._has_late_orders)
        self.promise = self._add(_("When can I &promise an order?"), self._promise, promising, "Ctrl+Shift+O")
        self.load = self._add(_("Where is the &bottleneck?"), self._show_load, dated, "Ctrl+Shift+B")
        self.why_late = self._add(_("Why is it &late?"), self._why_late, late, "Ctrl+Shift+L")
        self.lists = self._add(_("What do I &hand out?"), partial(lists_dialog.ask_for_lists, context), dated)
        today = partial(lists_dialog.print_today, context)
        self.today = self._add(_("Print &today's lists…"), today, dated, "Ctrl+L", "plan-print")
        self.today.setIconText(_("Today's lists"))
        self.dates = self._add(_("&Export planned dates for the ERP…"), self._export_dates, dated)
        self.menu.addActions([self.promise, self.load, self.why_late, self.lists])
        self.menu.addSeparator()
        self.menu.addAction(self.today)
        context.presenter.changed.connect(self._refresh)
        context.document.changed.connect(self._refresh)

    def _add(
        self, text: str, run: Callable[[], None], when: _When, key: str = "", picture: str = ""
    ) -> QAction:
        action = make_action(
            self, text, partial(self._context.with_valid_data, run), picture, [key] if key else []
        )
        self._when[action] = when
        return action

    def _refresh(self) -> None:
        for action, when in self._when.items():
            action.setVisible(bool(when.shown()))
            action.setEnabled(bool(when.enabled()))
        self.menu.menuAction().setVisible(any(action.isVisible() for action in self._when))

    def _is_dated(self) -> bool:
        return self._context.document.instance.start is not None

    def _has_due_dates(self) -> bool:
        return any(job.due is not None for job in self._context.document.instance.jobs)

    def _has_dated_plan(self) -> bool:
        study = self._context.presenter.current_study
        return bool(study and study.plan.instance.start and not self._context.runner.running)

    def _has_late_orders(self) -> bool:
        presenter = self._context.presenter
        return bool(presenter.can_edit_plan and presenter.study and presenter.study.figures.late_jobs)

    def _load_planning(self) -> None:
        """Imports the planning code off the window's thread, as that takes seconds just after the start."""
        if not self._context.runner.engine.ready:
            self._context.work(partial(import_module, "core.planning.what_if.remedies"))

    def _promise(self) -> None:
        self._load_planning()
        from fjsp_desktop.questions.promise_dialog import ask_to_promise

        ask_to_promise(self._context)

    def _why_late(self) -> None:
        self._load_planning()
        from fjsp_desktop.questions.late_dialog import ask_why_late

        ask_why_late(self._context)

    def _show_load(self) -> None:
        if self.load_window is None:
            self.load_window = LoadWindow(self._context.presenter, self._context.chart_area)
            self.load_window.step_chosen.connect(self.step_chosen)
        self.load_window.show()
        self.load_window.raise_()

    def _export_dates(self) -> None:
        context = self._context
        chart_area = self._context.chart_area
        question = _("The data has changed since this plan was made. Export its dates all the same?")
        if context.presenter.out_of_date and not messages.confirm(chart_area, question, _("Export")):
            return
        stem = _("{name} planned dates").format(name=context.document.stem)
        kinds = {".csv": _("CSV table"), ".xlsx": _("Excel workbook")}
        if path := ask_to_write(chart_area, _("Export planned dates"), stem, kinds):
            save = partial(_save_dates, context.plan, path)
            if try_to_write(chart_area, path, partial(wait_for, chart_area, _("Exporting…"), save)):
                chart_area.say(_("Saved {file}").format(file=path))


def _save_dates(plan: Plan, path: Path) -> None:
    from core.planning.risk import chances_if_varied  # it loads the compiler

    save_planned_dates(plan, path, chances_if_varied(plan))
