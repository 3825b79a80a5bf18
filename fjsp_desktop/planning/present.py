"""Recording how far the shop has got: the present time, started and finished work, the next period.

`core.planning.progress` and its like load the compiler, so they are imported where they are used.
"""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial

from PySide6.QtWidgets import QCheckBox, QComboBox, QSpinBox

from core.analysis.timeline import step_name_in
from core.i18n import _
from core.model.capabilities import Capabilities
from core.model.instance import SECONDS_PER_UNIT, Instance
from core.model.problems import PinsMissedError
from core.model.project import Plan, Project
from core.planning.advance import describe_advance
from core.planning.edits import adopt, job_named, operation_at
from core.planning.matching import realigned
from core.update.digests import without_values
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.common.moments import MomentEdit, moment_units
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.planning.advance_preview import preview_advance
from fjsp_desktop.planning.context import PlanContext

PINS_NAMED = 2


def present(instance: Instance) -> float:
    return moment_units(instance.now or 0, instance)


def likely_present(context: PlanContext, days_after: int = 0) -> float:
    """The computer's clock if the plan is running by it, else the present on record."""
    instance = context.project.instance
    clock = moment_units(datetime.now().replace(second=0, microsecond=0), instance) if instance.start else 0
    plan, grace = context.project.plan, days_after * 86_400 / SECONDS_PER_UNIT[instance.time_unit]
    is_running = plan and present(instance) < clock <= plan.schedule.makespan + grace
    return clock if is_running else present(instance)


def advanced(project: Project, now: float) -> Project:
    from core.planning.catching_up import catch_up

    assert project.plan is not None
    if now == present(project.instance):
        return project
    return adopt(project, catch_up(project.plan, project.instance, now))


def present_dialog(
    context: PlanContext, title: str, action: str, hint: str
) -> tuple[FormDialog, Callable[[], Callable[[], Project]]]:
    """With what reads the form, and returns the task that moves the present."""
    dialog, field = (
        FormDialog(context.centre, title, action, hint),
        MomentEdit(context.project.instance, likely_present(context)),
    )
    dialog.form.addRow(_("&Present time"), field)
    lift, freed = _offer_to_unpin(context, dialog)

    def read() -> Callable[[], Project]:
        return partial(advanced, freed if lift.isChecked() else context.project, field.units())

    preview_advance(context, dialog, read, field.changed, lift.toggled)
    field.setFocus()
    return dialog, read


def _offer_to_unpin(context: PlanContext, dialog: FormDialog) -> tuple[QCheckBox, Project]:
    """A box that is seen only if news has overtaken some pins, and the project without those."""
    project, lift = context.project, QCheckBox()
    lift.setObjectName("lift")

    def lifted() -> tuple[Instance, list[str]]:
        from core.planning.pushing import without_missed_pins

        return without_missed_pins(project.instance, realigned(context.plan, project.instance))

    is_pinned = any(step.pin for job in project.instance.jobs for step in job.operations)
    instance, names = (
        context.work(lifted) if is_pinned and project.plan_is_out_of_date else (project.instance, [])
    )
    shown = "; ".join(names[:PINS_NAMED]) + " …" * (len(names) > PINS_NAMED)
    lift.setText(_("&Unpin what can no longer start on time: {steps}").format(steps=shown.replace("&", "&&")))
    dialog.form.addRow(lift)
    dialog.form.setRowVisible(lift, bool(names))
    return lift, replace(project, instance=instance)


def ask_for_present(context: PlanContext) -> None:
    hint = _("Work planned before this time counts as done as planned. Afterwards, mark what went otherwise.")
    dialog, read = present_dialog(context, _("Set the present time"), _("Set"), hint)
    before = context.project
    if context.ask(dialog, read):
        report(context, before)


def report(context: PlanContext, before: Project, *news: str) -> None:
    """Says under the chart what a command did, beginning with how far it moved the present."""
    advance = describe_advance(before.instance, context.project.instance)
    if text := " ".join(filter(None, (advance, *news))):
        context.centre.say(text)


