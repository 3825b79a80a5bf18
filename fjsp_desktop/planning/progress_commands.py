"""Recording how far the shop has got: the present time, started and finished work, the next period."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QComboBox

from core.analysis.timeline import step_name_in
from core.i18n import _
from core.model.capabilities import Capabilities
from core.planning.edits import job_named, operation_at
from core.planning.retiming.pushing import overtaken_pins
from core.project import present as commands
from core.project.outcome import Command, chained
from core.project.plans import schedule_of
from fjsp_desktop.common.forms import FormDialog, NumberBox
from fjsp_desktop.common.moments import MomentEdit
from fjsp_desktop.document.document import Performed
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.planning.cached_commands import cached_command
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.present_time_preview import preview_present_time
from fjsp_desktop.planning.suggested_times import likely_present

PINS_NAMED = 2


def present_dialog(
    context: PlanContext, title: str, action: str, hint: str
) -> tuple[FormDialog, Callable[[], Command]]:
    """Makes a dialog that asks for the present time, and a function that turns its entries into a command."""
    dialog = FormDialog(context.chart_area, title, action, hint)
    field = MomentEdit(context.project.instance, likely_present(context))
    dialog.form.addRow(_("&Present time"), field)
    lift = _offer_to_unpin(context, dialog)

    def read() -> Command:
        move_on = cached_command(commands.set_present, field.units())
        if lift.isChecked():
            return chained(cached_command(commands.loosen_pins, keep_machine=False), move_on)
        return move_on

    preview_present_time(context, dialog, read, field.changed, lift.toggled)
    field.setFocus()
    return dialog, read


def _offer_to_unpin(context: PlanContext, dialog: FormDialog) -> QCheckBox:
    """Adds a check box that shows only if some pinned starts can no longer be kept."""
    project = context.project
    names = []
    if project.plan_is_out_of_date:
        steps = context.work(partial(overtaken_pins, project.instance, schedule_of(project)))
        names = [step_name_in(project.instance, *step) for step in steps]
    shown = "; ".join(names[:PINS_NAMED])
    if len(names) > PINS_NAMED:
        shown += " …"
    lift = QCheckBox(
        _("&Unpin what can no longer start on time: {steps}").format(steps=shown.replace("&", "&&"))
    )
    lift.setObjectName("lift")
    dialog.form.addRow(lift)
    dialog.form.setRowVisible(lift, bool(names))
    return lift


def ask_for_present(context: PlanContext) -> None:
    """Asks for the present time, and counts the work before it as done."""
    hint = _(
        "Work that was planned before this time counts as done. You can then correct what went differently."
    )
    context.report(context.ask(*present_dialog(context, _("Set the present time"), _("Set"), hint)))


def ask_to_mark(context: PlanContext, finished: bool) -> None:
    """Asks where and when the selected operation started or finished, and records that."""
    project = context.project
    item = context.selected_in_data or context.selected
    instance = project.instance
    operation = operation_at(instance, item.job, item.step)
    title = _("Mark {step} as finished") if finished else _("Mark {step} as started")
    hint = _(
        "Correct the times where they differ from the plan. If they are later than the present time, it "
        "moves up to them."
    )
    dialog = FormDialog(
        context.chart_area,
        title.format(step=step_name_in(project.instance, item.job, item.step)),
        _("Mark"),
        hint,
    )
    actual = operation.actual
    machine = QComboBox()
    shop = Capabilities(instance)
    worker = QComboBox()
    quantity = job_named(instance, item.job).quantity_of(operation)
    machine.addItems(shop.machines_for(operation))
    pieces = NumberBox(0, quantity)
    pieces.setValue(operation.pieces_done)
    pieces.setSuffix(" " + _("of {quantity:,}").format(quantity=quantity))
    machine.setCurrentText(actual.machine if actual else item.machine)
    start = MomentEdit(instance, actual.start if actual else item.start)
    end = MomentEdit(instance, actual.end if actual and actual.end is not None else item.end)
    dialog.form.addRow(_("&Machine"), machine)
    dialog.form.addRow(_("&Worker"), worker)
    dialog.form.addRow(_("&Started"), start)
    dialog.form.addRow(_("&Finished"), end)
    dialog.form.setRowVisible(end, finished)
    dialog.form.addRow(_("&Pieces done"), pieces)
    dialog.form.setRowVisible(pieces, not finished and quantity > 1 and any(operation.times.values()))
    (end if finished else start).setFocus()

    def offer_workers() -> None:
        worker.clear()
        worker.addItems(shop.workers_for(operation, machine.currentText()))
        worker.setCurrentText((actual.worker if actual else item.worker) or "")
        dialog.form.setRowVisible(worker, worker.count() > 0)

    def read() -> Command:
        times = start.units(), end.units() if finished else None
        place = machine.currentText()
        name = worker.currentText() or None
        count = None if pieces.value() == operation.pieces_done else pieces.value()
        return context.on_selected(commands.mark, *times, place, worker=name, pieces_done=count)

    machine.currentIndexChanged.connect(offer_workers)
    offer_workers()
    preview_present_time(context, dialog, read, machine.currentIndexChanged, start.changed, end.changed)
    report_progress(context, context.ask(dialog, read))


def mark_not_started(context: PlanContext) -> None:
    """Takes back the progress of the selected operation."""
    text = _("Mark {step} as not started").format(step=context.selected_name)
    report_progress(context, context.change(text, context.on_selected(commands.mark_not_started)))


def ask_for_next_period(context: PlanContext) -> None:
    """Asks for the present time, and makes it the plan's start."""
    hint = _("The plan will start at this time. Finished work is removed, and the rest is carried forward.")
    dialog, read = present_dialog(context, _("Start the next period"), _("Start"), hint)
    if done := context.ask(dialog, lambda: chained(read(), commands.next_period)):
        context.presenter.choose(baseline=None)
        context.chart.select(None)
        context.chart.fit()
        context.report(done)


def report_progress(context: PlanContext, done: Performed | None) -> None:
    """Says what was recorded, and what became of the plan."""
    if done is None:
        return
    before = done.before.plan
    advice = ""
    if context.project.plan_is_out_of_date:
        advice = _("Recorded. Replan to bring the chart up to date.")
    elif before and before.schedule != context.plan.schedule:
        change = Times(before.instance).difference(context.plan.schedule.makespan - before.schedule.makespan)
        text = _(
            "Recorded. Later work was pushed back where needed (makespan {change}). Replan may find a "
            "better plan."
        )
        advice = text.format(change=change)
    context.report(done, advice)
