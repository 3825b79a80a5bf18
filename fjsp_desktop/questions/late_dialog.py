"""Why is it late, and what would help?"""

from functools import cache

from PySide6.QtCore import QItemSelectionModel
from PySide6.QtWidgets import QTabWidget, QVBoxLayout

from core.analysis.figures import JobFigures
from core.i18n import _
from core.model.components import top_orders
from core.model.wording import some_names
from core.planning.what_if.remedies import Remedy, remedies
from core.project.proposals import take_remedy
from fjsp_desktop.common.forms import refusal, resize_within_screen
from fjsp_desktop.common.messages import label
from fjsp_desktop.document.document import Performed
from fjsp_desktop.planning.changes_panel import change_columns
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.questions.what_if_dialog import WhatIfDialog, framed_table, harm_text
from fjsp_desktop.results.columns import Column

ORDERS_IN_VIEW = 8
WORKERS_NAMED = 3


def ask_why_late(context: PlanContext) -> None:
    """Opens the dialog, and applies the remedy that the planner accepts."""
    dialog = LateDialog(context)
    context.report(dialog.ask(dialog.apply_chosen))


class LateDialog(WhatIfDialog):
    """Lists the late orders with their causes, and tries remedies for the chosen one."""

    def __init__(self, context: PlanContext) -> None:
        super().__init__(context, _("Why is it late?"), _("Apply the remedy"), "")
        study = context.presenter.current_study
        assert study is not None and study.explanation is not None
        self._explanation = study.explanation
        self._job = ""
        self._lateness = cache(self._explanation.lateness)
        self.orders = framed_table(_("Late jobs"))
        self.why = label()
        self.note = label(hint=True)
        self.remedies = framed_table(_("Remedy"))
        self.harmed = framed_table(_("Delayed orders"))
        self.moved = framed_table(_("What moves"))
        self.details = QTabWidget(documentMode=True)
        self.details.addTab(self.moved, "")
        self.details.addTab(self.harmed, "")
        self.why.setWordWrap(True)
        late = study.figures.latest_first()
        highlighted = context.chart.highlighted_job or ""
        order = top_orders(self.plan.instance.jobs).get(highlighted, highlighted)
        chosen = next((at for at, row in enumerate(late) if row.name == order), 0)
        # The table scrolls just far enough to show the chosen order.
        in_view = late[max(0, chosen - ORDERS_IN_VIEW) :][: ORDERS_IN_VIEW + 2]
        context.work(lambda: [self._lateness(row.name) for row in in_view])
        self.orders.fill(self._order_columns(), late)
        rows_high = (min(len(late), ORDERS_IN_VIEW) + 1) * self.orders.verticalHeader().defaultSectionSize()
        self.orders.setFixedHeight(rows_high + self.fontMetrics().height())
        answer = QVBoxLayout()
        answer.addWidget(self.orders)
        for widget, stretch in ((self.why, 0), (self.note, 0), (self.remedies, 2), (self.details, 3)):
            answer.addWidget(widget, stretch)
        # Keeps the sentences at the top while there is no table.
        answer.addStretch()
        self.form.addRow(answer)
        resize_within_screen(self, 960, 760)
        self.remedies.row_chosen.connect(self._choose)
        self.orders.row_chosen.connect(self._explain)
        first = self.orders.source.index(chosen, 0)
        # `selectRow` would heed the Ctrl and Shift of the dialog's shortcut.
        select = QItemSelectionModel.SelectionFlag
        self.orders.selectionModel().setCurrentIndex(first, select.ClearAndSelect | select.Rows)
        self.orders.setFocus()

    def apply_chosen(self) -> Performed:
        """Applies the selected remedy as one undo step."""
        remedy: Remedy | None = self.remedies.current_row()
        if remedy is None:
            raise refusal(_("Choose a remedy."))
        return self.take(remedy.text, take_remedy(self.project_now(), remedy))

    def show_answer(self, answer: list[Remedy]) -> None:
        """Lists the remedies, and selects the first."""
        times = self.times
        columns = [
            Column(_("Remedy"), lambda remedy: remedy.text),
            Column(_("Sooner by"), lambda remedy: remedy.gain, times.duration),
            Column(
                _("Finish"), lambda remedy: remedy.finish, alarming=lambda r: not r.on_time, words=self._end
            ),
            Column(_("What it costs"), self._cost),
        ]
        self.remedies.fill(columns, answer)
        self.remedies.resizeColumnToContents(0)
        self.remedies.setVisible(bool(answer))
        if answer:
            note = _("Each of these remedies was tried on the plan.")
            self.remedies.selectRow(0)
        else:
            note = _("Several remedies were tried, but none finishes this order much sooner.")
        self.note.setText(f"{note} {self.assumption()}".strip())

    def show_no_answer(self, note: str) -> None:
        """Clears the remedies, and shows `note` in their place."""
        self.note.setText(note)
        self.remedies.fill((), ())
        self.show_harm(self.harmed, ())
        self.moved.fill((), ())
        self.details.hide()

    def _order_columns(self) -> list[Column]:
        def cause(row: JobFigures) -> str:
            late = self._lateness(row.name)
            return late.cause(self.plan.instance) if late else ""

        # A cause takes a moment to find, so only those in view are.
        return [
            Column(_("Job"), lambda row: row.name),
            Column(_("Lateness"), lambda row: row.lateness, self.times.duration),
            Column(_("Cause"), lambda row: row.name, words=cause, is_slow=True),
        ]

    def _explain(self, row: JobFigures) -> None:
        if row.name == self._job:
            return
        job = self._job = row.name
        instance = self.plan.instance
        late = self._lateness(job)
        assert late is not None
        causes = late.causes(instance) if late.due > 0 else ""
        self.why.setText(
            "\n".join(filter(None, (late.verdict(instance), self._explanation.breakdowns(job), causes)))
        )
        self.work_out(lambda: remedies(self.plan_now, job))

    def _choose(self, remedy: Remedy) -> None:
        self.show_harm(self.harmed, remedy.harmed)
        self.moved.fill(change_columns(remedy.plan.instance), remedy.moved)
        self.details.setTabText(0, _("What moves ({count:,})").format(count=len(remedy.moved)))
        self.details.setTabText(1, _("Delayed orders ({count:,})").format(count=len(remedy.harmed)))
        self.details.setTabEnabled(1, bool(remedy.harmed))
        self.details.setCurrentWidget(self.harmed if remedy.harmed else self.moved)
        self.details.show()
        self.ok.setEnabled(True)

    def _end(self, remedy: Remedy) -> str:
        text = _("{time}, on time") if remedy.on_time else _("{time}, still late")
        return text.format(time=self.times.moment(remedy.finish))

    def _cost(self, remedy: Remedy) -> str:
        costs = [harm_text(remedy.harmed)]
        if remedy.machine_overtime:
            costs.append(_("{time} of overtime").format(time=self.times.work(remedy.machine_overtime)))
        return _("; ").join(filter(None, [*costs, some_names(remedy.workers, WORKERS_NAMED)])) or _("Nothing")