def ask_to_mark(context: PlanContext, finished: bool) -> None:
    project, item = context.project, context.selected_in_data or context.selected
    instance, schedule = project.instance, realigned(context.plan, project.instance)
    operation = operation_at(instance, item.job, item.step)
    title = _("Mark {step} as finished") if finished else _("Mark {step} as started")
    hint = _(
        "Correct the times where they differ from the plan. The present moves on if it lies before them."
    )
    dialog = FormDialog(
        context.centre,
        title.format(step=step_name_in(project.instance, item.job, item.step)),
        _("Mark"),
        hint,
    )
    actual, machine = operation.actual, QComboBox()
    shop, worker, quantity = Capabilities(instance), QComboBox(), job_named(instance, item.job).quantity
    machine.addItems(shop.machines_for(operation))
    pieces = QSpinBox(minimum=0, maximum=quantity, value=operation.pieces_done)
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

    def read() -> Callable[[], Project]:
        times = start.units(), end.units() if finished else None
        place, name = machine.currentText(), worker.currentText() or None
        count = None if pieces.value() == operation.pieces_done else pieces.value()

        def marked() -> Project:
            from core.planning.progress import mark

            facts = mark(
                instance, schedule, item.job, item.step, *times, place, worker=name, pieces_done=count
            )
            return _following(project, facts)

        return marked

    machine.currentIndexChanged.connect(offer_workers)
    offer_workers()
    preview_advance(context, dialog, read, machine.currentIndexChanged, start.changed, end.changed)
    if context.ask(dialog, read):
        report_push(context, project)


def mark_not_started(context: PlanContext) -> None:
    project, item = context.project, context.selected_in_data or context.selected

    def forgotten() -> Project:
        from core.planning import progress

        return _following(project, progress.mark_not_started(project.instance, item.job, item.step))

    if context.change(
        _("Mark {step} as not started").format(step=step_name_in(project.instance, item.job, item.step)),
        forgotten,
    ):
        report_push(context, project)


def ask_for_next_period(context: PlanContext) -> None:
    hint = _("The present becomes the plan's start. Finished work is dropped, and the rest carried forward.")
    dialog, read = present_dialog(context, _("Start the next period"), _("Start"), hint)
    project, schedule = context.project, realigned(context.plan, context.project.instance)
    advance = ""

    def carried(move_on: Callable[[], Project]) -> Project:
        from core.planning.period import next_period

        nonlocal advance
        at_present = move_on().instance
        advance = describe_advance(project.instance, at_present)
        instance, plan = next_period(at_present, schedule)
        # What is left of a running step is not a time that the planner typed.
        begun = [job.lot_of or job.name for job in at_present.jobs if job.operations[0].actual]
        return without_values(replace(project, instance=instance, plan=plan), begun)

    if context.ask(dialog, lambda: partial(carried, read())):
        context.presenter.choose(baseline=None)
        context.chart.select(None)
        context.chart.fit()
        left = len(context.project.instance.jobs)
        text = _("The next period has begun. Jobs dropped: {dropped}. Jobs carried forward: {left}.")
        news = text.format(dropped=len(project.instance.jobs) - left, left=left)
        context.centre.say(f"{advance} {news}".strip())


def _following(project: Project, instance: Instance) -> Project:
    """A plan that was current gives way to the facts, so that the chart shows them."""
    from core.planning.pushing import pushed

    result = adopt(project, instance)
    if project.plan is None or project.plan_is_out_of_date or not result.plan_is_out_of_date:
        return result
    try:
        return replace(result, plan=Plan(instance, pushed(instance, project.plan.schedule), gave_way=True))
    except PinsMissedError:
        return result


def report_push(context: PlanContext, before: Project) -> None:
    if context.project.plan_is_out_of_date:
        report(context, before, _("Recorded. Replan to bring the chart up to date."))
    elif before.plan and before.plan.schedule != context.plan.schedule:
        change = Times(before.instance).difference(
            context.plan.schedule.makespan - before.plan.schedule.makespan
        )
        text = _("Recorded. Later work gave way where it had to (makespan {change}); Replan may do better.")
        report(context, before, text.format(change=change))
    else:
        report(context, before)
