"""What goes wrong in a day: a breakdown, a rush order, a held or cancelled job."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QSpinBox

from core.i18n import _
from core.model.objective import MAKESPAN
from core.planning.changes.events import what_can_break
from core.planning.changes.new_orders import RUSH_WEIGHT, usual_quantities
from core.project import events
from core.project.outcome import Command, Outcome, chained
from core.project.present import present, set_present
from fjsp_desktop.common.forms import FormDialog, QuantityBox
from fjsp_desktop.common.moments import MomentEdit
from fjsp_desktop.document.document import Performed
from fjsp_desktop.planning.cached_commands import cached_command
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.family_box import FamilyBox
from fjsp_desktop.planning.hold_dialog import HoldDialog
from fjsp_desktop.planning.kept_plans import free_name
from fjsp_desktop.planning.present_time_preview import preview_present_time
from fjsp_desktop.planning.suggested_times import likely_present, usual_due_date, usual_length
from fjsp_desktop.planning.take_off_offer import TakeOffOffer

USUAL_REPAIR_SECONDS = 4 * 3600


def ask_for_breakdown(context: PlanContext) -> None:
    """Asks which machine, worker or tool is out and for how long, and records that."""
    project = context.project
    item = context.chart.selected
    instance = project.instance
    hint = _("Work on the machine resumes after the repair. Jobs waiting there may be carried to another.")
    dialog = FormDialog(context.chart_area, _("Add a breakdown"), _("Add"), hint)
    machine = QComboBox()
    machine.addItems(list(what_can_break(instance)))
    machine.setCurrentText(item.machine if item else "")
    since = likely_present(context)
    repair = usual_length(instance, USUAL_REPAIR_SECONDS, context.plan.schedule.makespan / 5)
    begin = MomentEdit(instance, since)
    end = MomentEdit(instance, since + repair)
    happened = QCheckBox(_("It has &just happened: move the present time to then"))
    happened.setChecked(True)
    has_others = instance.workers or instance.tools
    dialog.form.addRow(_("&Machine, worker or tool") if has_others else _("&Machine"), machine)
    dialog.form.addRow(_("&Down or away from") if has_others else _("&Down from"), begin)
    dialog.form.addRow(_("&Back again") if has_others else _("&Running again"), end)
    dialog.form.addRow(happened)
    machine.setFocus()

    def move_on() -> Command:
        now = max(present(instance), begin.units())
        return cached_command(set_present, now) if happened.isChecked() else Outcome

    def broken() -> Command:
        down = cached_command(events.break_down, machine.currentText(), begin.moment(), end.moment())
        return chained(move_on(), down)

    end.follow(begin)
    take_off = TakeOffOffer(context, dialog, broken, machine.currentText)
    for edit in (machine.currentIndexChanged, begin.changed, end.changed, happened.toggled):
        edit.connect(take_off.refresh)
    take_off.refresh()
    preview_present_time(context, dialog, move_on, begin.changed, happened.toggled)
    _report(context, context.ask(dialog, lambda: chained(broken(), take_off.command())))


def ask_for_rush_order(context: PlanContext) -> None:
    """Asks for an urgent order with a known routing, and adds it to the shop."""
    project = context.project
    instance = context.project.instance
    hint = _(
        "The order can start at once. If it needs a new routing, add it in the tables instead, and replan."
    )
    dialog = FormDialog(context.chart_area, _("Add a rush order"), _("Add"), hint)
    name = QLineEdit(free_name(_("Rush {number}"), {job.name for job in instance.jobs}))
    quantities = usual_quantities(instance)
    like = QComboBox()
    quantity = QuantityBox()
    like.currentTextChanged.connect(lambda text: quantity.setValue(quantities[text]))
    like.addItems(list(quantities))
    if lit := next((job for job in instance.jobs if job.name == context.chart.highlighted_job), None):
        like.setCurrentText(lit.part or lit.lot_of or lit.name)
    family = FamilyBox(instance, like)
    has_due = QCheckBox(_("&Due"))
    due = MomentEdit(instance, usual_due_date(context))
    has_due.setMinimumHeight(due.sizeHint().height())
    has_due.setChecked(True)
    has_due.toggled.connect(due.setEnabled)
    priority = QSpinBox(minimum=1, maximum=1_000_000, value=RUSH_WEIGHT)
    objective = QCheckBox(_("From now on, plan to &meet due dates"))
    objective.setChecked(True)
    has_due.toggled.connect(objective.setEnabled)
    dialog.form.addRow(_("&Name"), name)
    dialog.form.addRow(_("Same &routing as"), like)
    dialog.form.addRow(_("&Quantity"), quantity)
    family.add_to(dialog.form)
    dialog.form.addRow(has_due, due)
    dialog.form.addRow(_("&Priority"), priority)
    dialog.form.addRow(objective)
    # Under "finish everything soonest" nothing would hurry a rush order.
    chose_makespan = project.settings.objective == MAKESPAN.name
    dialog.form.setRowVisible(objective, chose_makespan)
    name.selectAll()
    name.setFocus()

    def read() -> Command:
        by = due.moment() if has_due.isChecked() else None
        rush = partial(
            events.rush,
            name=name.text().strip(),
            like=like.currentText(),
            quantity=quantity.quantity(),
            due=by,
            weight=priority.value(),
            family=family.family(),
        )
        if by is not None and chose_makespan and objective.isChecked():
            return chained(events.meet_due_dates, rush)
        return rush

    _report(context, context.ask(dialog, read))


def ask_to_hold_or_cancel(context: PlanContext) -> None:
    """Asks which job to hold, release or cancel, and does so."""
    dialog = HoldDialog(context.chart_area, context.project.instance, context.chart.highlighted_job or "")
    _report(context, context.ask(dialog, dialog.command))


def _report(context: PlanContext, done: Performed | None) -> None:
    stale = context.project.plan_is_out_of_date
    advice = (
        _("Report any other changes, then press Replan (F7).") if stale else _("The plan needs no change.")
    )
    context.report(done, advice)
