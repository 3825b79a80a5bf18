"""When can I promise this order?"""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QRadioButton,
    QWidget,
)

from core.i18n import _
from core.model.changes.components import components_text
from core.model.instance import Job
from core.model.objective import MAKESPAN
from core.planning.changes.new_orders import free_order_name, usual_quantities
from core.planning.effects import Harm
from core.planning.what_if.promising import Offer, Promise, promise
from core.project.events import meet_due_dates
from core.project.proposals import accept_offer, better_promise
from fjsp_desktop.common.forms import QuantityBox, refusal, resize_within_screen
from fjsp_desktop.common.messages import label
from fjsp_desktop.common.moments import MomentEdit
from fjsp_desktop.document.document import Performed
from fjsp_desktop.gantt.widget.tooltips import chance_sentence
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.family_box import FamilyBox
from fjsp_desktop.planning.suggested_times import usual_due_date
from fjsp_desktop.questions.what_if_dialog import WhatIfDialog, framed_table, harm_text

STEPS_SHOWN = 12
LONG_SECONDS = 30


def ask_to_promise(context: PlanContext) -> None:
    """Opens the dialog, and selects the new order on the chart if the planner accepts it."""
    dialog = PromiseDialog(context)
    if done := dialog.ask(dialog.accept_order):
        context.chart.select(done.outcome.project.instance.jobs[-1].name, reveal=True)
        context.report(done)


