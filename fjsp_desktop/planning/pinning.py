"""Pinning the selected operation, and freezing the opening of the plan."""

from collections.abc import Callable

from core.analysis.timeline import step_name_in
from core.i18n import _
from core.model.project import Project
from core.planning import pins
from core.planning.edits import adopt
from core.planning.matching import realigned
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.common.moments import MomentEdit, moment_units
from fjsp_desktop.planning.context import PlanContext


def pin(context: PlanContext, to_start: bool) -> None:
    project, item = context.project, context.selected_in_data or context.selected
    schedule = realigned(context.plan, project.instance)
    name = step_name_in(project.instance, item.job, item.step)
    if context.change(
        _("Pin {step}").format(step=name),
        lambda: adopt(project, pins.pin(project.instance, schedule, item.job, item.step, to_start)),
    ):
        text = (
            _("{step} is pinned to {machine} and to its start.")
            if to_start
            else _("{step} is pinned to {machine}.")
        )
        context.centre.say(text.format(step=name, machine=item.machine))


def unpin(context: PlanContext) -> None:
    project, item = context.project, context.selected_in_data or context.selected
    text = _("Unpin {step}").format(step=step_name_in(project.instance, item.job, item.step))
    context.change(text, lambda: adopt(project, pins.unpin(project.instance, item.job, item.step)))


def ask_to_freeze(context: PlanContext) -> None:
    project, schedule, item = context.project, context.plan.schedule, context.chart.selected
    hint = _("All that starts before this time is pinned, trips included. Solve and Improve plan the rest.")
    dialog = FormDialog(context.centre, _("Freeze the plan"), _("Freeze"), hint)
    now = moment_units(project.instance.now or 0, project.instance)
    suggestion = (
        item.end if item else project.instance.frozen_until or round(now + (schedule.makespan - now) / 4)
    )
    field = MomentEdit(project.instance, suggestion)
    dialog.form.addRow(_("Freeze &until"), field)

    def read() -> Callable[[], Project]:
        until = field.units()
        return lambda: adopt(project, pins.freeze(project.instance, schedule, until))

    context.ask(dialog, read)


def unfreeze(context: PlanContext) -> None:
    project = context.project
    context.change(_("Unfreeze the plan"), lambda: adopt(project, pins.unfreeze(project.instance)))
