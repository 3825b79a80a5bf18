"""What goes wrong in a day: a breakdown, a rush order, a cancelled job."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import ceil

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QSpinBox

from core.i18n import _
from core.model.instance import SECONDS_PER_UNIT, Instance, Moment
from core.model.objective import MAKESPAN, TARDINESS
from core.model.project import Project
from core.planning import events
from core.planning.edits import adopt
from fjsp_desktop.common.forms import FormDialog, refusal
from fjsp_desktop.common.messages import label
from fjsp_desktop.common.moments import MomentEdit, format_moment, moment_units
from fjsp_desktop.planning.advance_preview import preview_advance
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.kept import free_name
from fjsp_desktop.planning.present import advanced, likely_present, present, report

USUAL_REPAIR_SECONDS = 4 * 3600
USUAL_LEAD_SECONDS = 48 * 3600
RUSH_PRIORITY = 10


def ask_for_breakdown(context: PlanContext) -> None:
    project, item = context.project, context.chart.selected
    instance = project.instance
    hint = _("Work on the machine resumes after the repair. Jobs waiting there may be carried to another.")
    dialog = FormDialog(context.centre, _("Add a breakdown"), _("Add"), hint)
    machine = QComboBox()
    machine.addItems([machine.name for machine in instance.machines])
    machine.setCurrentText(item.machine if item else "")
    since = likely_present(context)
    repair = _usual(instance, USUAL_REPAIR_SECONDS, context.plan.schedule.makespan / 5)
    begin, end = MomentEdit(instance, since), MomentEdit(instance, since + repair)
    happened = QCheckBox(_("It has &just happened: move the present time to then"))
    happened.setChecked(True)
    dialog.form.addRow(_("&Machine"), machine)
    dialog.form.addRow(_("&Down from"), begin)
    dialog.form.addRow(_("&Running again"), end)
    dialog.form.addRow(happened)
    machine.setFocus()

    def at_breakdown(down: Moment, advance: bool) -> Project:
        now = max(present(instance), moment_units(down, instance))
        return advanced(project, now) if advance else project

    def broken(name: str, down: Moment, up: Moment, advance: bool) -> Project:
        if moment_units(down, instance) < moment_units(up, instance) <= 0:
            reason = _("That is over before the plan starts, at {start}.")
            raise refusal(reason.format(start=format_moment(0, instance)))
        before = at_breakdown(down, advance)
        return adopt(before, events.add_breakdown(before.instance, name, down, up))

    end.follow(begin)
    preview_advance(
        context,
        dialog,
        lambda: partial(at_breakdown, begin.moment(), happened.isChecked()),
        begin.changed,
        happened.toggled,
    )
    if context.ask(
        dialog,
        lambda: partial(broken, machine.currentText(), begin.moment(), end.moment(), happened.isChecked()),
    ):
        _report(context, project, _("The breakdown is on record."))


def ask_for_rush_order(context: PlanContext) -> None:
    project, instance = context.project, context.project.instance
    hint = _("It is released at the present time. For a new routing, add a job in the tables and replan.")
    dialog = FormDialog(context.centre, _("Add a rush order"), _("Add"), hint)
    name = QLineEdit(free_name(_("Rush {number}"), {job.name for job in instance.jobs}))
    quantities = {part.name: 1 for part in instance.parts}
    # A part is offered in the quantity of its last order.
    quantities |= {
        job.part if job.part in quantities else job.name: ceil(job.quantity) for job in instance.jobs
    }
    like, quantity = QComboBox(), QSpinBox(minimum=1, maximum=1_000_000)
    like.currentTextChanged.connect(lambda text: quantity.setValue(quantities[text]))
    like.addItems(list(quantities))
    if lit := next((job for job in instance.jobs if job.name == context.chart.lit_job), None):
        like.setCurrentText(lit.part or lit.name)
    now = present(instance)
    lead = _usual(instance, USUAL_LEAD_SECONDS, (context.plan.schedule.makespan - now) / 2)
    has_due, due = QCheckBox(_("&Due")), MomentEdit(instance, now + lead)
    has_due.setChecked(True)
    has_due.toggled.connect(due.setEnabled)
    priority = QSpinBox(minimum=1, maximum=1_000_000, value=RUSH_PRIORITY)
    objective = QCheckBox(_("From now on, plan to &meet due dates"))
    objective.setChecked(True)
    has_due.toggled.connect(objective.setEnabled)
    dialog.form.addRow(_("&Name"), name)
    dialog.form.addRow(_("&Routing of"), like)
    dialog.form.addRow(_("&Quantity"), quantity)
    dialog.form.addRow(has_due, due)
    dialog.form.addRow(_("&Priority"), priority)
    dialog.form.addRow(objective)
    # Under "finish everything soonest" nothing would hurry a rush order.
    chose_makespan = project.settings.objective == MAKESPAN.name
    dialog.form.setRowVisible(objective, chose_makespan)
    name.selectAll()
    name.setFocus()

    def read() -> Callable[[], Project]:
        by = due.moment() if has_due.isChecked() else None
        order = name.text().strip(), like.currentText(), quantity.value(), by, priority.value()
        before = project
        if by is not None and chose_makespan and objective.isChecked():
            before = replace(project, settings=replace(project.settings, objective=TARDINESS.name))
        return lambda: adopt(before, events.add_rush_order(instance, *order))

    if context.ask(dialog, read):
        _report(context, project, _("{job} is added.").format(job=context.project.instance.jobs[-1].name))


def ask_to_cancel(context: PlanContext) -> None:
    project = context.project
    hint = _("The job finishes its running operation or trip, then leaves the plan.")
    dialog, job = (
        FormDialog(context.centre, _("Cancel a job"), _("Take it out of the plan"), hint),
        QComboBox(),
    )
    job.addItems([order.name for order in project.instance.jobs if not order.cancelled])
    job.setCurrentText(context.chart.lit_job or "")
    dialog.form.addRow(_("&Job"), job)
    released = label()
    released.setWordWrap(True)
    dialog.form.addRow(released)
    job.setFocus()

    def warn() -> None:
        released.setText(events.release_warning(project.instance, job.currentText()))
        dialog.form.setRowVisible(released, bool(released.text()))

    job.currentTextChanged.connect(warn)
    warn()

    def cancelled(name: str) -> Project:
        return adopt(project, events.cancel_job(project.instance, name))

    if context.ask(dialog, lambda: partial(cancelled, job.currentText())):
        news = _("{job} is cancelled.").format(job=job.currentText())
        _report(
            context, project, f"{news} {events.release_warning(project.instance, job.currentText())}".strip()
        )


def _usual(instance: Instance, seconds: int, otherwise: float) -> int:
    """A length to suggest. Hours and days mean something only on a calendar."""
    return seconds // SECONDS_PER_UNIT[instance.time_unit] if instance.start else max(1, round(otherwise))


def _report(context: PlanContext, before: Project, news: str) -> None:
    stale = context.project.plan_is_out_of_date
    advice = _("Add any other news, then press Replan (F7).") if stale else _("The plan still holds.")
    report(context, before, news, advice)