class PromiseDialog(WhatIfDialog):
    """Offers two dates for a new order: the earliest that makes no order late, and a rushed one."""

    def __init__(self, context: PlanContext) -> None:
        hint = _("The order is tried on the plan, which stays as it is until you accept a date.")
        super().__init__(context, _("When can I promise an order?"), _("Accept the order"), hint)
        instance = self.plan.instance
        self._answer: Promise | None = None
        self._quantities = usual_quantities(instance)
        self.like = QComboBox()
        self.quantity = QuantityBox()
        self.name = QLineEdit(free_order_name(instance))
        self.note = label(hint=True)
        self.earliest = QRadioButton()
        self.rushed = QRadioButton()
        self.harm_heading = label()
        self.harm_heading.setStyleSheet("font-weight: 600")
        self.harmed = framed_table(_("Delayed orders"))
        # With nothing to list it is hidden, and the dialog must not jump while the quantity is typed.
        policy = self.harmed.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.harmed.setSizePolicy(policy)
        self.objective = QCheckBox(_("From now on, plan to &meet due dates"))
        self.objective.setChecked(True)
        self.has_date = QCheckBox(_("&Wanted by"))
        self.date = MomentEdit(instance, usual_due_date(context))
        self.date.setEnabled(False)
        self.has_date.setMinimumHeight(self.date.sizeHint().height())
        self.longer = QPushButton(_("Search for {seconds} s").format(seconds=LONG_SECONDS), autoDefault=False)
        self.longer.clicked.connect(self._search_longer)
        self.basis = label(hint=True)
        basis = QWidget()
        row = QHBoxLayout(basis)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.basis, 1)
        row.addWidget(self.longer)
        self.basis.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.like.addItems(list(self._quantities))
        if lit := next((job for job in instance.jobs if job.name == context.chart.highlighted_job), None):
            self.like.setCurrentText(lit.part or lit.lot_of or lit.name)
        self.form.addRow(_("Same &routing as"), self.like)
        self.form.addRow(_("&Quantity"), self.quantity)
        self.family = FamilyBox(instance, self.like)
        self.family.add_to(self.form)
        self.form.addRow(_("&Name"), self.name)
        self.form.addRow(self.has_date, self.date)
        for widget in (
            self.note,
            self.earliest,
            self.rushed,
            basis,
            self.harm_heading,
            self.harmed,
            self.objective,
        ):
            self.form.addRow(widget)
        # Under "finish everything soonest" the next replan would not keep the promise.
        self.form.setRowVisible(self.objective, context.project.settings.objective == MAKESPAN.name)
        self.earliest.setChecked(True)
        resize_within_screen(self, 720, 580)
        self._choose_part()
        self.like.currentIndexChanged.connect(self._choose_part)
        self.quantity.valueChanged.connect(self._try_order)
        self.family.currentIndexChanged.connect(self._try_order)
        self.name.textChanged.connect(self._try_order)
        self.has_date.toggled.connect(self.date.setEnabled)
        self.has_date.toggled.connect(self.rushed.setChecked)
        self.has_date.toggled.connect(self._try_order)
        self.date.changed.connect(self._try_order)

    def accept_order(self) -> Performed:
        """Adds the order with the chosen date, as one undo step."""
        if self._answer is None:
            raise refusal(_("Trying it on the plan…"))
        urgent = self._answer.urgent
        offer = urgent if urgent and self.rushed.isChecked() else self._answer.earliest
        project = self.project_now()
        if project.settings.objective == MAKESPAN.name and self.objective.isChecked():
            project = meet_due_dates(project).project
        return self.take(_("Promise {job}").format(job=self._answer.job), accept_offer(project, offer))

    def show_answer(self, answer: Promise) -> None:
        """Shows both dates, and searches for a cheaper way to keep the rushed one."""
        self._answer = answer
        urgent = answer.urgent
        self.earliest.setText(
            self._dated(_("&Earliest: {time}, which makes no other order late"), answer.earliest)
        )
        self.rushed.setText(self._urgent_text(answer))
        self.earliest.setEnabled(True)
        self.rushed.setEnabled(urgent is not None)
        if urgent is None:
            self.earliest.setChecked(True)
        begin = _("Work on it may begin at {time}.").format(time=self.times.moment(self.times.present))
        notes = [_routing(answer.earliest.plan.instance.jobs[-1]), self.assumption() or begin]
        notes.append(components_text(len(answer.components)))
        if self.has_date.isChecked() and answer.requested is None:
            notes.append(_("Even as a rush order, it cannot be ready by the date that you want."))
        self.note.setText("\n".join(filter(None, notes)))
        self._show_delays(answer)
        self.basis.setText(_basis(urgent, self.times.moment(urgent.finish)) if urgent else "")
        self.ok.setEnabled(True)
        self.longer.setVisible(bool(urgent and urgent.is_searched and urgent.cost.added_lateness > 0))
        if urgent and urgent.is_worth_a_search:
            self.search_on(partial(better_promise, self.project_now(), answer))

    def _search_longer(self) -> None:
        if self._answer:
            self.longer.hide()
            self.basis.setText(f"{self.basis.text()} {_('Still searching…')}")
            self.search_on(partial(better_promise, self.project_now(), self._answer), LONG_SECONDS)

    def _urgent_text(self, answer: Promise) -> str:
        if answer.requested and answer.requested.harmed:
            return self._dated(_("As req&uested: {time}; {harm}"), answer.requested)
        if answer.requested:
            return self._dated(_("As req&uested: {time}, which makes no other order late"), answer.requested)
        if answer.rushed and answer.rushed.harmed:
            return self._dated(_("R&ushed: {time}; {harm}"), answer.rushed)
        if answer.rushed:
            return self._dated(_("R&ushed: {time}, which makes no other order late"), answer.rushed)
        return _("R&ushing it would not make it any sooner")

    def show_no_answer(self, note: str) -> None:
        """Clears both dates, and shows `note` in their place."""
        self._answer = None
        for button, text in ((self.earliest, _("&Earliest")), (self.rushed, _("R&ushed"))):
            button.setText(text)
            button.setEnabled(False)
        self.note.setText(note)
        self.basis.clear()
        self.longer.hide()
        self._show_delays(None)

    def _show_delays(self, answer: Promise | None) -> None:
        """The table belongs to the second date, whichever of the two is chosen, so its heading names that."""
        heading = ""
        harmed: Sequence[Harm] = ()
        if answer and answer.urgent and answer.urgent.harmed:
            harmed = answer.urgent.harmed
            if answer.requested:
                heading = _("Only if you accept the requested date, {time}, are these orders delayed:")
            else:
                heading = _("Only if you accept the rushed date, {time}, are these orders delayed:")
            heading = heading.format(time=self.times.moment(answer.urgent.finish))
        self.harm_heading.setText(heading)
        self.show_harm(self.harmed, harmed)
        self.harmed.setVisible(bool(harmed))

    def _dated(self, text: str, offer: Offer) -> str:
        text = text.format(time=self.times.moment(offer.finish), harm=harm_text(offer.harmed))
        return f"{text}\n{chance_sentence(offer.chance, self.times)}" if offer.chance else text

    def _choose_part(self) -> None:
        self.quantity.blockSignals(True)
        self.quantity.setValue(self._quantities[self.like.currentText()])
        self.quantity.blockSignals(False)
        self._try_order()

    def _try_order(self) -> None:
        like = self.like.currentText()
        quantity = self.quantity.quantity()
        name = self.name.text().strip()
        wanted = self.date.units() if self.has_date.isChecked() else None
        family = self.family.family()
        self.work_out(lambda: promise(self.plan_now, like, quantity, name, wanted, family))


def _basis(offer: Offer, finish: str) -> str:
    """Says whether the offer is a quick or a searched one, and what it costs in all.

    It names the offer's date, since it stays on show while the other date is chosen.
    """
    if offer.is_searched:
        text = _("With other work rearranged for {time}: {cost}.")
    elif offer.is_worth_a_search:
        text = _("If other work is just pushed back for {time}: {cost}. Looking for a better way…")
    else:
        return ""
    return text.format(time=finish, cost=offer.cost.text(offer.plan.instance))


def _routing(job: Job) -> str:
    """Lists the job's steps, since an order that is copied while under way may lack its first ones."""
    steps = [f"{step.number} {step.name}".strip() for step in job.operations]
    if not all(steps):
        return ""
    if len(steps) > STEPS_SHOWN:
        steps[STEPS_SHOWN:] = ["…"]
    return " → ".join(steps)
