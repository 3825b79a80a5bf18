"""Recording how far the shop has got: the present time, started and finished work, the next period.

`core.planning.progress` and its like load the compiler, so they are imported where they are used.
"""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial

from PySide6.QtWidgets import QComboBox

from core.analysis.timeline import step_name
from core.i18n import _
from core.model.instance import Instance
from core.model.problems import PinsMissedError
from core.model.project import Plan, Project
from core.planning.edits import adopt, operation_at
from fjsp_desktop.forms import FormDialog
from fjsp_desktop.gantt.times import Times
from fjsp_desktop.moments import MomentEdit, moment_units
from fjsp_desktop.planning.desk import Desk


def present(instance: Instance) -> float:
    return moment_units(instance.now or 0, instance)


def likely_present(desk: Desk) -> float:
    """The computer's clock if the plan is running by it, else the present on record."""
    instance = desk.project.instance
    clock = moment_units(datetime.now().replace(second=0, microsecond=0), instance) if instance.start else 0
    return clock if present(instance) < clock <= desk.plan.schedule.makespan else present(instance)


def advanced(project: Project, now: float) -> Project:
    from core.planning.progress import set_now

    assert project.plan is not None
    if now == present(project.instance):
        return project
    return adopt(project, set_now(project.instance, project.plan.schedule, now))


def present_dialog(desk: Desk, title: str, action: str, hint: str) -> tuple[FormDialog, MomentEdit]:
    dialog, field = (
        FormDialog(desk.centre, title, action, hint),
        MomentEdit(desk.project.instance, likely_present(desk)),
    )
    dialog.form.addRow(_("&Present time"), field)
    field.setFocus()
    return dialog, field


def ask_for_present(desk: Desk) -> None:
    hint = _("Work planned before this time counts as done as planned. Afterwards, mark what went otherwise.")
    dialog, field = present_dialog(desk, _("Set the present time"), _("Set"), hint)
    desk.ask(dialog, lambda: partial(advanced, desk.project, field.units()))


def ask_to_mark(desk: Desk, finished: bool) -> None:
    project, item, schedule = desk.project, desk.selected, desk.plan.schedule
    instance = project.instance
    operation = operation_at(instance, item.job, item.step)
    title = _("Mark {step} as finished") if finished else _("Mark {step} as started")
    hint = _(
        "Correct the times where they differ from the plan. The present moves on if it lies before them."
    )
    dialog = FormDialog(desk.centre, title.format(step=step_name(item.job, item.step)), _("Mark"), hint)
    actual, machine = operation.actual, QComboBox()
    machine.addItems(list(operation.times))
    machine.setCurrentText(actual.machine if actual else item.machine)
    start = MomentEdit(instance, actual.start if actual else item.start)
    end = MomentEdit(instance, actual.end if actual and actual.end is not None else item.end)
    dialog.form.addRow(_("&Machine"), machine)
    dialog.form.addRow(_("&Started"), start)
    dialog.form.addRow(_("&Finished"), end)
    dialog.form.setRowVisible(end, finished)
    (end if finished else start).setFocus()

    def marked(machine: str, start: float, end: float | None) -> Project:
        from core.planning.progress import mark

        return _following(project, mark(instance, schedule, item.job, item.step, start, end, machine))

    def read() -> Callable[[], Project]:
        return partial(marked, machine.currentText(), start.units(), end.units() if finished else None)

    if desk.ask(dialog, read):
        _report_push(desk, project)


def mark_not_started(desk: Desk) -> None:
    project, item = desk.project, desk.selected

    def forgotten() -> Project:
        from core.planning import progress

        return _following(project, progress.mark_not_started(project.instance, item.job, item.step))

    if desk.change(_("Mark {step} as not started").format(step=step_name(item.job, item.step)), forgotten):
        _report_push(desk, project)


def ask_for_next_period(desk: Desk) -> None:
    hint = _("The present becomes the plan's start. Finished work is dropped, and the rest carried forward.")
    dialog, field = present_dialog(desk, _("Start the next period"), _("Start"), hint)
    project, schedule = desk.project, desk.plan.schedule

    def carried(now: float) -> Project:
        from core.planning.period import next_period

        instance, plan = next_period(advanced(project, now).instance, schedule)
        return replace(project, instance=instance, plan=plan)

    if desk.ask(dialog, lambda: partial(carried, field.units())):
        desk.presenter.choose(baseline=None)
        desk.chart.select(None)
        desk.chart.fit()
        left = len(desk.project.instance.jobs)
        text = _("The next period has begun. Jobs dropped: {dropped}. Jobs carried forward: {left}.")
        desk.centre.say(text.format(dropped=len(project.instance.jobs) - left, left=left))


def _following(project: Project, instance: Instance) -> Project:
    """A plan that was current gives way to the facts, so that the chart shows them."""
    from core.planning.pushing import pushed

    result = adopt(project, instance)
    if project.plan is None or project.plan_is_out_of_date or not result.plan_is_out_of_date:
        return result
    try:
        return replace(result, plan=Plan(instance, pushed(instance, project.plan.schedule)))
    except PinsMissedError:
        return result


def _report_push(desk: Desk, before: Project) -> None:
    if desk.project.plan_is_out_of_date:
        desk.centre.say(_("Recorded. Replan to bring the chart up to date."))
    elif before.plan and before.plan.schedule is not desk.plan.schedule:
        change = Times(before.instance).difference(
            desk.plan.schedule.makespan - before.plan.schedule.makespan
        )
        text = _("Recorded. Later work gave way where it had to (makespan {change}); Replan may do better.")
        desk.centre.say(text.format(change=change))
